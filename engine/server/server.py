"""Accepts connections to a running exchange, and decides who is let in."""

from __future__ import annotations

import asyncio
import hashlib
import hmac
import logging
import secrets
from contextlib import suppress
from functools import partial

import websockets.asyncio.server as sockets

from engine.errors import HudexError, LoginError, NotConnectedError
from engine.gateway.feed import Watcher
from engine.gateway.views import Reply
from engine.host import Host, Listener
from engine.model.members import PUBLIC, User
from engine.server import protocol
from engine.server.certificate import Certificate
from engine.server.connection import BusyError, Connection
from engine.server.deadline import within
from engine.server.public_feed import PublicFeed
from engine.services.passwords import Passwords

_log = logging.getLogger("hudex.server")

LOOPBACK = "127.0.0.1"
# `hudex users` and its like, on the server's own computer. No user can have this name.
LOCAL_TOOL = User("(local)", role="operator")
_PROBE_SECONDS = 3


class Server:
    port: int
    _sockets: sockets.Server
    _public_watcher: Watcher

    def __init__(self, host: Host, passwords: Passwords, certificate: Certificate) -> None:
        self.host, self.passwords, self.fingerprint = host, passwords, certificate.fingerprint
        self.local_key = secrets.token_urlsafe(32)
        self.connections: set[Connection] = set()
        self.by_user: dict[str, Connection] = {}
        # Why the exchange stopped, once it has.
        self.stopped: asyncio.Future[str] = asyncio.get_event_loop().create_future()
        self._context = certificate.context
        self._public = PublicFeed(host.gateway.exchange.state)

    async def listen(self, address: str, port: int) -> None:
        """Port 0 takes a free one. Raises HudexError."""
        # First, since clients who wait for a restarted server come the moment that it listens.
        listener = Listener(self._public.receive, self._exchange_stopped)
        self._public_watcher = await self.host.admit(PUBLIC, listener)
        try:
            self._sockets = await sockets.serve(
                self._accept,
                address,
                port,
                ssl=self._context,
                compression=None,
                open_timeout=protocol.LOGIN_SECONDS,
                close_timeout=2,
                ping_interval=None,
                max_size=protocol.MOST_OPERATOR_BYTES,
                max_queue=8,
                server_header=None,
                logger=protocol.QUIET_LOG,
                backlog=protocol.MOST_CONNECTIONS,
            )
        except (OSError, OverflowError, UnicodeError) as error:
            await self.host.disconnect(self._public_watcher)
            raise HudexError(
                f"Cannot listen on {address}, port {port} ({error}). Another program may be using"
                " the port, or the address may not be this computer's."
            ) from None
        self.port = next(iter(self._sockets.sockets)).getsockname()[1]
        self._heartbeat = asyncio.ensure_future(self._beat())

    async def close(self) -> None:
        self._heartbeat.cancel()
        self._sockets.close(close_connections=False)
        for connection in self.connections:
            connection.end("stopped", "The server has shut down.")
        with suppress(asyncio.TimeoutError):
            await within(_PROBE_SECONDS, self._sockets.wait_closed())
        for connection in list(self.connections):
            connection.cut()
            await connection.ended.wait()
        with suppress(NotConnectedError):
            await self.host.disconnect(self._public_watcher)

    async def admit(self, connection: Connection, login: protocol.Login) -> None:
        """Raises HudexError."""
        listener = Listener(connection.outbox.add, partial(self._lost, connection))
        if login.user == PUBLIC.name:
            self._admit_public(connection)
        elif login.user == LOCAL_TOOL.name:
            if not hmac.compare_digest(login.password.encode(), self.local_key.encode()):
                raise LoginError("The account name or the password is wrong.")
            connection.watcher = await self.host.admit(LOCAL_TOOL, listener)
        else:
            await self.passwords.check(login.user, login.password, connection.address)
            # A digest, so that the journal holds nothing with which to take over a login.
            series = login.series and hashlib.sha256(login.series.encode()).hexdigest()[:24]
            await self._clear_dead_login(login.user, series)
            connection.series = series
            connection.watcher = await self.host.connect(
                login.user, login.cancel_on_disconnect, listener, series
            )
            self.by_user[login.user] = connection
            _log.info("%s has logged in from %s.", login.user, connection.address)

    async def release(self, connection: Connection) -> None:
        self._public.readers.discard(connection.outbox.add)
        watcher = connection.watcher
        if watcher is None or watcher is self._public_watcher:
            return
        if self.by_user.get(watcher.user.name) is connection:
            del self.by_user[watcher.user.name]
            _log.info("%s has left.", watcher.user.name)
        await self.host.disconnect(watcher)

    async def send(self, connection: Connection, message: protocol.Send) -> Reply:
        assert connection.watcher is not None
        number = message.id if connection.series else 0
        return await self.host.send(connection.watcher, message.request, number)

    async def resync(self, connection: Connection) -> None:
        if connection.watcher is self._public_watcher:
            connection.outbox.add(self._public.picture())
        elif connection.watcher:
            connection.watcher.has_picture = False
            await self.host.publish()

    async def _accept(self, socket: sockets.ServerConnection) -> None:
        connection = Connection(self, socket)
        self.connections.add(connection)
        try:
            await connection.serve()
        except Exception:
            _log.exception("A connection failed.")
        finally:
            self.connections.discard(connection)

    def _admit_public(self, connection: Connection) -> None:
        if len(self._public.readers) >= protocol.MOST_PUBLIC:
            raise BusyError(f"The server is full: it takes {protocol.MOST_PUBLIC} connections.")
        connection.watcher = self._public_watcher
        connection.outbox.add(self._public.picture())
        self._public.readers.add(connection.outbox.add)

    async def _clear_dead_login(self, user: str, series: str) -> None:
        """The server may not have noticed yet that the user's last connection dropped."""
        old = self.by_user.get(user)
        if old and (
            (series and series == old.series) or not await old.answers_ping(_PROBE_SECONDS)
        ):
            old.cut()
            await old.ended.wait()

    async def _beat(self) -> None:
        while True:
            await asyncio.sleep(protocol.HEARTBEAT_SECONDS / 2)
            for connection in self.connections:
                if connection.watcher:
                    connection.outbox.beat()

    def _lost(self, connection: Connection, reason: str) -> None:
        watcher = connection.watcher
        is_barred = watcher and not self.host.gateway.current(watcher.user).registered
        connection.end("ended" if is_barred else "stopped", reason)

    def _exchange_stopped(self, reason: str) -> None:
        if not self.stopped.done():
            self.stopped.set_result(reason)
        for connection in self.connections:
            connection.end("stopped", reason)
