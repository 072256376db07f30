"""Who is let in, and how fast they may ask. It knows nothing of what carries their messages.

A transport gives each of its connections a `Session`, and is that session's `Line`.
"""

from __future__ import annotations

import asyncio
import hashlib
import hmac
import logging
import secrets
from collections import defaultdict
from collections.abc import Coroutine
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from hudex_engine.api.commands import Command
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.deadline import within
from hudex_engine.errors import HudexError, LoginError, NotConnectedError, TooSoonError
from hudex_engine.gateway.feed import Subscription, Updates
from hudex_engine.gateway.gateway import refusal
from hudex_engine.gateway.public_feed import PublicFeed
from hudex_engine.model.members import PUBLIC, User
from hudex_engine.runtime.host import Host, Listener
from hudex_engine.runtime.services.passwords import Passwords
from hudex_engine.transports import limits
from hudex_engine.wording import cause_of, sentence

_log = logging.getLogger("hudex.server")

# `hudex users` and its like, on the server's own computer. No user can have this name.
LOCAL_TOOL = User("(local)", role="operator")
_PROBE_SECONDS = 3
# A client that reads no refusals and sends on is not worth answering.
_MOST_REFUSED_IN_A_ROW = 1_000


class BusyError(HudexError):
    """The login is refused for now, and the client should try again."""


class FloodError(Exception):
    """The client keeps sending too fast."""


@dataclass(frozen=True)
class Credentials:
    """Within a `series`, a request's number takes effect at most once."""

    user: str
    password: str = field(default="", repr=False)
    series: str = field(default="", repr=False)
    cancel_on_disconnect: bool = False
    # If it is given, the transport takes only registered users of these roles.
    roles: tuple[str, ...] = ()


class Line(Protocol):
    """After `end` or `cut`, the transport must come to close the session."""

    address: str

    def deliver(self, updates: Updates) -> None:
        """It may gather them until `flush` or `answer`, but never waits."""

    def flush(self) -> None: ...

    def answer(self, number: int, reply: Reply) -> None: ...

    def end(self, code: Literal["ended", "stopped"], message: str) -> None:
        """Says why, and closes. After "stopped", the client may try again."""

    def cut(self) -> None: ...

    async def answers_ping(self, seconds: float) -> bool: ...


class Session:
    """One client's stay, from before its login until `close`."""

    def __init__(self, sessions: Sessions, line: Line) -> None:
        self._sessions, self.line = sessions, line
        self.subscription: Subscription | None = None
        # Only a registered user's requests are numbered in the journal.
        self.series = ""
        self.ended = asyncio.Event()
        self._allowance = limits.Allowance(limits.REQUESTS_A_SECOND)
        self._tasks: set[asyncio.Future[None]] = set()
        self._unanswered = self._refused = 0
        self._resyncing = self._wants_snapshot = False

    async def log_in(self, credentials: Credentials) -> User:
        """The line gets the whole snapshot. Raises LoginError, BusyError or another HudexError."""
        await self._sessions.admit(self, credentials)
        assert self.subscription is not None
        self.line.flush()
        return self.subscription.user

    def count_message(self) -> bool:
        """For every message, readable or not: whether it came too fast. Raises FloodError."""
        too_fast = self._allowance.take() or self._unanswered >= limits.MOST_UNANSWERED
        self._refused = self._refused + 1 if too_fast else 0
        if self._refused > _MOST_REFUSED_IN_A_ROW:
            raise FloodError(sentence("it keeps sending too fast"))
        return bool(too_fast)

    def request(self, number: int, command: Command) -> None:
        """The message that was counted last. The line gets the answer."""
        if self._refused:
            most: dict[str, Any] = {
                "rate": limits.REQUESTS_A_SECOND,
                "waiting": limits.MOST_UNANSWERED,
            }
            self.line.answer(number, refusal(RefusedError("too_fast", **most)))
        else:
            # Tasks start in order, and a command is carried out before its task first waits.
            self._unanswered += 1
            self._start(self._answer(number, command))

    def ask_for_snapshot(self) -> None:
        if not self._resyncing:
            self._start(self._resync())
        self._resyncing = self._wants_snapshot = True

    async def close(self) -> None:
        # Requests that have been read are handled before the logout that followed them.
        await asyncio.sleep(0)
        with suppress(NotConnectedError):
            await self._sessions.release(self)
        self.ended.set()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _answer(self, number: int, command: Command) -> None:
        try:
            self.line.answer(number, await self._sessions.send(self, number, command))
        except NotConnectedError as error:
            self.line.end("stopped", cause_of(error))
        except Exception:
            _log.exception("A request failed.")
            self.line.end(
                "ended", sentence("The server failed on that request. Its log has the cause.")
            )
        finally:
            self._unanswered -= 1

    async def _resync(self) -> None:
        """A whole snapshot is dear, so one session gets at most one a second."""
        while self._wants_snapshot and not self.ended.is_set():
            self._wants_snapshot = False
            with suppress(NotConnectedError):
                await self._sessions.resync(self)
            self.line.flush()
            with suppress(asyncio.TimeoutError):
                await within(1, self.ended.wait())
        self._resyncing = False

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)


class Sessions:
    """All of an exchange's sessions. Its transports share one, so a user has one login in all."""

    _public_subscription: Subscription

    def __init__(self, host: Host, passwords: Passwords) -> None:
        self.host, self.passwords = host, passwords
        self.local_key = secrets.token_urlsafe(32)
        self.by_user: dict[str, Session] = {}
        # Why the exchange stopped, once it has.
        self.stopped: asyncio.Future[str] = asyncio.get_event_loop().create_future()
        self._all: dict[Session, None] = {}
        self._turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._public = PublicFeed(host.gateway.exchange.state)

    async def open(self) -> None:
        """Before any transport listens: clients who wait for a restart come at that moment."""
        listener = Listener(self._public.receive, self._exchange_stopped)
        self._public_subscription = await self.host.admit(PUBLIC, listener)

    async def close(self) -> None:
        """After the transports have closed."""
        with suppress(NotConnectedError):
            await self.host.disconnect(self._public_subscription)

    def line_of(self, user: str) -> Line | None:
        """Whichever transport it is on."""
        session = self.by_user.get(user)
        return session.line if session else None

    def begin(self, line: Line) -> Session:
        session = Session(self, line)
        self._all[session] = None
        return session

    async def admit(self, session: Session, credentials: Credentials) -> None:
        if credentials.roles:
            await self._admit_user(session, credentials)
        elif credentials.user == PUBLIC.name:
            self._admit_public(session)
        elif credentials.user == LOCAL_TOOL.name:
            if not hmac.compare_digest(credentials.password.encode(), self.local_key.encode()):
                raise LoginError(sentence("The account name or the password is wrong."))
            session.subscription = await self.host.admit(LOCAL_TOOL, self._listener(session))
        else:
            await self._admit_user(session, credentials)

    async def release(self, session: Session) -> None:
        del self._all[session]
        self._public.readers.discard(session.line.deliver)
        subscription = session.subscription
        if subscription is None or subscription is self._public_subscription:
            return
        if self.by_user.get(subscription.user.name) is session:
            del self.by_user[subscription.user.name]
            _log.info("%s has left.", subscription.user.name)
        await self.host.disconnect(subscription)

    async def send(self, session: Session, number: int, command: Command) -> Reply:
        assert session.subscription is not None
        return await self.host.send(session.subscription, command, number if session.series else 0)

    def carry_out(self, session: Session, command: Command) -> Reply:
        """For a transport that stores its own answer with the events. Raises NotConnectedError."""
        assert session.subscription is not None
        return self.host.carry_out(session.subscription, command)

    async def resync(self, session: Session) -> None:
        if session.subscription is self._public_subscription:
            session.line.deliver(self._public.snapshot())
        elif session.subscription:
            session.subscription.has_snapshot = False
            await self.host.publish()

    def _admit_public(self, session: Session) -> None:
        if len(self._public.readers) >= limits.MOST_PUBLIC:
            raise BusyError(
                sentence(
                    "The server is full: it takes {most} connections.", most=limits.MOST_PUBLIC
                )
            )
        session.subscription = self._public_subscription
        session.line.deliver(self._public.snapshot())
        self._public.readers.add(session.line.deliver)

    async def _admit_user(self, session: Session, credentials: Credentials) -> None:
        name, address = credentials.user, session.line.address
        # A digest, so that the journal holds nothing with which to take over a login.
        series = credentials.series and hashlib.sha256(credentials.series.encode()).hexdigest()[:24]
        try:
            await self.passwords.check(name, credentials.password, address)
        except TooSoonError as error:
            # Others' wrong passwords must not make a client give up on getting back in.
            record = self.host.gateway.exchange.state.users.get(name)
            if series and record and record.series == series:
                raise BusyError(cause_of(error)) from None
            raise
        record = self.host.gateway.exchange.state.users.get(name)
        if credentials.roles and record and record.user.role not in credentials.roles:
            raise LoginError(sentence("{name} cannot log in this way.", name=name))
        # In turn, or a second try would find its own first one half logged in, and be refused.
        async with self._turns[name]:
            await self._clear_dead_login(name, series)
            session.series = series
            session.subscription = await self.host.connect(
                name, credentials.cancel_on_disconnect, self._listener(session), series
            )
            self.by_user[name] = session
        _log.info("%s has logged in from %s.", name, address)

    async def _clear_dead_login(self, user: str, series: str) -> None:
        """The server may not have noticed yet that the user's last connection dropped."""
        old = self.by_user.get(user)
        if old and (
            (series and series == old.series) or not await old.line.answers_ping(_PROBE_SECONDS)
        ):
            old.line.cut()
            await old.ended.wait()

    def _listener(self, session: Session) -> Listener:
        def lose(reason: str) -> None:
            subscription = session.subscription
            is_barred = subscription and self.host.gateway.bar_to(subscription.user.name)
            session.line.end("ended" if is_barred else "stopped", reason)

        return Listener(session.line.deliver, lose)

    def _exchange_stopped(self, reason: str) -> None:
        if not self.stopped.done():
            self.stopped.set_result(reason)
        for session in self._all:
            session.line.end("stopped", reason)
