"""The client: the same interface over every transport."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Callable

import msgspec

from hudex_desktop.client._market import Market
from hudex_desktop.client._replay import Recording, Replays
from hudex_desktop.client._transport import Link, Transport
from hudex_engine.api.commands import Command, FetchReport
from hudex_engine.api.problems import in_words
from hudex_engine.api.replies import Reply
from hudex_engine.api.views import Update
from hudex_engine.deadline import within
from hudex_engine.errors import HudexError, NotConnectedError
from hudex_engine.model.times import to_utc
from hudex_engine.wording import sentence

_log = logging.getLogger("hudex_desktop.client")
_COMMANDS: msgspec.json.Decoder[Command] = msgspec.json.Decoder(Command)

Subscriber = Callable[["Sequence[Update]"], object]


class Client:
    """One user's connection to an exchange. Get one from the exchange's `connect`."""

    def __init__(self, _transport: Transport) -> None:
        self.market = Market()
        self._transport = _transport
        self._subscribers: list[Subscriber] = []
        self._reply_subscribers: list[Callable[[Command, Reply], object]] = []
        self._disconnect_reason: str | None = None
        self._next_try_at: float | None = None
        self._replays = Replays(self.send)

    @property
    def connected(self) -> bool:
        return self._disconnect_reason is None

    @property
    def disconnect_reason(self) -> str | None:
        """Why `market` is stale, in words for the user; None while connected."""
        return self._disconnect_reason

    @property
    def next_try(self) -> float | None:
        """Seconds until it tries to reconnect; None while connected, or if it will not."""
        return None if self._next_try_at is None else max(self._next_try_at - time.monotonic(), 0)

    async def send(self, command: Command) -> Reply:
        """Send a command. When the reply comes, its effects are stored and shown in `market`.

        A refusal is a reply. Raises NotConnectedError, or TypeError for a field of the wrong kind.
        """
        self._require_connection()
        command = _as_on_the_wire(command)
        reply = await self._transport.send(command)
        for subscriber in self._reply_subscribers:
            subscriber(command, reply)
        return reply

    def subscribe_replies(self, subscriber: Callable[[Command, Reply], object]) -> None:
        """Call `subscriber` with each command that is sent from now on, and its reply."""
        self._reply_subscribers.append(subscriber)

    def subscribe(self, subscriber: Subscriber) -> Callable[[], None]:
        """Call `subscriber` with each group of updates, after `market` has taken them in.

        It is called with no updates when the connection is lost, and with a new snapshot when it
        is back. Returns a function that unsubscribes.
        """
        self._subscribers.append(subscriber)

        def unsubscribe() -> None:
            if subscriber in self._subscribers:
                self._subscribers.remove(subscriber)

        return unsubscribe

    async def wait_until(
        self, condition: Callable[[Market], object], timeout: float | None = None
    ) -> None:
        """Wait until the condition is true, through any reconnection.

        Raises asyncio.TimeoutError, or NotConnectedError if the connection ends for good.
        """
        changed = asyncio.Event()

        async def watch() -> None:
            while self.next_try is not None or not condition(self.market):
                if self.next_try is None:
                    self._require_connection()
                changed.clear()
                await changed.wait()

        if self.next_try is None and condition(self.market):
            return
        unsubscribe = self.subscribe(lambda updates: changed.set())
        try:
            await within(timeout, watch())
        finally:
            unsubscribe()

    async def replay(self, day: date) -> Replay:
        """A day from the journal, as this user saw it. Raises HudexError if there is none."""
        recording = Recording(self._replays, day)
        return Replay(recording, await Client._connect(recording))

    async def fetch(self, name: str) -> bytes:
        """The whole of a file that the last MakeReports named. Raises HudexError."""
        content = bytearray()
        while True:
            reply = await self.send(FetchReport(name=name, offset=len(content)))
            if reply.file is None:
                raise HudexError(in_words(reply.problems))
            content += reply.file.content
            if len(content) >= reply.file.size:
                return bytes(content)

    async def close(self, reason: str = sentence("You have logged out.")) -> None:
        """Log out. The user's firm orders are withheld, or cancelled if they chose that."""
        if self.connected or self.next_try is not None:
            self._lose(reason)
            await self._transport.close()

    async def __aenter__(self) -> Client:
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.close()

    @classmethod
    async def _connect(cls, transport: Transport) -> Client:
        client = cls(transport)
        await transport.open(Link(client._receive, client._interrupt, client._lose))
        return client

    def _require_connection(self) -> None:
        if self._disconnect_reason is not None:
            raise NotConnectedError(self._disconnect_reason)

    def _receive(self, updates: Sequence[Update]) -> None:
        if self._next_try_at is not None:
            self._disconnect_reason = self._next_try_at = None
        self.market._apply_all(updates)
        if updates:
            self._tell(updates)

    def _interrupt(self, reason: str, seconds: float) -> None:
        self._disconnect_reason, self._next_try_at = reason, time.monotonic() + seconds
        self._tell(())

    def _lose(self, reason: str) -> None:
        if self.connected or self._next_try_at is not None:
            self._disconnect_reason, self._next_try_at = reason, None
            self._tell(())

    def _tell(self, updates: Sequence[Update]) -> None:
        for subscriber in list(self._subscribers):
            try:
                subscriber(updates)
            except Exception:
                _log.exception("A subscriber failed. The others are unaffected.")


class Replay:
    """One day from `start` to `end`. `client` shows it and answers queries; close it after."""

    client: Client

    def __init__(self, _recording: Recording, _client: Client) -> None:
        self._recording, self.client = _recording, _client

    @property
    def start(self) -> datetime:
        return self._recording.start

    @property
    def end(self) -> datetime:
        return self._recording.end

    async def seek(self, instant: datetime) -> None:
        """Show the market as it was then."""
        self.client._require_connection()
        await self._recording.step(to_utc(instant), None)


def _as_on_the_wire(command: Command) -> Command:
    """Structs do not check their fields when built, and no transport may trust them."""
    try:
        return _COMMANDS.decode(msgspec.json.encode(command, enc_hook=_exact_number))
    except (msgspec.ValidationError, UnicodeError, OverflowError) as error:
        raise TypeError(f"Not a valid command: {error}") from None


def _exact_number(value: Any) -> Any:
    """Lets subclasses of the plain types through, such as the numbers that numpy returns."""
    if hasattr(value, "__index__"):
        return int(value)
    if isinstance(value, (float, Decimal)):
        return Decimal(str(value))
    raise TypeError(f"Not a valid command: it contains a {type(value).__name__}")
