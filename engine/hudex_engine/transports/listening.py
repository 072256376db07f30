"""Keeps a port open.

On Windows, asyncio closes a listening socket for good when a client resets its connection during
the accept (https://github.com/python/cpython/issues/93821).
"""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, Generic, Protocol, TypeVar

from hudex_engine.errors import HudexError
from hudex_engine.wording import sentence

_log = logging.getLogger("hudex.server")

_LOOK_SECONDS = 0.5


class _Acceptor(Protocol):
    @property
    def sockets(self) -> Any: ...

    async def wait_closed(self) -> None: ...


_A = TypeVar("_A", bound=_Acceptor)


class Port(Generic[_A]):
    number: int

    def __init__(
        self, start: Callable[[str, int], Awaitable[_A]], stop: Callable[[_A], None]
    ) -> None:
        """`stop` must leave alone the connections that have been accepted."""
        self._start, self._stop = start, stop

    async def open(self, address: str, number: int) -> None:
        """Number 0 takes a free port. Raises HudexError."""
        try:
            self._acceptor = await self._start(address, number)
        except (OSError, OverflowError, UnicodeError) as error:
            raise HudexError(
                sentence(
                    "Cannot listen on {address}, port {port} ({cause}). Another program may be"
                    " using the port, or the address may not be this computer's.",
                    address=address,
                    port=number,
                    cause=error,
                )
            ) from None
        self.number = self._acceptor.sockets[0].getsockname()[1]
        self._keeper = asyncio.ensure_future(self._keep_open(address))

    def close(self) -> None:
        self._keeper.cancel()
        self._stop(self._acceptor)

    async def wait_closed(self) -> None:
        await self._acceptor.wait_closed()

    async def _keep_open(self, address: str) -> None:
        while True:
            await asyncio.sleep(_LOOK_SECONDS)
            sockets = self._acceptor.sockets
            if not sockets or any(each.fileno() < 0 for each in sockets):
                self._stop(self._acceptor)
                with suppress(OSError):
                    self._acceptor = await self._start(address, self.number)
                    _log.info("The system had closed port %s. It is open again.", self.number)
