"""What goes out on one connection. Writing never waits, so no reader can delay another."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Sequence

import msgspec
from websockets.asyncio.server import ServerConnection
from websockets.protocol import State

from engine.gateway.feed import Updates
from engine.gateway.views import Clock, Reply, Reset
from engine.server import protocol

# Others' doings are gathered for this long, which saves most of a busy server's writes.
_GATHER_SECONDS = 0.1
MOST_UNREAD_BYTES = 4 * 2**20

_encode = msgspec.json.Encoder().encode


class _Encoder:
    """Most users get the very same updates from a commit, so those are encoded once."""

    def __init__(self) -> None:
        self._last: tuple[Updates, tuple[bytes, bytes]] = ((), (b"", b""))

    def __call__(self, updates: Updates) -> tuple[bytes, bytes]:
        """A leading Clock, and the others as the inside of a JSON array."""
        known, parts = self._last
        if updates is not known:
            has_clock = type(updates[0]) is Clock
            parts = _encode(updates[0]) if has_clock else b"", _encode(updates[has_clock:])[1:-1]
            self._last = updates, parts
        return parts


_encoded = _Encoder()


class Outbox:
    def __init__(self, socket: ServerConnection, overflowed: Callable[[], None]) -> None:
        self._socket, self._overflowed = socket, overflowed
        self._loop = asyncio.get_event_loop()
        self._pending: list[bytes] = []
        self._clock_at: int | None = None
        self._number = 0
        self._most_unread = MOST_UNREAD_BYTES
        self._written_at = 0.0
        self._timer: asyncio.TimerHandle | None = None
        # A fault that an acceptance test injects: whatever is written is lost.
        self.silent = False

    def add(self, updates: Updates) -> None:
        pending, (clock, rest) = self._pending, _encoded(updates)
        if type(updates[0]) is Reset:
            pending.clear()
            self._most_unread = MOST_UNREAD_BYTES + len(rest)
        if not clock:
            # These may hold a Clock further on, which a newer one must not come before.
            self._clock_at = None
        elif self._clock_at is None:
            self._clock_at = len(pending)
            pending.append(clock)
        else:
            pending[self._clock_at] = clock
        if rest:
            pending.append(rest)
        if self._timer is None:
            wait = self._written_at + _GATHER_SECONDS - time.monotonic()
            self._timer = self._loop.call_later(max(wait, 0), self.flush)

    def answer(self, number: int, reply: Reply) -> None:
        updates = [self._take_updates()] if self._pending else []
        self._write(*updates, _encode(protocol.Answer(id=number, reply=reply)))

    def beat(self) -> None:
        if time.monotonic() - self._written_at >= protocol.HEARTBEAT_SECONDS / 2:
            self.flush()

    def flush(self) -> None:
        self._write(self._take_updates())

    def write(self, message: protocol.ToClient) -> None:
        self._write(_encode(message))

    def _take_updates(self) -> bytes:
        if self._timer:
            self._timer.cancel()
        updates, self._pending, self._timer = b",".join(self._pending), [], None
        self._clock_at = None
        self._number += 1
        self._written_at = time.monotonic()
        return b'{"type":"Updates","number":%d,"updates":[%b]}' % (self._number, updates)

    def _write(self, *messages: bytes) -> None:
        transport = self._socket.transport
        if self.silent or transport.is_closing():
            return
        try:
            unread = transport.get_write_buffer_size()
        except AttributeError:
            # Before Python 3.11, that is how a TLS transport shows that it has just been lost.
            return
        if unread > self._most_unread:
            self._overflowed()
        else:
            _send_together(self._socket, messages)


def _send_together(socket: ServerConnection, messages: Sequence[bytes]) -> None:
    """In one TLS record and one system call, which are much of a busy server's work."""
    if socket.protocol.state is State.OPEN:
        for each in messages:
            socket.protocol.send_text(each)
        socket.transport.write(b"".join(socket.protocol.data_to_send()))
