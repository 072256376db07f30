"""Takes snapshots of a running exchange without holding up its orders."""

from __future__ import annotations

import asyncio
import threading
import zlib
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from itertools import islice
from typing import Any

import msgspec
from msgspec.structs import replace

from hudex_engine.core.state import State
from hudex_engine.store.journal import Journal, state_layout

# For each MiB of state, so that snapshots cost an order the same however much is remembered.
_EVERY_EVENTS = 20_000
# The encoder keeps the interpreter to itself, so it is given this many records at a time.
_SLICE = 200
# The packer rests about 15 times as long as it works, to leave a single core to the orders.
_BYTES_BETWEEN_RESTS, _REST_SECONDS = 2**16, 0.015
# JSON has this byte only in an escaped form.
_GAP = b"\0"

_encode = msgspec.json.encode


class Snapshot:
    """The state at this instant. Its long lists are only copied now, and encoded in `packed`."""

    def __init__(self, state: State) -> None:
        self._lists: list[list[Any] | dict[Any, Any]] = []
        self.size = 0
        self.awaited = threading.Event()
        later = self._later
        outline = replace(
            state,
            # Live orders and trades still change. The records in the other lists never do.
            orders=later(_copies(state.orders)),
            trades=later(_copies(state.trades)),
            members={
                name: replace(each, ended_orders=later(each.ended_orders.copy()))
                for name, each in state.members.items()
            },
            users={
                name: replace(each, handled=later(each.handled.copy()))
                for name, each in state.users.items()
            },
            sessions={
                segment: replace(
                    each,
                    intervals={name: later(kept.copy()) for name, kept in each.intervals.items()},
                    trades={name: later(kept.copy()) for name, kept in each.trades.items()},
                )
                for segment, each in state.sessions.items()
            },
        )
        self._outline = _encode(outline)

    def packed(self) -> bytes:
        """The compressed JSON of the state. It may run on any thread."""
        packer, parts, rested_at = zlib.compressobj(1), [], 0
        for text in self._texts():
            self.size += len(text)
            parts.append(packer.compress(text))
            if self.size - rested_at > _BYTES_BETWEEN_RESTS:
                rested_at = self.size
                self.awaited.wait(_REST_SECONDS)
        return b"".join([*parts, packer.flush()])

    def _later(self, records: list[Any] | dict[Any, Any]) -> Any:
        self._lists.append(records)
        return msgspec.Raw(b"%b%d%b" % (_GAP, len(self._lists) - 1, _GAP))

    def _texts(self) -> Iterator[bytes]:
        for place, text in enumerate(self._outline.split(_GAP)):
            yield from _in_slices(self._lists[int(text)]) if place % 2 else [text]


def _copies(records: Mapping[int, Any]) -> dict[int, Any]:
    return {number: each.__copy__() for number, each in records.items()}


def _in_slices(records: list[Any] | dict[Any, Any]) -> Iterator[bytes]:
    kind = type(records)
    left = iter(records.items() if isinstance(records, dict) else records)
    first = _encode(kind(islice(left, _SLICE)))
    yield first[:-1]
    while some := kind(islice(left, _SLICE)):
        yield b"," + _encode(some)[1:-1]
    yield first[-1:]


class Snapshots:
    """Decides when one is due, packs it on a thread of its own, and then stores it."""

    def __init__(self, journal: Journal, disk: Executor, fail: Callable[[Exception], str]) -> None:
        self._journal, self._disk, self._fail = journal, disk, fail
        self._packer = ThreadPoolExecutor(1, "snapshots")
        self._events = self._last_size = 0
        self._storing: dict[asyncio.Future[None], Snapshot] = {}

    def is_due(self, new_events: int) -> bool:
        self._events += new_events
        return self._events >= _EVERY_EVENTS * (1 + self._last_size // 2**20)

    def take(self, state: State) -> Snapshot:
        self._events = 0
        return Snapshot(state)

    def store_soon(self, snapshot: Snapshot, after_group: int) -> None:
        self._hurry()
        task = asyncio.ensure_future(self._store(snapshot, after_group))
        self._storing[task] = snapshot
        task.add_done_callback(self._storing.pop)

    async def stored(self) -> None:
        self._hurry()
        await asyncio.gather(*self._storing)

    async def close(self) -> None:
        await self.stored()
        self._packer.shutdown()

    def _hurry(self) -> None:
        for snapshot in self._storing.values():
            snapshot.awaited.set()

    async def _store(self, snapshot: Snapshot, after_group: int) -> None:
        run = asyncio.get_event_loop().run_in_executor
        try:
            packed = await run(self._packer, snapshot.packed)
            self._last_size = snapshot.size
            # Its first call is slow, and on the journal's thread the commits would wait for it.
            await run(self._packer, state_layout)
            await run(self._disk, self._journal.add_snapshot, after_group, packed)
        except Exception as error:
            self._fail(error)
