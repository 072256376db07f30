"""Accepts FIX connections to a running exchange."""

from __future__ import annotations

import asyncio
import logging
import ssl
from contextlib import suppress

from hudex_engine.deadline import within
from hudex_engine.transports import limits
from hudex_engine.transports.fix.connection import Connection
from hudex_engine.transports.fix.log import MessageLog
from hudex_engine.transports.fix.post_office import PostOffice
from hudex_engine.transports.listening import Port
from hudex_engine.transports.sessions import Sessions
from hudex_engine.wording import sentence

_log = logging.getLogger("hudex.server")

_TICK_SECONDS = 0.1
_CLOSING_SECONDS = 3


class FixServer:
    port: int

    def __init__(self, sessions: Sessions, context: ssl.SSLContext | None, log: MessageLog) -> None:
        """Without a `context`, it speaks no TLS."""
        self._sessions, self._context, self.log = sessions, context, log
        self.has_tls = context is not None
        # The oldest first, each with the task that serves it.
        self._connections: dict[Connection, asyncio.Future[None]] = {}
        self._port = Port(self._serve, lambda each: each.close())

    async def listen(self, address: str, port: int) -> None:
        """Port 0 takes a free one. Raises HudexError."""
        self._office = await PostOffice.of(self._sessions.host)
        await self._port.open(address, port)
        self.port = self._port.number
        self._ticker = asyncio.ensure_future(self._tick())

    async def close(self) -> None:
        self._port.close()
        for each in self._connections:
            each.end("stopped", sentence("The server has shut down."))
        if self._connections:
            await asyncio.wait(list(self._connections.values()), timeout=_CLOSING_SECONDS)
        for each, task in list(self._connections.items()):
            each.cut()
            await task
        self._ticker.cancel()
        with suppress(asyncio.TimeoutError):
            await within(_CLOSING_SECONDS, self._port.wait_closed())

    async def _serve(self, address: str, port: int) -> asyncio.Server:
        return await asyncio.start_server(
            self._accept,
            address,
            port,
            ssl=self._context,
            ssl_handshake_timeout=limits.LOGIN_SECONDS if self._context else None,
            backlog=limits.MOST_CONNECTIONS,
        )

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(self._connections) >= limits.MOST_CONNECTIONS:
            # Sockets that say nothing must not keep a member out.
            idle = next((each for each in self._connections if each.is_idle), None)
            (idle.cut if idle else writer.transport.abort)()
            if idle is None:
                return
        connection = Connection(self._sessions, self._office, self.log, reader, writer)
        self._connections[connection] = asyncio.ensure_future(self._attend(connection))

    async def _attend(self, connection: Connection) -> None:
        try:
            await connection.serve()
        except Exception:
            _log.exception("A connection failed.")
        finally:
            del self._connections[connection]

    async def _tick(self) -> None:
        while True:
            await asyncio.sleep(_TICK_SECONDS)
            for each in self._connections:
                each.tick()
