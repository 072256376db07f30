"""One client's connection, from its login to its end."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Coroutine
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed

from engine.errors import HudexError, LoginError, NotConnectedError
from engine.gateway.feed import Watcher
from engine.gateway.gateway import refusal
from engine.model.problems import RefusedError
from engine.server import protocol
from engine.server.deadline import within
from engine.server.outbox import Outbox

if TYPE_CHECKING:
    from engine.server.server import Server

_log = logging.getLogger("hudex.server")

# A client that reads no refusals and sends on is not worth answering.
_MOST_REFUSED_IN_A_ROW = 1_000


class BusyError(HudexError):
    """The server has all the connections that it takes."""


class Connection:
    def __init__(self, server: Server, socket: ServerConnection) -> None:
        self._server, self._socket = server, socket
        self.address: str = (socket.remote_address or ("",))[0]
        self.outbox = Outbox(socket, self._drop_slow_reader)
        self.watcher: Watcher | None = None
        # Only a registered user's requests are numbered in the journal.
        self.series = ""
        self.ended = asyncio.Event()
        self._allowance = protocol.Allowance(protocol.REQUESTS_A_SECOND)
        self._tasks: set[asyncio.Future[None]] = set()
        self._unanswered = self._refused = 0
        self._resyncing = self._wants_picture = self._ending = False

    async def serve(self) -> None:
        watch = None
        try:
            watch = asyncio.ensure_future(self._keep_alive(await self._log_in()))
            await self._read_requests()
        except protocol.VersionError as error:
            self.end("version", f"The connection is refused: {error}.")
        except protocol.BadMessageError as error:
            self.end("bad_message", f"The connection is refused: {error}.")
        except BusyError as error:
            self.end("busy", str(error))
        except LoginError as error:
            self.end("login", str(error))
        except HudexError as error:
            self.end("stopped", str(error))
        except ConnectionClosed:
            pass
        finally:
            if watch:
                watch.cancel()
            # Requests that have been read are handled before the logout that followed them.
            await asyncio.sleep(0)
            with suppress(NotConnectedError):
                await self._server.release(self)
            self.ended.set()
            await asyncio.gather(*self._tasks, return_exceptions=True)

    def end(self, code: protocol.Ending, message: str) -> None:
        if not self._ending:
            self._ending = True
            self.outbox.write(protocol.Goodbye(code=code, message=message))
            self._start(self._socket.close())

    def cut(self) -> None:
        self._ending = True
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

    async def _log_in(self) -> int:
        """Returns the client's keep-alive time."""
        if len(self._server.connections) > protocol.MOST_CONNECTIONS:
            # Closing with its login unread would reset the line, and lose the reason.
            with suppress(asyncio.TimeoutError):
                await within(1, self._socket.recv())
            raise BusyError(
                f"The server is full: it takes {protocol.MOST_CONNECTIONS} connections."
            )
        try:
            first = await within(protocol.LOGIN_SECONDS, self._socket.recv())
        except asyncio.TimeoutError:
            cause = f"a login must come within {protocol.LOGIN_SECONDS} s"
            raise protocol.BadMessageError(cause) from None
        login = protocol.read(first, protocol.MOST_BYTES)
        if not isinstance(login, protocol.Login):
            raise protocol.BadMessageError("the first message must be a login")
        await self._server.admit(self, login)
        self.outbox.flush()
        return login.keep_alive

    async def _read_requests(self) -> None:
        role = self.watcher.user.role if self.watcher else None
        most_bytes = protocol.MOST_OPERATOR_BYTES if role == "operator" else protocol.MOST_BYTES
        while not self._ending:
            text = await self._socket.recv()
            too_fast = self._allowance.take() or self._unanswered >= protocol.MOST_UNANSWERED
            self._refused = self._refused + 1 if too_fast else 0
            if self._refused > _MOST_REFUSED_IN_A_ROW:
                raise protocol.BadMessageError("it keeps sending too fast")
            try:
                message = protocol.read(text, most_bytes, may_upload=role == "trader")
            except protocol.BadMessageError as error:
                if not error.id:
                    raise
                self.outbox.answer(error.id, refusal(RefusedError("bad_request", cause=error)))
                continue
            if isinstance(message, protocol.Logout):
                return
            if not self._ending:
                self._take(message, bool(too_fast))
            if too_fast:
                await asyncio.sleep(0)

    def _take(
        self, message: protocol.Login | protocol.Send | protocol.Resync, too_fast: bool
    ) -> None:
        if isinstance(message, protocol.Login):
            raise protocol.BadMessageError("it has logged in already")
        if isinstance(message, protocol.Resync):
            if not self._resyncing:
                self._start(self._resync())
            self._resyncing = self._wants_picture = True
        elif too_fast:
            limits = {"rate": protocol.REQUESTS_A_SECOND, "waiting": protocol.MOST_UNANSWERED}
            self.outbox.answer(message.id, refusal(RefusedError("too_fast", **limits)))
        else:
            # Tasks start in order, and a command is carried out before its task first waits.
            self._unanswered += 1
            self._start(self._answer(message))

    async def _answer(self, message: protocol.Send) -> None:
        try:
            self.outbox.answer(message.id, await self._server.send(self, message))
        except NotConnectedError as error:
            self.end("stopped", str(error))
        except Exception:
            _log.exception("A request failed.")
            self.end("ended", "The server failed on that request. Its log has the cause.")
        finally:
            self._unanswered -= 1

    async def _resync(self) -> None:
        """A whole picture is dear, so one connection gets at most one a second."""
        while self._wants_picture and not self.ended.is_set():
            self._wants_picture = False
            with suppress(NotConnectedError):
                await self._server.resync(self)
            self.outbox.flush()
            with suppress(asyncio.TimeoutError):
                await within(1, self.ended.wait())
        self._resyncing = False

    async def _keep_alive(self, seconds: int) -> None:
        """A dead link is noticed within the client's keep-alive time."""
        half = seconds / 2
        while await self.answers_ping(half):
            await asyncio.sleep(half)
        self.cut()

    def _drop_slow_reader(self) -> None:
        _log.info("%s reads too slowly, and is dropped.", self.address)
        self.cut()

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.ensure_future(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
