"""Opens a local exchange to the network."""

from __future__ import annotations

import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import msgspec

from hudex_desktop.client import Client, HudexError, LocalExchange, RemoteExchange
from hudex_engine.background import in_background
from hudex_engine.files import write_privately
from hudex_engine.runtime.services.passwords import new_password
from hudex_engine.store.journal import state_layout
from hudex_engine.transports.addresses import own_addresses
from hudex_engine.transports.sessions import LOCAL_TOOL, Sessions
from hudex_engine.transports.websocket.certificate import load_certificate, own_certificate
from hudex_engine.transports.websocket.protocol import DEFAULT_PORT
from hudex_engine.transports.websocket.server import LOOPBACK, Server

EVERYWHERE = "0.0.0.0"
_NOTE = ".running"


class Listening(NamedTuple):
    """Where to listen. Without a `certificate`, the server makes its own."""

    address: str = LOOPBACK
    port: int = DEFAULT_PORT
    certificate: Path | None = None
    key: Path | None = None


class _Running(msgspec.Struct):
    """Lets whoever may read the exchange's folder manage it while it runs. Gone when it stops."""

    address: str
    port: int
    fingerprint: str
    key: str


class Session:
    def __init__(self, sessions: Sessions, server: Server, address: str) -> None:
        self.host, self.passwords, self.stopped = (
            sessions.host,
            sessions.passwords,
            sessions.stopped,
        )
        self._sessions, self.server, self.address = sessions, server, address
        # What others can type as the server if their computer does not know its name.
        self.addresses: list[str] = []
        self.port, self.fingerprint = server.port, server.fingerprint
        self._note = self.host.path and self.host.path.with_suffix(_NOTE)

    @classmethod
    async def start(
        cls,
        exchange: LocalExchange,
        folder: Path,
        where: Listening,
        kind: Callable[..., Sessions] = Sessions,
    ) -> Session:
        """`folder` keeps the server's own certificate. Raises HudexError."""
        certificate = await in_background(
            lambda: (
                load_certificate(where.certificate, where.key)
                if where.certificate
                else own_certificate(folder, where.address)
            )
        )
        # Or the first snapshot would work it out among the orders.
        await in_background(state_layout)
        addresses = await in_background(own_addresses) if where.address == EVERYWHERE else []
        sessions = kind(exchange._host, exchange._passwords)
        await sessions.open()
        server = Server(sessions, certificate)
        try:
            await server.listen(where.address, where.port)
        except HudexError:
            await sessions.close()
            raise
        session = cls(sessions, server, where.address)
        session.addresses = addresses
        if session._note:
            near = {EVERYWHERE: LOOPBACK, "::": "::1"}.get(where.address, where.address)
            note = _Running(near, server.port, server.fingerprint, sessions.local_key)
            with suppress(OSError):
                write_privately(session._note, msgspec.json.encode(note))
        return session

    @property
    def server_name(self) -> str:
        """What others type as the server."""
        return socket.gethostname() if self.address in (EVERYWHERE, "::") else self.address

    @property
    def users(self) -> list[str]:
        return sorted(self._sessions.by_user)

    def has_password(self, user: str) -> bool:
        return user in self.passwords

    async def issue_password(self, user: str) -> str:
        await self.passwords.set(user, password := new_password())
        return password

    def remote(self, reconnect_interval: float | None = None) -> RemoteExchange:
        """The way in from this same computer, for a session on loopback."""
        return RemoteExchange(
            LOOPBACK, self.port, fingerprint=self.fingerprint, reconnect_interval=reconnect_interval
        )

    async def close(self) -> None:
        if self._note:
            with suppress(OSError):
                self._note.unlink()
        await self.server.close()
        await self._sessions.close()


async def reach_running(journal: Path) -> Client | None:
    """An operator's client, if a server on this computer runs that exchange."""
    try:
        note = msgspec.json.decode(journal.with_suffix(_NOTE).read_bytes(), type=_Running)
        remote = RemoteExchange(
            note.address, note.port, fingerprint=note.fingerprint, reconnect_interval=None
        )
        return await remote.connect(LOCAL_TOOL.name, note.key)
    except (OSError, msgspec.DecodeError, HudexError):
        return None
