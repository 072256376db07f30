"""One TLS WebSocket to a server, with its certificate checked before anything is sent."""

from __future__ import annotations

import asyncio
import inspect
import re
import ssl
from contextlib import suppress
from typing import Any

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, WebSocketException

from hudex_engine.deadline import within
from hudex_engine.errors import CertificateError, LoginError, NotConnectedError
from hudex_engine.gateway.feed import Updates
from hudex_engine.schemas import UnreadableError
from hudex_engine.transports.websocket import protocol
from hudex_engine.transports.websocket.vocabulary import read_tolerantly
from hudex_engine.wording import heard, sentence

_OPEN_SECONDS, _LOGOUT_SECONDS = 10, 5
# A whole class logging in at once queues for the password check.
_LOGIN_SECONDS = 60
# The server sends heartbeats, so this much silence means that the prices cannot be trusted.
_SILENCE_SECONDS = 15
# A name's first address may be silent, as IPv6 is behind many firewalls (RFC 8305).
_NEXT_ADDRESS_SECONDS = 0.25
_MOST_BYTES = 256 * 2**20
# After these goodbyes, a later try may succeed.
_PASSING = ("busy", "stopped")
# Later versions of the library would go through the system's web proxy, even on a local network.
_DIRECT: dict[str, Any] = (
    {"proxy": None} if "proxy" in inspect.signature(connect).parameters else {}
)

_encode = msgspec.json.Encoder().encode


class NotUnderstoodError(LoginError):
    """The server could not read what was sent."""


class Wire:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._heard = False
        self._silence: str | None = None
        self._watchdog: asyncio.Future[None] | None = None

    @classmethod
    async def open(cls, server: str, port: int, pinned: str | None) -> Wire:
        if pinned is None:
            with suppress(ssl.SSLCertVerificationError):
                return cls(await _connect(server, port, ssl.create_default_context()))
        # The fingerprint stands in for the usual checks of name and issuer.
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        wire = cls(await _connect(server, port, context))
        shown = wire._socket.transport.get_extra_info("ssl_object").getpeercert(binary_form=True)
        found = protocol.fingerprint_of(shown)
        if pinned is not None and _digits(pinned) == _digits(found):
            return wire
        wire.abort()
        if pinned is None:
            text = sentence(
                "The certificate of {server} is not known yet. Its fingerprint is {fingerprint}.",
                server=server,
                fingerprint=found,
            )
        else:
            text = sentence(
                "The certificate of {server} has changed, so this may be another computer. No"
                " password was sent. Its fingerprint is now {fingerprint}.",
                server=server,
                fingerprint=found,
            )
        raise CertificateError(text, found)

    async def log_in(self, login: protocol.Login, *, again: bool) -> Updates:
        """Returns the whole snapshot."""
        # A login that was accepted before can only be a bad message by coming late.
        passing = (*_PASSING, "bad_message") if again else _PASSING
        await self.send(login)
        try:
            first = await within(_LOGIN_SECONDS, self.receive(passing))
        except asyncio.TimeoutError:
            raise NotConnectedError(sentence("The server has stopped answering.")) from None
        if not isinstance(first, protocol.Updates):
            raise LoginError(sentence("The server sent something that this version cannot read."))
        seconds = max(min(login.keep_alive, _SILENCE_SECONDS), 2 * protocol.HEARTBEAT_SECONDS)
        self._watchdog = asyncio.ensure_future(self._watch(seconds))
        return first.updates

    async def send(self, message: protocol.ToServer) -> None:
        """A lost connection is for `receive` to report."""
        with suppress(ConnectionClosed):
            await self._socket.send(_encode(message).decode())

    async def receive(
        self, passing: tuple[str, ...] = _PASSING
    ) -> protocol.Updates | protocol.Answer:
        """Raises NotConnectedError, or LoginError if trying again is of no use."""
        try:
            message = read_tolerantly(await self._socket.recv(decode=False))
        except ConnectionClosed:
            raise NotConnectedError(
                self._silence or sentence("The connection to the server is lost.")
            ) from None
        except (msgspec.DecodeError, UnreadableError):
            raise LoginError(
                sentence("The server sent something that this version cannot read.")
            ) from None
        self._heard = True
        if isinstance(message, protocol.Goodbye):
            cause = heard(message.message, message.wording)
            if message.code == "bad_message" and message.code not in passing:
                raise NotUnderstoodError(cause)
            raise (NotConnectedError if message.code in passing else LoginError)(cause)
        return message

    async def close(self) -> None:
        async def log_out() -> None:
            await self.send(protocol.Logout())
            with suppress(ConnectionClosed):
                while True:
                    await self._socket.recv()

        try:
            with suppress(asyncio.TimeoutError):
                await within(_LOGOUT_SECONDS, log_out())
        finally:
            self.abort()

    def abort(self) -> None:
        if self._watchdog:
            self._watchdog.cancel()
        if not self._socket.transport.is_closing():
            self._socket.transport.abort()

    async def _watch(self, seconds: int) -> None:
        """Counts ticks, not time, so that a pause of this program is not taken for the server's."""
        silent = 0
        while silent < seconds:
            await asyncio.sleep(1)
            silent, self._heard = 0 if self._heard else silent + 1, False
        self._silence = sentence("The server has stopped answering.")
        self.abort()


async def _connect(server: str, port: int, context: ssl.SSLContext) -> ClientConnection:
    if not re.fullmatch(r"[\w.:%-]{1,253}", server) or not 0 < port < 2**16:
        raise LoginError(
            sentence(
                '"{server}", port {port}, is not the address of a server.', server=server, port=port
            )
        )
    try:
        return await connect(
            f"wss://{f'[{server}]' if ':' in server else server}:{port}/",
            ssl=context,
            compression=None,
            open_timeout=_OPEN_SECONDS,
            happy_eyeballs_delay=_NEXT_ADDRESS_SECONDS,
            close_timeout=2,
            ping_interval=None,
            max_size=_MOST_BYTES,
            # Without this header, the server sends each snapshot and each change in one message.
            user_agent_header=None,
            logger=protocol.QUIET_LOG,
            **_DIRECT,
        )
    except ssl.SSLCertVerificationError:
        raise
    except (OSError, EOFError, ValueError, asyncio.TimeoutError, WebSocketException):
        raise NotConnectedError(
            sentence(
                "No HUDEX Desktop server answers at {server}, port {port}. Check the address,"
                " and that the server is running.",
                server=server,
                port=port,
            )
        ) from None


def _digits(fingerprint: str) -> str:
    return re.sub(r"[\s:]", "", fingerprint).upper()
