"""One user's sequence numbers and outgoing messages. It outlives their connections."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timezone
from typing import Any, NamedTuple, Union

from hudex_engine.transports.fix import messages, wire
from hudex_engine.transports.fix.dictionary import ADMIN_TYPES

# Prices and phases would be stale, so a resend fills their gap as it does a heartbeat's.
_NEVER_RESENT = ADMIN_TYPES | set("WXf")


class Posted(NamedTuple):
    number: int
    frame: bytes
    is_kept: bool


class Resend(NamedTuple):
    first: int
    last: int
    # A reset gives the numbers to other messages.
    resets: int


class Reset(NamedTuple):
    """All that was kept is forgotten."""


class HangUp(NamedTuple):
    """The line is closed after what came before."""


Item = Union[Posted, Resend, Reset, HangUp]


class Mailbox:
    """Its owner takes what is `waiting`, stores it, and only then gives each item to its reader."""

    def __init__(
        self,
        us: str,
        them: str,
        changed: Callable[[Mailbox], None],
        clock: Callable[[], float] = time.time,
    ) -> None:
        self.us, self.them, self._changed, self.clock = us, them, changed, clock
        self.next_in = self.next_out = 1
        self.resets, self.posted_at, self.posted_bytes = 0, 0.0, 0
        # None while the user is away. They find the gap at their next Logon.
        self.reader: Callable[[Item], None] | None = None
        self.waiting: list[tuple[Item, Callable[[Item], None] | None]] = []

    def expect(self, number: int) -> None:
        self.next_in = number
        self._changed(self)

    def reset(self) -> None:
        self.next_in = self.next_out = 1
        self.resets += 1
        self.add(Reset())

    def send(self, kind: str, /, **fields: Any) -> None:
        self.post(kind, messages.body(kind, fields))

    def post(self, kind: str, body: bytes) -> None:
        number, self.next_out, self.posted_at = self.next_out, self.next_out + 1, self.clock()
        self.posted_bytes += len(body)
        self.add(Posted(number, self._frame(kind, number, body), kind not in _NEVER_RESENT))

    def add(self, item: Item) -> None:
        self.waiting.append((item, self.reader))
        self._changed(self)

    def resent(self, first: int, last: int, kept: Iterable[tuple[int, bytes]]) -> Iterator[bytes]:
        """Given the kept messages among these numbers, all that must be sent for them."""
        for number, frame in kept:
            if first < number:
                yield self._gap_fill(first, number)
            _, _, kind, _, _, sent_at, _, rest = frame.split(wire.SOH, 7)
            body = rest[: rest.rindex(b"10=")]
            yield self._frame(kind[3:].decode(), number, _again(sent_at[3:]) + body)
            first = number + 1
        if first <= last:
            yield self._gap_fill(first, last + 1)

    def _gap_fill(self, number: int, following: int) -> bytes:
        body = messages.body("4", {"GapFillFlag": True, "NewSeqNo": following})
        return self._frame("4", number, _again(self._stamp().encode()) + body)

    def _frame(self, kind: str, number: int, body: bytes) -> bytes:
        head = (
            f"35={kind}\x0134={number}\x0149={self.us}\x0152={self._stamp()}\x0156={self.them}\x01"
        )
        return wire.frame(head.encode() + body)

    def _stamp(self) -> str:
        return wire.timestamp(datetime.fromtimestamp(self.clock(), timezone.utc))


def _again(first_sent_at: bytes) -> bytes:
    return b"43=Y\x01122=%b\x01" % first_sent_at
