"""A server's address, and the transport that reaches it and gets back to it after a loss."""

from __future__ import annotations

import asyncio
import secrets
from itertools import chain, count, repeat
from typing import TYPE_CHECKING

from msgspec.structs import replace

from hudex_desktop.client._client import Client
from hudex_desktop.client._transport import Link
from hudex_engine.api.commands import Command, SetPassword
from hudex_engine.api.replies import Reply
from hudex_engine.api.views import Reset
from hudex_engine.errors import HudexError, LoginError, NotConnectedError
from hudex_engine.transports import limits
from hudex_engine.transports.websocket import protocol
from hudex_engine.wording import cause_of, sentence

if TYPE_CHECKING:
    from hudex_desktop.client._wire import Wire

_QUICK_TRIES_SECONDS = (0.2, 1, 2, 4)
# A command that never arrived must not be sent into a market that has long moved on.
_RESEND_WITHIN_SECONDS = 10
# A little under the server's limit, since the network bunches messages up.
_PACE = limits.REQUESTS_A_SECOND * 0.8
_IN_DOUBT = sentence(
    "The connection was lost before the reply came. The command may have taken"
    " effect: look at your orders and trades when you are connected again."
)


class RemoteExchange:
    """A server started by `hudex serve`, or hosted from a desktop.

    Without a `fingerprint`, its certificate must be one that this computer trusts.
    With `reconnect_interval=None`, a lost connection stays lost.
    """

    def __init__(
        self,
        server: str,
        port: int = protocol.DEFAULT_PORT,
        *,
        fingerprint: str | None = None,
        keep_alive: int = protocol.KEEP_ALIVE_SECONDS,
        reconnect_interval: float | None = 30,
    ) -> None:
        self.server, self.port, self.fingerprint = server, port, fingerprint
        self.keep_alive, self.reconnect_interval = keep_alive, reconnect_interval

    async def connect(
        self, user: str, password: str = "", *, cancel_on_disconnect: bool = False
    ) -> Client:
        """Log in. Raises CertificateError, LoginError or NotConnectedError."""
        login = protocol.Login(
            version=protocol.VERSION,
            user=user,
            password=password,
            series=secrets.token_hex(16),
            cancel_on_disconnect=cancel_on_disconnect,
            keep_alive=self.keep_alive,
            understands=(protocol.ADDITIONS,),
        )
        # TLS and WebSocket are loaded only for those who connect.
        from hudex_desktop.client._wire import NotUnderstoodError

        try:
            return await Client._connect(_Remote(self, login))
        except NotUnderstoodError:
            # The first release's server refuses a login that says what it understands.
            return await Client._connect(_Remote(self, replace(login, understands=())))


class _Remote:
    _link: Link
    _keeper: asyncio.Future[None]

    def __init__(self, exchange: RemoteExchange, login: protocol.Login) -> None:
        self._exchange, self._login = exchange, login
        self._wire: Wire | None = None
        self._numbers = count(1)
        self._unanswered: dict[int, tuple[protocol.Send, asyncio.Future[Reply]]] = {}
        self._room = asyncio.Semaphore(limits.MOST_UNANSWERED)
        self._in_order = asyncio.Lock()
        self._allowance = limits.Allowance(_PACE)
        # Replies that came during a gap wait until the snapshot is whole again.
        self._early: list[protocol.Answer] = []

    async def open(self, link: Link) -> None:
        self._link = link
        await self._log_in(again=False)
        self._keeper = asyncio.ensure_future(self._stay_connected())

    async def send(self, command: Command) -> Reply:
        answer: asyncio.Future[Reply] = asyncio.get_event_loop().create_future()
        async with self._in_order:
            while wait := self._allowance.take():
                await asyncio.sleep(wait)
            await self._room.acquire()
            answer.add_done_callback(lambda _: self._room.release())
            if self._wire is None:
                answer.cancel()
                raise NotConnectedError(sentence("The connection is lost, and nothing was sent."))
            message = protocol.Send(id=next(self._numbers), request=command)
            self._unanswered[message.id] = message, answer
            await self._wire.send(message)
        reply = await asyncio.shield(answer)
        if reply.ok and isinstance(command, SetPassword) and command.user == self._login.user:
            self._login = replace(self._login, password=command.password)
        return reply

    async def close(self) -> None:
        self._keeper.cancel()
        await asyncio.wait([self._keeper])
        self._give_up(sentence("You have logged out."))
        wire, self._wire = self._wire, None
        if wire:
            await wire.close()

    async def _log_in(self, *, again: bool) -> None:
        from hudex_desktop.client._wire import Wire

        exchange = self._exchange
        wire = await Wire.open(exchange.server, exchange.port, exchange.fingerprint)
        try:
            snapshot = await wire.log_in(self._login, again=again)
            for message, _ in list(self._unanswered.values()):
                await wire.send(message)
        except BaseException:
            wire.abort()
            raise
        self._wire, self._early = wire, []
        self._link.receive(snapshot)

    async def _stay_connected(self) -> None:
        while self._wire:
            try:
                await self._listen(self._wire)
            except HudexError as error:
                self._wire.abort()
                self._wire = None
                loop = asyncio.get_event_loop()
                patience = loop.call_later(_RESEND_WITHIN_SECONDS, self._give_up, _IN_DOUBT)
                try:
                    await self._reconnect(error)
                finally:
                    patience.cancel()

    async def _listen(self, wire: Wire) -> None:
        expected, in_gap = 2, False
        while True:
            message = await wire.receive()
            if isinstance(message, protocol.Answer):
                self._early.append(message)
            else:
                is_whole = bool(message.updates) and isinstance(message.updates[0], Reset)
                if message.number != expected and not is_whole:
                    in_gap = True
                    self._link.interrupt(
                        sentence("Some market data was lost. It is being sent again."), 0
                    )
                    await wire.send(protocol.Resync())
                in_gap, expected = in_gap and not is_whole, message.number + 1
                if message.updates and not in_gap:
                    self._link.receive(message.updates)
            while self._early and not in_gap:
                answer = self._early.pop(0)
                if answer.id in self._unanswered:
                    self._unanswered.pop(answer.id)[1].set_result(answer.reply)

    async def _reconnect(self, error: HudexError) -> None:
        interval = self._exchange.reconnect_interval
        quick = [min(each, interval or 0) for each in _QUICK_TRIES_SECONDS]
        for wait in chain(quick, repeat(interval)) if interval is not None else ():
            if isinstance(error, LoginError):
                break
            self._link.interrupt(cause_of(error), wait)
            await asyncio.sleep(wait)
            try:
                await self._log_in(again=True)
                return
            except HudexError as failure:
                error = failure
        self._give_up(_IN_DOUBT)
        self._link.lose(cause_of(error))

    def _give_up(self, reason: str) -> None:
        unanswered, self._unanswered = self._unanswered, {}
        for _, answer in unanswered.values():
            answer.set_exception(NotConnectedError(reason))
            # Its sender may have been cancelled, and asyncio would complain.
            answer.exception()
