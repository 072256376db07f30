"""Reads a past day from the journal, a few records at a time. Slow, so for a worker thread."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime

from hudex_engine.core.event import Event
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.events import ClockMoved
from hudex_engine.core.state import State
from hudex_engine.model.times import ONE_DAY, at_local
from hudex_engine.store.failures import reading
from hudex_engine.store.journal import Journal
from hudex_engine.store.records import EVENTS, sortable


class StoredDay:
    """It goes by the events' own clock, which has a checksum, and not by the column `until`."""

    def __init__(self, journal: Journal, day: date) -> None:
        self._journal, self.day, self._last = journal, day, journal.last_group
        self._end = at_local(day + ONE_DAY)
        # The last group that lies wholly before the day's end.
        self._passed = 0

    def unpack(self) -> tuple[State, list[Event]]:
        """The state as the day began, and its events."""
        start = at_local(self.day)
        during: list[Event] = []
        with reading(self._journal.path):
            self._passed, state = self._journal.state_before(start)
            ledger = Ledger(state)
            for event in self._until_the_end():
                moves_to = event.to if isinstance(event, ClockMoved) else None
                if moves_to and during and isinstance(during[-1], ClockMoved):
                    during[-1] = event
                elif during or (moves_to or state.now) >= start:
                    during.append(event)
                else:
                    ledger.replay([event])
        return state, during

    def later(self, last_day: date, *kinds: type) -> Iterator[tuple[datetime, Event]]:
        """After `unpack`: the following days' events of these kinds, with their times."""
        names, end = [kind.__name__.encode() for kind in kinds], at_local(last_day + ONE_DAY)
        seems_over, moved = sortable(end).encode(), b"[]"
        with reading(self._journal.path):
            for record in self._journal.records(self._passed, self._last):
                text = record.text()
                # Decoding is most of the work, so the other groups are only searched.
                if record.until >= seems_over or any(each in text for each in names):
                    now = at_local(self.day)
                    for event in EVENTS.decode(moved):
                        now = event.to if isinstance(event, ClockMoved) else now
                    for event in EVENTS.decode(text):
                        if isinstance(event, ClockMoved):
                            now = event.to
                        elif isinstance(event, kinds) and now >= self._end:
                            yield now, event
                    if now >= end:
                        return
                if b'"event":"ClockMoved"' in text:
                    moved = text

    def _until_the_end(self) -> Iterator[Event]:
        for record in self._journal.records(self._passed, self._last):
            # The very first event is what the first state was made from.
            for event in record.events()[record.number == 1 :]:
                if isinstance(event, ClockMoved) and event.to >= self._end:
                    return
                yield event
            self._passed = record.number
