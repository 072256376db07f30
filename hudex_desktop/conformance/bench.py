"""The test environment: an exchange of its own, its server, and the members who play against."""

from __future__ import annotations

import asyncio
import tempfile
from contextlib import AsyncExitStack, suppress
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Union

from hudex_desktop import client as hudex
from hudex_desktop.conformance.tap import TESTER, Tap, TappedSessions
from hudex_desktop.hosting.session import (
    PUBLIC_CERTIFICATE,
    SFTP_PORT,
    Listening,
    NoSftpError,
    Session,
)
from hudex_engine.transports.fix.connection import Connection as FixConnection
from hudex_engine.transports.fix.log import MessageLog
from hudex_engine.transports.fix.post_office import PostOffice
from hudex_engine.transports.websocket.connection import Connection
from hudex_engine.wording import cause_of

MEMBER, COLLEAGUE, ALGO_ID = "MEMBER", "colleague", "ALGO1"
MAKERS = {"market_making", "quoting"}
_RIVAL = "beta1"
_FIRST_DAY = date(2021, 7, 5)

Line = Union[Connection, FixConnection]


class Login(NamedTuple):
    server: str
    port: int
    fingerprint: str
    user: str
    password: str


class Bench:
    exchange: hudex.LocalExchange
    session: Session
    operator: hudex.Client
    rival: hudex.Client
    bystander: hudex.Client
    login: Login

    def __init__(self, folder: Path, where: Listening, services: dict[type, Any]) -> None:
        """`folder` keeps the certificate, so that its fingerprint stays from run to run."""
        self.tap, self.log = Tap(is_fix=where.fix_port is not None), MessageLog()
        self.log.listeners.append(lambda entry: self.tap.overhear(entry, self._fix_line))
        self._folder, self._where, self._services = folder, where, services
        self.certificate = folder / PUBLIC_CERTIFICATE
        self._scratch = tempfile.TemporaryDirectory(prefix="hudex-")
        self._path = Path(self._scratch.name) / "test.hudex"
        self._running = AsyncExitStack()
        self._sftp_ports: tuple[int, ...] = ()

    async def start(self, rules: str, *, with_sftp: bool) -> None:
        """Raises HudexError."""
        if with_sftp:
            self._sftp_ports = (SFTP_PORT, 0) if self._where.port or self._where.fix_port else (0,)
        # A member's real system refuses a contract or an expiry that lies in the past.
        day = date.today() + timedelta(days=1) if self.tap.is_fix else _FIRST_DAY
        try:
            exchange = await hudex.LocalExchange.create(self._path, rules=rules, at=day, speed=1)
        except ValueError as error:
            raise hudex.HudexError(cause_of(error)) from None
        await self._serve(exchange)
        await self.admit({"power", "gas", "joule"})
        session, password = self.session, await self.session.issue_password(TESTER)
        port = session.fix.port if session.fix else session.port
        self.login = Login(session.server_name, port, session.fingerprint, TESTER, password)

    async def restart(self) -> None:
        """From the journal, on the same port."""

        async def stop_and_start() -> None:
            await self._running.aclose()
            await self._serve(await hudex.LocalExchange.open(self._path))

        restarting = asyncio.ensure_future(stop_and_start())
        try:
            await asyncio.shield(restarting)
        finally:
            # Half a restart would leave no exchange for the next case.
            await restarting

    async def close(self) -> None:
        await self._running.aclose()
        self._scratch.cleanup()

    @property
    def connection(self) -> Line | None:
        line = self.session.line_of(TESTER)
        return line if isinstance(line, Connection) else self._fix_line

    @property
    def _fix_line(self) -> FixConnection | None:
        line = self.session.line_of(TESTER)
        return line if isinstance(line, FixConnection) and line.fix else None

    async def cl_ord_id(self, order_id: int) -> str:
        ticket = (await PostOffice.of(self.session.host)).tickets.find(MEMBER, order_id)
        return ticket.name if ticket else ""

    async def admit(self, traits: set[str], purpose: Any = "speculative") -> None:
        member = hudex.Member(
            MEMBER,
            segments=tuple(each for each in self.operator.market.status.segments if each in traits),
            market_maker=bool(traits & MAKERS),
            algo_ids=(ALGO_ID,) if "algorithmic" in traits else (),
        )
        await self.operator.send(hudex.SaveMember(member=member))
        for name in (TESTER, COLLEAGUE):
            user = hudex.User(
                name,
                MEMBER,
                front_end="joule" if "joule" in traits else "hudex_client",
                purpose=purpose,
                short_code=name.upper(),
            )
            await self.operator.send(hudex.SaveUser(user=user))

    async def as_colleague(self, command: hudex.Command) -> hudex.Reply:
        """Without a login, whose end would withhold the colleague's orders."""
        return await self.session.host.act(hudex.User(COLLEAGUE), command)

    def at_once(self, command: hudex.Command) -> None:
        """By the rival, before the member's message that has just come."""
        self.session.host.gateway.handle(hudex.User(_RIVAL), command)

    async def notify(self, facts: dict[str, str]) -> None:
        host = self.session.host
        host.gateway.exchange.ledger.notify("conformance_step", MEMBER, **facts)
        await host.publish()
        if self.connection:
            self.connection.flush()

    async def _serve(self, exchange: hudex.LocalExchange) -> None:
        self.exchange = await self._running.enter_async_context(exchange)
        exchange._host.services.update(self._services)
        self.operator, self.rival, self.bystander = [
            await exchange.connect(each) for each in ("operator", _RIVAL, "gamma1")
        ]
        tapped = partial(TappedSessions, self.tap)
        self.session = await Session.start(exchange, self._folder, self._where, tapped, self.log)
        self._running.push_async_callback(self.session.close)
        if self._sftp_ports:
            # Without it, the reports are still there through the client and the window.
            with suppress(NoSftpError):
                await self.session.serve_sftp(self._folder, *self._sftp_ports)
        if self.session.sftp:
            self._sftp_ports = (self.session.sftp.port,)
        fix_port = self.session.fix.port if self.session.fix else None
        self._where = self._where._replace(port=self.session.port, fix_port=fix_port)
