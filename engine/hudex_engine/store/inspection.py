"""Verifies every record of a journal. Opening one reads only those after its last snapshot."""

from __future__ import annotations

import asyncio
from datetime import datetime

from hudex_engine.background import in_background
from hudex_engine.core.market.events import ClockMoved, ExchangeCreated
from hudex_engine.model.times import FIRST_YEAR, stamp
from hudex_engine.store.failures import DAMAGE
from hudex_engine.store.journal import Journal
from hudex_engine.store.records import Record, sortable

# Between batches, to leave the interpreter to the orders.
_REST_SECONDS = 0.02


class _Inspection:
    def __init__(self, journal: Journal) -> None:
        self._journal, self._last, self._read = journal, journal.last_group, 0
        self._now: datetime | None = None
        # After a lost record, the time is unknown until the clock next moves.
        self._knows_time = False
        self._count = 0
        self.damage: dict[str, str] = {}

    def step(self) -> bool:
        """Whether there is more to read."""
        batch = self._journal.batch(self._read, self._last)
        for record in batch:
            self._lose_until(record.number - 1)
            self._check(record)
        if not batch:
            self._lose_until(self._last)
        return self._read < self._last

    def _check(self, record: Record) -> None:
        try:
            events = record.events()
        except DAMAGE:
            self._lose_until(record.number)
            return
        now = self._now if self._knows_time else None
        for event in events:
            if type(event) is ClockMoved:
                now = event.to
            elif type(event) is ExchangeCreated:
                self._now = now = event.at
        if now and record.until != sortable(now).encode():
            self._note(1)
        self._read, self._now, self._knows_time = record.number, now or self._now, bool(now)

    def _lose_until(self, number: int) -> None:
        if number > self._read:
            self._note(number - self._read)
            self._read, self._knows_time = number, False

    def _note(self, count: int) -> None:
        self._count += count
        self.damage.setdefault("number", str(self._read + 1))
        self.damage.setdefault("time", stamp(self._now) if self._now else str(FIRST_YEAR))
        self.damage["count"] = str(self._count)


def inspect(journal: Journal) -> dict[str, str]:
    """The facts of any damage: the `count` of records, and the first one's `number` and `time`."""
    inspection = _Inspection(journal)
    while inspection.step():
        pass
    return inspection.damage


async def inspect_gently(journal: Journal) -> dict[str, str]:
    """The same, beside a running exchange."""
    inspection = _Inspection(journal)
    while await in_background(inspection.step):
        await asyncio.sleep(_REST_SECONDS)
    return inspection.damage
