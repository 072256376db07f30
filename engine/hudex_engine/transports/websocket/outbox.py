"""What goes out on one connection. Writing never waits, so no reader can delay another."""

from __future__ import annotations

import asyncio
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence

import msgspec
from msgspec import Struct
from websockets.asyncio.server import ServerConnection
from websockets.exceptions import ConnectionClosed

from hudex_engine.api.replies import Reply
from hudex_engine.api.views import Clock, Fill, Notice, Order, Reset, Trade, Update
from hudex_engine.gateway.feed import Updates
from hudex_engine.transports.websocket import protocol
from hudex_engine.transports.websocket.vocabulary import for_strict_client

# Others' doings are gathered for this long, which saves most of a busy server's writes.
_GATHER_SECONDS = 0.1
# With its envelope, a part stays under the 1 MiB that Python's websockets takes by default.
_PART_BYTES = 1_000_000
# A burst can put any reader far behind. A slow one is one who stays there.
MOST_UNREAD_BYTES, PATIENCE_SECONDS = 4 * 2**20, 30
# What may wait even for a moment: all of a client's unanswered orders may be sweeps of icebergs.
_MOST_KEPT_BYTES, _MOST_KEPT_FOR_PUBLIC = 128 * 2**20, 16 * 2**20

_encode = msgspec.json.Encoder().encode


class _Encoder:
    """Most users get the very same updates from a commit, so those are encoded once."""

    def __init__(self, *, is_strict: bool) -> None:
        self._is_strict = is_strict
        self._last: tuple[Updates, tuple[bytes, bytes]] = ((), (b"", b""))

    def __call__(self, updates: Updates) -> tuple[bytes, bytes]:
        """A leading Clock, and the others as the inside of a JSON array."""
        known, parts = self._last
        if updates is not known:
            has_clock = type(updates[0]) is Clock
            sent = self.readable(updates)
            parts = _encode(sent[0]) if has_clock else b"", _encode(sent[has_clock:])[1:-1]
            self._last = updates, parts
        return parts

    def readable(self, values: Sequence[Struct]) -> Sequence[object]:
        return list(filter(None, map(for_strict_client, values))) if self._is_strict else values


_ENCODERS = {each: _Encoder(is_strict=each) for each in (False, True)}


class Outbox:
    def __init__(
        self, socket: ServerConnection, overflowed: Callable[[], None], *, in_parts: bool = False
    ) -> None:
        self._socket, self._overflowed, self._in_parts = socket, overflowed, in_parts
        self.is_public = False
        # Until its login says otherwise, a client knows only what the first release sent.
        self.is_strict = True
        self._loop = asyncio.get_event_loop()
        self._pending: list[bytes] = []
        self._clock_at: int | None = None
        self._number = 0
        # Each message with the time at which it was written.
        self._queue: deque[tuple[float, bytes]] = deque()
        self._queued_bytes = self._snapshot_bytes = 0
        self._sender: asyncio.Future[None] | None = None
        self._is_closed = False
        self._written_at = 0.0
        self._timer: asyncio.TimerHandle | None = None
        # A fault that an acceptance test injects: whatever is written is lost.
        self.silent = False

    def add(self, updates: Updates) -> None:
        pending, (clock, rest) = self._pending, _ENCODERS[self.is_strict](updates)
        if is_snapshot := type(updates[0]) is Reset:
            pending.clear()
            self._snapshot_bytes = len(rest)
        if not clock:
            # These may hold a Clock further on, which a newer one must not come before.
            self._clock_at = None
        elif self._clock_at is None:
            self._clock_at = len(pending)
            pending.append(clock)
        else:
            pending[self._clock_at] = clock
        if self._in_parts and len(rest) > _PART_BYTES:
            pending += self._each(
                sorted(updates, key=_urgency) if is_snapshot else updates[bool(clock) :]
            )
        elif rest:
            pending.append(rest)
        if self._timer is None:
            wait = self._written_at + _GATHER_SECONDS - time.monotonic()
            self._timer = self._loop.call_later(max(wait, 0), self.flush)

    def answer(self, number: int, reply: Reply) -> None:
        updates = self._take_updates() if self._pending else []
        self._write(*updates, *self._each([protocol.Answer(id=number, reply=reply)]))

    def beat(self) -> None:
        if time.monotonic() - self._written_at >= protocol.HEARTBEAT_SECONDS / 2:
            self.flush()

    def flush(self) -> None:
        self._write(*self._take_updates())

    def write(self, message: protocol.ToClient) -> None:
        self._write(*self._each([message]))

    async def close(self) -> None:
        """Takes no more, and returns when what it has is sent."""
        self._is_closed = True
        if self._sender:
            await asyncio.shield(self._sender)

    def _each(self, values: Sequence[Struct]) -> Iterator[bytes]:
        return map(_encode, _ENCODERS[self.is_strict].readable(values))

    def _take_updates(self) -> list[bytes]:
        if self._timer:
            self._timer.cancel()
        parts = _packed(self._pending) if self._in_parts else [self._pending]
        self._pending, self._timer, self._clock_at = [], None, None
        self._written_at = time.monotonic()
        messages = []
        for part in parts:
            self._number += 1
            facts = self._number, b",".join(part), b"" if part is parts[-1] else b',"more":true'
            messages.append(b'{"type":"Updates","number":%d,"updates":[%b]%b}' % facts)
        return messages

    def _write(self, *messages: bytes) -> None:
        if self.silent or self._is_closed:
            return
        now = time.monotonic()
        if self._is_too_far_behind(now):
            self._is_closed = True
            self._overflowed()
            return
        for each in messages:
            self._queue.append((now, each))
            self._queued_bytes += len(each)
        self._sender = self._sender or asyncio.ensure_future(self._send_all())

    def _is_too_far_behind(self, now: float) -> bool:
        behind = self._queued_bytes - self._snapshot_bytes
        return behind > MOST_UNREAD_BYTES and (
            now - self._queue[0][0] > PATIENCE_SECONDS
            or behind > (_MOST_KEPT_FOR_PUBLIC if self.is_public else _MOST_KEPT_BYTES)
        )

    async def _send_all(self) -> None:
        try:
            while self._queue:
                await self._socket.send(self._queue[0][1].decode())
                self._queued_bytes -= len(self._queue.popleft()[1])
        except ConnectionClosed:
            self._is_closed = True
        finally:
            self._sender = None


def _urgency(update: Update) -> int:
    """What a trader acts on comes before the history, of which the market's is the longest."""
    if isinstance(update, Trade):
        return 2
    return isinstance(update, (Fill, Notice)) or (isinstance(update, Order) and not update.live)


def _packed(pieces: list[bytes]) -> list[list[bytes]]:
    parts: list[list[bytes]] = [[]]
    size = 0
    for piece in pieces:
        if parts[-1] and size + len(piece) > _PART_BYTES:
            parts.append([])
            size = 0
        parts[-1].append(piece)
        size += len(piece) + 1
    return parts
