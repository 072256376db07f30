"""Listens to what the member's system sends to the test server."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

import msgspec
from msgspec.structs import fields

from hudex_desktop import client as hudex
from hudex_desktop.conformance.run import Evidence, now
from hudex_engine.errors import AlreadyLoggedInError, LoginError
from hudex_engine.transports.sessions import BusyError, Credentials, Session, Sessions

TESTER = "tester"
_LONGEST_EVIDENCE = 400


class Logon(NamedTuple):
    cancel_on_disconnect: bool
    refused_as_second: bool = False


class Request(NamedTuple):
    command: hudex.Command
    reply: hudex.Reply


class Tap:
    """It outlives the server, which one of the cases restarts."""

    def __init__(self) -> None:
        self.heard: asyncio.Queue[Logon | Request] = asyncio.Queue()
        self.logged_on = asyncio.Event()
        self.accepted: set[tuple[str, int]] = set()
        self.keep: Callable[[Evidence], None] | None = None
        # Faults, each for one command: something that overtakes it, and the loss of its reply.
        self.before_change: Callable[[], Awaitable[object]] | None = None
        self.loses_reply = False

    def note(self, source: Any, text: str) -> None:
        if self.keep:
            self.keep(Evidence(now(), source, text[:_LONGEST_EVIDENCE]))

    def hear(self, event: Logon | Request) -> None:
        if self.keep:
            self.heard.put_nowait(event)


class TappedSessions(Sessions):
    def __init__(self, tap: Tap, *parts: Any) -> None:
        super().__init__(*parts)
        self._tap = tap

    async def admit(self, session: Session, credentials: Credentials) -> None:
        if credentials.user != TESTER:
            return await super().admit(session, credentials)
        tap, cancels = self._tap, credentials.cancel_on_disconnect
        tap.note("member", f"Login cancel_on_disconnect={text_of(cancels)}")
        try:
            await super().admit(session, credentials)
        except (LoginError, BusyError) as error:
            tap.note("exchange", f"Goodbye {error}")
            if isinstance(error, AlreadyLoggedInError):
                tap.hear(Logon(cancels, refused_as_second=True))
            raise
        tap.note("exchange", "Updates Reset")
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
        if not self._is_testers(session) or isinstance(command, hudex.SetPassword):
            return await super().send(session, number, command)
        tap.note("member", f"Send {number} {described(command)}")
        if tap.before_change and isinstance(command, hudex.ModifyOrder):
            overtake, tap.before_change = tap.before_change, None
            await overtake()
        reply = await super().send(session, number, command)
        # A repeat of the same request is what the protocol asks for, and is no new order.
        key = (session.series, number)
        if not session.series or key not in tap.accepted:
            tap.hear(Request(command, reply))
        if reply.ok:
            tap.accepted.add(key)
        if tap.loses_reply and isinstance(command, hudex.SubmitOrder):
            tap.loses_reply = False
            tap.note("fault", f"Answer {number} is lost, and the connection is cut")
            session.line.cut()
        else:
            tap.note("exchange", f"Answer {number} {_outcome(reply)}")
        return reply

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
