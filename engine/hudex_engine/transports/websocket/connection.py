"""One WebSocket, as the line of a session."""

from __future__ import annotations

import asyncio
import logging
from contextlib import suppress

from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed

from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.deadline import within
from hudex_engine.errors import HudexError, LoginError
from hudex_engine.gateway.feed import Updates
from hudex_engine.gateway.gateway import refusal
from hudex_engine.model.vocabulary import Role
from hudex_engine.transports import limits
from hudex_engine.transports.sessions import BusyError, Credentials, FloodError, Sessions
from hudex_engine.transports.websocket import protocol
from hudex_engine.transports.websocket.outbox import Outbox
from hudex_engine.wording import cause_of, sentence, wording_of

_log = logging.getLogger("hudex.server")

_LAST_WORDS_SECONDS = 2


class Connection:
    def __init__(self, sessions: Sessions, socket: ServerConnection) -> None:
        self._socket = socket
        self.address: str = (socket.remote_address or ("",))[0]
        # The Python client sends no such header. It takes large messages, and since its first
        # release has taken the first one for the whole snapshot.
        in_parts = socket.request is not None and "User-Agent" in socket.request.headers
        self.outbox = Outbox(socket, self._drop_slow_reader, in_parts=in_parts)
        self.session = sessions.begin(self)
        self.closed = asyncio.Event()
        self._closing: asyncio.Future[None] | None = None
        self._ending = False

    async def serve(self, *, is_full: bool) -> None:
        watch = None
        try:
            login = await self._read_login(is_full)
            self.outbox.is_strict = protocol.ADDITIONS not in login.understands
            user = await self.session.log_in(
                Credentials(login.user, login.password, login.series, login.cancel_on_disconnect)
            )
            self.outbox.is_public = user.role == "public"
            watch = asyncio.ensure_future(self._keep_alive(login.keep_alive))
            await self._read_requests(user.role)
        except protocol.VersionError as error:
            self.end("version", sentence("The connection is refused: {cause}.", cause=error))
        except (protocol.BadMessageError, FloodError) as error:
            self.end("bad_message", sentence("The connection is refused: {cause}.", cause=error))
        except BusyError as error:
            self.end("busy", cause_of(error))
        except LoginError as error:
            self.end("login", cause_of(error))
        except HudexError as error:
            self.end("stopped", cause_of(error))
        except ConnectionClosed:
            pass
        finally:
            if watch:
                watch.cancel()
            await self.session.close()
            await self._close()

    def deliver(self, updates: Updates) -> None:
        self.outbox.add(updates)

    def flush(self) -> None:
        self.outbox.flush()

    def answer(self, number: int, reply: Reply) -> None:
        self.outbox.answer(number, reply)

    def end(self, code: protocol.Ending, message: str) -> None:
        if not self._ending:
            self.outbox.write(
                protocol.Goodbye(code=code, message=str(message), wording=wording_of(message))
            )
            self._close()

    def cut(self) -> None:
        self._ending = True
        # With Python 3.11, that is how a TLS transport shows that it is closed already.
        with suppress(AttributeError):
            self._socket.transport.abort()

    async def answers_ping(self, seconds: float) -> bool:
        async def ping() -> None:
            pong = asyncio.ensure_future(await self._socket.ping())
            pong.add_done_callback(lambda _: pong.cancelled() or pong.exception())
            # websockets 13 fails on a pong that nobody waits for any more.
            await asyncio.shield(pong)

        try:
            await within(seconds, ping())
        except (asyncio.TimeoutError, ConnectionClosed):
            return False
        return True

    async def _read_login(self, is_full: bool) -> protocol.Login:
        if is_full:
            # Closing with its login unread would reset the line, and lose the reason.
            with suppress(asyncio.TimeoutError):
                await within(1, self._socket.recv())
            raise BusyError(
                sentence(
                    "The server is full: it takes {most} connections.",
                    most=limits.MOST_CONNECTIONS,
                )
            )
        try:
            first = await within(limits.LOGIN_SECONDS, self._socket.recv())
        except asyncio.TimeoutError:
            cause = sentence("a login must come within {seconds} s", seconds=limits.LOGIN_SECONDS)
            raise protocol.BadMessageError(cause) from None
        login = protocol.read(first, protocol.MOST_BYTES)
        if not isinstance(login, protocol.Login):
            raise protocol.BadMessageError(sentence("the first message must be a login"))
        return login

    async def _read_requests(self, role: Role) -> None:
        most_bytes = protocol.MOST_OPERATOR_BYTES if role == "operator" else protocol.MOST_BYTES
        while not self._ending:
            text = await self._socket.recv()
            too_fast = self.session.count_message()
            try:
                message = protocol.read(text, most_bytes, may_upload=role == "trader")
            except protocol.BadMessageError as error:
                if not error.id:
                    raise
                self.answer(error.id, refusal(RefusedError("bad_request", cause=error)))
                continue
            if isinstance(message, protocol.Logout) or self._ending:
                return
            if isinstance(message, protocol.Login):
                raise protocol.BadMessageError(sentence("it has logged in already"))
            if isinstance(message, protocol.Resync):
                self.session.ask_for_snapshot()
            else:
                self.session.request(message.id, message.request)
            if too_fast:
                await asyncio.sleep(0)

    async def _keep_alive(self, seconds: int) -> None:
        """A dead link is noticed within the client's keep-alive time."""
        half = seconds / 2
        while await self.answers_ping(half):
            await asyncio.sleep(half)
        self.cut()

    def _close(self) -> asyncio.Future[None]:
        async def send_the_rest_and_close() -> None:
            try:
                await within(_LAST_WORDS_SECONDS, self.outbox.close())
                await within(_LAST_WORDS_SECONDS, self._socket.close())
            except asyncio.TimeoutError:
                self.cut()

        self._ending = True
        self._closing = self._closing or asyncio.ensure_future(send_the_rest_and_close())
        return self._closing

    def _drop_slow_reader(self) -> None:
        _log.info("%s reads too slowly, and is dropped.", self.address)
        self.cut()
