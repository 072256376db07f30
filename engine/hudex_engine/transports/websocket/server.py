"""Accepts TLS WebSocket connections to a running exchange."""

from __future__ import annotations

import asyncio
import logging
from contextlib import suppress

import websockets.asyncio.server as sockets

from hudex_engine.deadline import within
from hudex_engine.transports import limits
from hudex_engine.transports.listening import Port
from hudex_engine.transports.sessions import Sessions
from hudex_engine.transports.websocket import protocol
from hudex_engine.transports.websocket.certificate import Certificate
from hudex_engine.transports.websocket.connection import Connection
from hudex_engine.wording import sentence

_log = logging.getLogger("hudex.server")

LOOPBACK = "127.0.0.1"
_CLOSING_SECONDS = 3


class Server:
    port: int

    def __init__(self, sessions: Sessions, certificate: Certificate) -> None:
        self._sessions, self.fingerprint = sessions, certificate.fingerprint
        self.connections: set[Connection] = set()
        self._context = certificate.context
        self._port = Port(self._serve, lambda each: each.close(close_connections=False))

    async def listen(self, address: str, port: int) -> None:
        """Port 0 takes a free one. Raises HudexError."""
        await self._port.open(address, port)
        self.port = self._port.number
        self._heartbeat = asyncio.ensure_future(self._beat())

    async def close(self) -> None:
        async def all_closed() -> None:
            await self._port.wait_closed()
            for connection in list(self.connections):
                await connection.closed.wait()

        self._heartbeat.cancel()
        self._port.close()
        for connection in self.connections:
            connection.end("stopped", sentence("The server has shut down."))
        with suppress(asyncio.TimeoutError):
            await within(_CLOSING_SECONDS, all_closed())
        for connection in list(self.connections):
            connection.cut()
            await connection.session.ended.wait()

    async def _serve(self, address: str, port: int) -> sockets.Server:
        return await sockets.serve(
            self._accept,
            address,
            port,
            ssl=self._context,
            compression=None,
            open_timeout=limits.LOGIN_SECONDS,
            close_timeout=2,
            ping_interval=None,
            max_size=protocol.MOST_OPERATOR_BYTES,
            max_queue=8,
            server_header=None,
            logger=protocol.QUIET_LOG,
            backlog=limits.MOST_CONNECTIONS,
        )

    async def _accept(self, socket: sockets.ServerConnection) -> None:
        connection = Connection(self._sessions, socket)
        self.connections.add(connection)
        try:
            await connection.serve(is_full=len(self.connections) > limits.MOST_CONNECTIONS)
        except Exception:
            _log.exception("A connection failed.")
        finally:
            self.connections.discard(connection)
            connection.closed.set()

    async def _beat(self) -> None:
        while True:
            await asyncio.sleep(protocol.HEARTBEAT_SECONDS / 2)
            for connection in self.connections:
                if connection.session.subscription:
                    connection.outbox.beat()
