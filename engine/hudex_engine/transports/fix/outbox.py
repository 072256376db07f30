"""What goes out on one FIX connection. Writing never waits, so no reader can delay another."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Callable
from functools import partial

from hudex_engine.background import in_background
from hudex_engine.errors import HudexError
from hudex_engine.transports.fix.mailbox import HangUp, Item, Posted, Resend
from hudex_engine.transports.fix.post_office import Account, PostOffice
from hudex_engine.transports.limits import Allowance

MOST_UNREAD_BYTES = 8 * 2**20
# It is read from disk bit by bit, but a reader must not be able to queue any number.
_A_RESENDS_WEIGHT = 2**16
# A long resend must leave the others their turns.
_RESENT_BYTES_A_SECOND, _RESENT_BYTES_AT_A_TIME = 1_000_000, 20_000


class Outbox:
    def __init__(
        self,
        writer: asyncio.StreamWriter,
        office: PostOffice,
        account: Account,
        written: Callable[[bytes], None],
        overflowed: Callable[[], None],
    ) -> None:
        self._writer, self._office, self._account = writer, office, account
        self._written, self._overflowed = written, overflowed
        # Only what waits behind a resend. The rest goes straight to the socket's buffer.
        self._queue: deque[Item] = deque()
        self._queued_bytes = 0
        self._allowance = Allowance(_RESENT_BYTES_A_SECOND, _RESENT_BYTES_AT_A_TIME)
        self._sender: asyncio.Future[None] | None = None
        # A fault that an acceptance test injects: whatever is written is lost.
        self.silent = False

    @property
    def unread_bytes(self) -> int:
        is_open = not self._writer.is_closing()
        return self._queued_bytes + (
            self._writer.transport.get_write_buffer_size() if is_open else 0
        )

    def take(self, item: Item) -> None:
        if self._queue or type(item) is Resend:
            self._queue.append(item)
            self._queued_bytes += _weight(item)
            self._sender = self._sender or asyncio.ensure_future(self._send_queue())
        else:
            self._send(item)
        if self.unread_bytes > MOST_UNREAD_BYTES and not self._writer.is_closing():
            self._overflowed()

    async def drained(self) -> None:
        # `drain` cannot have two waiters before Python 3.10.
        while self.unread_bytes > _A_RESENDS_WEIGHT // 2 and not self._writer.is_closing():
            await asyncio.sleep(0.01)

    def _send(self, item: Item) -> None:
        if type(item) is Posted:
            self._write(item.frame)
        elif type(item) is HangUp:
            self._writer.close()

    def _write(self, frame: bytes) -> None:
        if not (self.silent or self._writer.is_closing()):
            self._writer.write(frame)
            self._written(frame)

    async def _send_queue(self) -> None:
        try:
            while self._queue and not self._writer.is_closing():
                if type(item := self._queue[0]) is Resend:
                    await self._resend(item)
                self._queued_bytes -= _weight(self._queue.popleft())
                self._send(item)
        except (OSError, ValueError, HudexError):
            # The line has broken, or a stored message cannot be read.
            self._writer.close()
        finally:
            self._sender = None

    async def _resend(self, asked: Resend) -> None:
        first, account = asked.first, self._account
        while first <= asked.last and not self._writer.is_closing():
            last, kept = await in_background(partial(self._office.kept, account, first, asked.last))
            if account.resets != asked.resets:
                return
            for frame in account.resent(first, last, kept):
                self._write(frame)
                if wait := self._allowance.spend(len(frame)):
                    await asyncio.sleep(wait)
            first = last + 1
            await self._writer.drain()


def _weight(item: Item) -> int:
    return len(item.frame) if type(item) is Posted else _A_RESENDS_WEIGHT
