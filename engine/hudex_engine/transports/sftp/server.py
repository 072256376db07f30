"""The SFTP service (Technical Requirements 2.7). It needs asyncssh, from the `server` extra."""

from __future__ import annotations

import logging
from pathlib import Path

import asyncssh

from hudex_engine.errors import HudexError
from hudex_engine.files import write_privately
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.passwords import Passwords
from hudex_engine.runtime.services.reporting import ReportService
from hudex_engine.transports.listening import Port
from hudex_engine.transports.sftp.folders import Folders, Uploads
from hudex_engine.transports.sftp.session import SftpSession
from hudex_engine.wording import sentence

_log = logging.getLogger("hudex.server")

KEY_FILE = "ssh-host-key"
_MOST_CONNECTIONS, _LOGIN_SECONDS, _KEEP_ALIVE_SECONDS = 100, 60, 60


class SftpService:
    """A login here is no trading login, so a trader may have both at once."""

    port: int

    def __init__(self, host: Host, passwords: Passwords, folder: Path) -> None:
        """`folder` keeps the host key. Raises HudexError."""
        self.host, self.passwords = host, passwords
        self.connections: set[asyncssh.SSHServerConnection] = set()
        self._key = _host_key(folder / KEY_FILE)
        self.fingerprint = self._key.get_fingerprint()
        self._reports = ReportService(host)
        self._uploads: Uploads = {}
        self._port = Port(self._serve, lambda each: each.close())

    async def listen(self, address: str, port: int) -> None:
        """Port 0 takes a free one. Raises HudexError."""
        await self._port.open(address, port)
        self.port = self._port.number

    async def close(self) -> None:
        self._port.close()
        for connection in list(self.connections):
            connection.abort()
        await self._port.wait_closed()

    async def _serve(self, address: str, port: int) -> asyncssh.SSHAcceptor:
        return await asyncssh.listen(
            address,
            port,
            server_factory=lambda: _Door(self),
            server_host_keys=[self._key],
            sftp_factory=self._session,
            allow_scp=False,
            allow_pty=False,
            agent_forwarding=False,
            x11_forwarding=False,
            gss_host=None,
            login_timeout=_LOGIN_SECONDS,
            keepalive_interval=_KEEP_ALIVE_SECONDS,
        )

    def _session(self, channel: asyncssh.SSHServerChannel[bytes]) -> SftpSession:
        user = self.host.gateway.exchange.state.users[channel.get_extra_info("username")].user
        return SftpSession(channel, Folders(self.host, self._reports, self._uploads, user))


class _Door(asyncssh.SSHServer):
    """It grants a password login and nothing else: the library refuses shells and forwarding."""

    _connection: asyncssh.SSHServerConnection

    def __init__(self, service: SftpService) -> None:
        self._service = service

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        if len(self._service.connections) >= _MOST_CONNECTIONS:
            conn.abort()
        else:
            self._service.connections.add(conn)

    def connection_lost(self, exc: Exception | None) -> None:
        self._service.connections.discard(self._connection)

    def password_auth_supported(self) -> bool:
        return True

    async def validate_password(self, username: str, password: str) -> bool:
        address = self._connection.get_extra_info("peername", ("",))[0]
        try:
            await self._service.passwords.check(username[:200], password, address)
        except HudexError:
            return False
        record = self._service.host.gateway.exchange.state.users.get(username)
        if record is None or not record.user.registered:
            return False
        _log.info("%s has logged in to SFTP from %s.", username, address)
        return True


def _host_key(path: Path) -> asyncssh.SSHKey:
    try:
        if not path.exists():
            write_privately(path, asyncssh.generate_private_key("ssh-ed25519").export_private_key())
        return asyncssh.read_private_key(path)
    except (OSError, asyncssh.KeyImportError) as error:
        raise HudexError(
            sentence(
                "Cannot use the SFTP host key {path} ({cause}). Delete it to get a new one.",
                path=path,
                cause=error,
            )
        ) from None
