"""Listens to what the member's system sends to the test server."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import fields

from hudex_desktop import client as hudex
from hudex_desktop.conformance.run import Evidence, now
from hudex_engine.errors import AlreadyLoggedInError, LoginError
from hudex_engine.transports.fix.connection import Connection
from hudex_engine.transports.fix.log import LogEntry
from hudex_engine.transports.sessions import BusyError, Credentials, Session, Sessions
from hudex_engine.wording import sentence

TESTER = "tester"
_LONGEST_EVIDENCE = 400


class Logon(NamedTuple):
    cancel_on_disconnect: bool
    refused_as_second: bool = False


class Request(NamedTuple):
    command: hudex.Command
    reply: hudex.Reply


class Fault(NamedTuple):
    """A FIX message broke the rules of engagement."""

    text: str


class Tap:
    """It outlives the server, which one of the cases restarts."""

    def __init__(self, *, is_fix: bool) -> None:
        self.is_fix = is_fix
        self.heard: asyncio.Queue[Logon | Request | Fault] = asyncio.Queue()
        # The FIX messages that have come since the last instruction.
        self.messages: asyncio.Queue[LogEntry] = asyncio.Queue()
        self.logged_on = asyncio.Event()
        self.accepted: set[tuple[str, int]] = set()
        self.keep: Callable[[Evidence], None] | None = None
        # Faults, each for one command: something that overtakes it, its loss, and its reply's.
        self.before_change: Callable[[], None] | None = None
        self.loses_order = self.loses_reply = False

    def disarm(self) -> None:
        self.before_change, self.loses_order, self.loses_reply = None, False, False
        while not self.heard.empty():
            self.heard.get_nowait()

    def overtake(self) -> None:
        overtake, self.before_change = self.before_change, None
        if overtake:
            overtake()

    def note(self, source: Any, text: str) -> None:
        if self.keep:
            self.keep(Evidence(now(), source, text[:_LONGEST_EVIDENCE]))

    def hear(self, event: Logon | Request | Fault) -> None:
        if self.keep:
            self.heard.put_nowait(event)

    def overhear(self, entry: LogEntry, line: Connection | None) -> None:
        """Each entry of the FIX log. A message that comes in has not been acted on yet."""
        kind, is_in = entry.value(35), entry.kind == "in"
        if entry.user != TESTER or not self.keep:
            return
        if kind != "0" or entry.value(112):
            self.note("member" if is_in else "exchange", entry.summary)
        if entry.is_fault:
            self.hear(Fault(entry.note))
        if is_in:
            self.messages.put_nowait(entry)
        if is_in and kind == "G":
            self.overtake()
        if is_in and kind == "D" and line and self.loses_order:
            self.loses_order, line.loses_message = False, True
            self.note("fault", "That message is lost")
            # Its answer shows the gap.
            line.account.send("1", TestReqID="GAP")


class TappedSessions(Sessions):
    def __init__(self, tap: Tap, *parts: Any) -> None:
        super().__init__(*parts)
        self._tap = tap

    async def admit(self, session: Session, credentials: Credentials) -> None:
        if credentials.user != TESTER:
            return await super().admit(session, credentials)
        tap, cancels = self._tap, credentials.cancel_on_disconnect
        if tap.is_fix != bool(credentials.roles):
            protocol = "FIX" if tap.is_fix else "WebSocket"
            raise LoginError(sentence("This test is taken over {protocol}.", protocol=protocol))
        # Over FIX, the messages themselves are the evidence.
        note = (lambda *_: None) if tap.is_fix else tap.note
        note("member", f"Login cancel_on_disconnect={text_of(cancels)}")
        try:
            await super().admit(session, credentials)
        except (LoginError, BusyError) as error:
            note("exchange", f"Goodbye {error}")
            if isinstance(error, AlreadyLoggedInError):
                tap.hear(Logon(cancels, refused_as_second=True))
            raise
        note("exchange", "Updates Reset")
        tap.hear(Logon(cancels))
        return tap.logged_on.set()

    async def release(self, session: Session) -> None:
        if self._is_testers(session):
            self._tap.logged_on.clear()
            self._tap.note("member", "(disconnected)")
        await super().release(session)

    async def resync(self, session: Session) -> None:
        if self._is_testers(session):
            self._tap.note("member", "Resync")
        await super().resync(session)

    async def send(self, session: Session, number: int, command: hudex.Command) -> hudex.Reply:
        tap = self._tap
        if tap.is_fix or not self._is_testers(session) or isinstance(command, hudex.SetPassword):
            return await super().send(session, number, command)
        tap.note("member", f"Send {number} {described(command)}")
        if isinstance(command, hudex.ModifyOrder):
            tap.overtake()
        reply = await super().send(session, number, command)
        # A repeat of the same request is what the protocol asks for, and is no new order.
        key = (session.series, number)
        if not session.series or key not in tap.accepted:
            tap.hear(Request(command, reply))
        if reply.ok:
            tap.accepted.add(key)
        if not self._loses_reply(session, command):
            tap.note("exchange", f"Answer {number} {_outcome(reply)}")
        return reply

    def carry_out(self, session: Session, command: hudex.Command) -> hudex.Reply:
        reply = super().carry_out(session, command)
        if self._is_testers(session):
            # By then the scene's own view of the market shows it too.
            stored = self.host.commits.publish_soon()
            stored.add_done_callback(lambda _: self._tap.hear(Request(command, reply)))
            self._loses_reply(session, command)
        return reply

    def _loses_reply(self, session: Session, command: hudex.Command) -> bool:
        if is_lost := self._tap.loses_reply and isinstance(command, hudex.SubmitOrder):
            self._tap.loses_reply = False
            self._tap.note("fault", "The answer is lost, and the connection is cut")
            session.line.cut()
        return is_lost

    def _is_testers(self, session: Session) -> bool:
        return self.by_user.get(TESTER) is session


def text_of(value: object) -> str:
    """As on the wire, without quotes."""
    if isinstance(value, bool):
        return str(value).lower()
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def facts_of(struct: msgspec.Struct) -> dict[str, str]:
    """The fields that do not have their default values."""
    facts = {}
    for field in fields(struct):
        value = getattr(struct, field.name)
        if isinstance(value, msgspec.Struct):
            facts.update(facts_of(value))
        elif value != field.default:
            facts[field.name] = text_of(value)
    return facts


def described(command: hudex.Command) -> str:
    facts = (f"{name}={text[:64]}" for name, text in facts_of(command).items())
    return " ".join([type(command).__name__, *facts])


def _outcome(reply: hudex.Reply) -> str:
    parts = [reply.status, *reply.codes]
    if order := reply.order:
        parts.append(f"order={order.id} state={order.state} remaining={order.remaining}")
    parts += (f"fill={each.quantity}@{each.price}" for each in reply.fills)
    return " ".join(parts)
