"""The SFTP service (Technical Requirements 2.7). It needs asyncssh, from the `server` extra."""

from __future__ import annotations

import logging
from pathlib import Path

import asyncssh

from hudex_engine.errors import HudexError
from hudex_engine.files import write_privately
from hudex_engine.imports.public_keys import describe_key
from hudex_engine.model.members import User
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.services.passwords import Passwords
from hudex_engine.transports.listening import Port
from hudex_engine.transports.sftp.folders import Folders, Shared
from hudex_engine.transports.sftp.session import SftpChannel
from hudex_engine.wording import sentence

_log = logging.getLogger("hudex.server")

# The original JSch, which many Java programs have, knows no Ed25519.
_KEY_FILES = {"ssh-ed25519": "ssh-host-key", "ecdsa-sha2-nistp256": "ssh-host-key-ecdsa"}
_MOST_CONNECTIONS, _LOGIN_SECONDS, _KEEP_ALIVE_SECONDS = 100, 60, 60


class SftpService:
    """A login here is no trading login, so a trader may have both at once."""

    port: int

    def __init__(self, host: Host, passwords: Passwords, folder: Path) -> None:
        """`folder` keeps the host keys. Raises HudexError."""
        self.host, self.passwords = host, passwords
        self.connections: set[asyncssh.SSHServerConnection] = set()
        self._keys = [_host_key(folder / name, kind) for kind, name in _KEY_FILES.items()]
        self.fingerprint, self.ecdsa_fingerprint = (each.get_fingerprint() for each in self._keys)
        self.shared = Shared(host)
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
            server_host_keys=self._keys,
            # The original JSch signs with SHA-1 alone, which asyncssh 2.25 refuses by default.
            signature_algs="+ssh-rsa",
            encoding=None,
            allow_pty=False,
            agent_forwarding=False,
            x11_forwarding=False,
            gss_host=None,
            login_timeout=_LOGIN_SECONDS,
            keepalive_interval=_KEEP_ALIVE_SECONDS,
        )


class _Door(asyncssh.SSHServer):
    """It grants a login and SFTP. The library refuses forwarding."""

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

    def public_key_auth_supported(self) -> bool:
        return True

    async def validate_password(self, username: str, password: str) -> bool:
        try:
            await self._service.passwords.check(username[:200], password, self._address)
        except HudexError:
            return False
        return self._user(username) is not None

    def validate_public_key(self, username: str, key: asyncssh.SSHKey) -> bool:
        try:
            known = self._service.passwords.keys_of(username)
        except HudexError:
            return False
        fingerprints = (describe_key(each).fingerprint for each in known)
        return key.get_fingerprint() in fingerprints and self._user(username) is not None

    def auth_completed(self) -> None:
        name = self._connection.get_extra_info("username")
        _log.info("%s has logged in to SFTP from %s.", name, self._address)

    def session_requested(self) -> SftpChannel | bool:
        user = self._user(self._connection.get_extra_info("username"))
        return SftpChannel(Folders(self._service.shared, user)) if user else False

    @property
    def _address(self) -> str:
        return str(self._connection.get_extra_info("peername", ("",))[0])

    def _user(self, name: str) -> User | None:
        record = self._service.host.gateway.exchange.state.users.get(name)
        return record.user if record and record.user.registered else None


def _host_key(path: Path, kind: str) -> asyncssh.SSHKey:
    try:
        if not path.exists():
            write_privately(path, asyncssh.generate_private_key(kind).export_private_key())
        return asyncssh.read_private_key(path)
    except (OSError, asyncssh.KeyImportError) as error:
        raise HudexError(
            sentence(
                "Cannot use the SFTP host key {path} ({cause}). Delete it to get a new one.",
                path=path,
                cause=error,
            )
        ) from None
