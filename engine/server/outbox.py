"""What goes out on one connection. Writing never waits, so no reader can delay another."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Sequence

import msgspec
from websockets.asyncio.server import ServerConnection, broadcast

from engine.gateway.views import Clock, Reply, Reset, Update
from engine.server import protocol

# Others' doings are gathered for this long, which saves most of a busy server's writes.
_GATHER_SECONDS = 0.1
MOST_UNREAD_BYTES = 4 * 2**20

_encode = msgspec.json.Encoder().encode


class Outbox:
    def __init__(self, socket: ServerConnection, overflowed: Callable[[], None]) -> None:
        self._socket, self._overflowed = socket, overflowed
        self._loop = asyncio.get_event_loop()
        self._pending: list[Update] = []
        self._clock_at: int | None = None
        self._number = 0
        self._most_unread = MOST_UNREAD_BYTES
        self._written_at = 0.0
        self._timer: asyncio.TimerHandle | None = None
        # A fault that an acceptance test injects: whatever is written is lost.
        self.silent = False

    def add(self, updates: Sequence[Update]) -> None:
        pending = self._pending
        if type(updates[0]) is Reset:
            pending.clear()
        if type(updates[0]) is not Clock:
            # These may hold a Clock further on, which a newer one must not come before.
            self._clock_at = None
        elif self._clock_at is None:
            self._clock_at = len(pending)
        else:
            pending[self._clock_at], updates = updates[0], updates[1:]
        pending += updates
        if self._timer is None:
            wait = self._written_at + _GATHER_SECONDS - time.monotonic()
            self._timer = self._loop.call_later(max(wait, 0), self.flush)

    def answer(self, number: int, reply: Reply) -> None:
        if self._pending:
            self.flush()
        self.write(protocol.Answer(id=number, reply=reply))

    def beat(self) -> None:
        if time.monotonic() - self._written_at >= protocol.HEARTBEAT_SECONDS / 2:
            self.flush()

    def flush(self) -> None:
        if self._timer:
            self._timer.cancel()
        updates, self._pending, self._timer = tuple(self._pending), [], None
        self._clock_at = None
        self._number += 1
        self._written_at = time.monotonic()
        data = _encode(protocol.Updates(number=self._number, updates=updates))
        if updates and type(updates[0]) is Reset:
            self._most_unread = MOST_UNREAD_BYTES + len(data)
        self._write(data)

    def write(self, message: protocol.ToClient) -> None:
        self._write(_encode(message))

    def _write(self, data: bytes) -> None:
        transport = self._socket.transport
        if self.silent or transport.is_closing():
            return
        if transport.get_write_buffer_size() > self._most_unread:
            self._overflowed()
        else:
            broadcast((self._socket,), data.decode())
