"""Opens a local exchange to the network."""

from __future__ import annotations

import socket
import warnings
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress
from ipaddress import ip_address
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from hudex_desktop.client import Client, HudexError, LocalExchange, RemoteExchange
from hudex_desktop.hosting.join_file import Invitation
from hudex_desktop.hosting.running import Running, read_note, remove_note, write_note
from hudex_engine.background import in_background
from hudex_engine.files import replace_file
from hudex_engine.runtime.services.passwords import new_password
from hudex_engine.store.journal import state_layout
from hudex_engine.transports.addresses import own_addresses
from hudex_engine.transports.fix.log import LogEntry as LogEntry
from hudex_engine.transports.fix.log import MessageLog as MessageLog
from hudex_engine.transports.fix.server import FixServer
from hudex_engine.transports.sessions import LOCAL_TOOL, Sessions
from hudex_engine.transports.websocket.certificate import load_certificate, own_certificate
from hudex_engine.transports.websocket.protocol import DEFAULT_PORT
from hudex_engine.transports.websocket.server import LOOPBACK, Server
from hudex_engine.wording import sentence

if TYPE_CHECKING:
    from hudex_engine.transports.sftp.server import SftpService

SFTP_PORT = 2222
FIX_PORT, PUBLIC_CERTIFICATE = 11998, "server.crt"
EVERYWHERE = "0.0.0.0"


class Listening(NamedTuple):
    """Where to listen. Without a `certificate`, the server makes its own."""

    address: str = LOOPBACK
    port: int = DEFAULT_PORT
    certificate: Path | None = None
    key: Path | None = None
    # Without a port, FIX is off.
    fix_port: int | None = None
    fix_plain: bool = False


class NoSftpError(HudexError):
    """The `server` extra is not installed."""


class Session:
    _note: Running

    def __init__(self, sessions: Sessions, server: Server, address: str) -> None:
        self.fix: FixServer | None = None
        self.sftp: SftpService | None = None
        self._open = AsyncExitStack()
        self.host, self.passwords, self.stopped = (
            sessions.host,
            sessions.passwords,
            sessions.stopped,
        )
        self._sessions, self.server, self.address = sessions, server, address
        self.line_of = sessions.line_of
        # What others can type as the server if their computer does not know its name.
        self.addresses: list[str] = []
        self.port, self.fingerprint = server.port, server.fingerprint

    @classmethod
    async def start(
        cls,
        exchange: LocalExchange,
        folder: Path,
        where: Listening,
        kind: Callable[..., Sessions] = Sessions,
        log: MessageLog | None = None,
    ) -> Session:
        """`folder` keeps the server's own certificate. Raises HudexError."""
        if where.fix_plain and not _is_loopback(where.address):
            raise HudexError(
                sentence("Without TLS, FIX would show passwords, so it is for this computer only.")
            )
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
        async with AsyncExitStack() as opened:
            await sessions.open()
            opened.push_async_callback(sessions.close)
            server = Server(sessions, certificate)
            await server.listen(where.address, where.port)
            opened.push_async_callback(server.close)
            session = cls(sessions, server, where.address)
            if where.fix_port is not None:
                context = None if where.fix_plain else certificate.context
                if context:
                    # FIX engines pin a certificate by its file, and not by a fingerprint.
                    with suppress(OSError):
                        replace_file(
                            folder / PUBLIC_CERTIFICATE, f"{certificate.public}\n".encode()
                        )
                session.fix = FixServer(sessions, context, log or MessageLog())
                await session.fix.listen(where.address, where.fix_port)
                opened.push_async_callback(session.fix.close)
            session.addresses, session._open = addresses, opened.pop_all()
        near = {EVERYWHERE: LOOPBACK, "::": "::1"}.get(where.address, where.address)
        files = (str(each.absolute()) if each else "" for each in (where.certificate, where.key))
        note = Running(near, server.port, server.fingerprint, sessions.local_key, where.address)
        note.certificate, note.certificate_key = files
        note.fix_port, note.fix_plain = session.fix.port if session.fix else None, where.fix_plain
        session._leave_note(note)
        return session

    async def serve_sftp(self, folder: Path, *ports: int) -> None:
        """On the first of the ports that is free. Raises NoSftpError, or another HudexError."""

        def prepare() -> type[SftpService]:
            with warnings.catch_warnings():
                # The cryptography package warns about ciphers that asyncssh only names.
                warnings.simplefilter("ignore")
                from hudex_engine.transports.sftp.server import SftpService
            return SftpService

        try:
            sftp = (await in_background(prepare))(self.host, self.passwords, folder)
        except ImportError:
            raise NoSftpError(
                sentence('SFTP is not installed. To get it: pip install "hudex-desktop[server]"')
            ) from None
        for port in ports:
            try:
                await sftp.listen(self.address, port)
                break
            except HudexError:
                if port == ports[-1]:
                    raise
        self.sftp = sftp
        self._open.push_async_callback(sftp.close)
        self._leave_note(replace(self._note, sftp_port=sftp.port))

    @property
    def invitation(self) -> Invitation:
        return Invitation(self.server_name, self.port, self.fingerprint, tuple(self.addresses))

    @property
    def server_name(self) -> str:
        """What others type as the server."""
        return socket.gethostname() if self.address in (EVERYWHERE, "::") else self.address

    @property
    def users(self) -> list[str]:
        return sorted(self._sessions.by_user)

    @property
    def not_back(self) -> frozenset[str]:
        """Those who were logged in when the exchange crashed, and are not guests now."""
        return self.host.grace.awaited.difference(self._sessions.by_user)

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
        if self.host.path:
            remove_note(self.host.path)
        await self._open.aclose()

    def _leave_note(self, note: Running) -> None:
        self._note = note
        if self.host.path:
            write_note(self.host.path, note)


def _is_loopback(address: str) -> bool:
    try:
        return ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


async def reach_running(journal: Path) -> Client | None:
    """An operator's client, if a server on this computer runs that exchange."""
    if (note := read_note(journal)) is None:
        return None
    try:
        remote = RemoteExchange(
            note.address, note.port, fingerprint=note.fingerprint, reconnect_interval=None
        )
        return await remote.connect(LOCAL_TOOL.name, note.key)
    except (OSError, HudexError):
        return None
