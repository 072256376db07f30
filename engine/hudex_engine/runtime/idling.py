"""Spares the disk while nothing happens but the clock.

One commit reserves the next stretch of time, and ticks inside it are shown without another. A crash
restarts the clock at the end of the stretch, so it is never behind anything that was shown.
"""

from __future__ import annotations

from datetime import datetime, timedelta

from hudex_engine.core.event import Event
from hudex_engine.core.exchange import Exchange
from hudex_engine.core.market.events import ClockMoved
from hudex_engine.core.settlement.session import MICROSECOND

# In real time.
_LONGEST_STRETCH = timedelta(seconds=30)


class Idling:
    """Each group passes through `idle` or `busy`, which give the events to store for it."""

    def __init__(self, exchange: Exchange) -> None:
        self._state, self._schedule = exchange.state, exchange.schedule
        self._idle_since = self._shown = self._state.now
        # After a crash, the clock stands at a time that was only reserved.
        self._reserved: datetime | None = self._state.now

    def idle(self) -> list[Event]:
        """For a group in which at most the clock has moved."""
        now = self._state.now
        covered, self._shown = self._reserved or self._shown, now
        if now <= covered:
            return []
        # As long as the quiet has lasted, so that a crash amid trading hardly moves the clock.
        stretch = min(now - self._idle_since, _LONGEST_STRETCH * self._state.speed)
        # A crash must not bring a close or an expiry forward.
        self._reserved = max(now, min(now + stretch, self._schedule.next_due() - MICROSECOND))
        return [ClockMoved(now, self._reserved)]

    def busy(self, events: list[Event]) -> list[Event]:
        """They follow the last tick that was shown, and what was reserved is given up."""
        if self._reserved:
            events = [ClockMoved(self._shown), *events]
        self._reserved = None
        self._idle_since = self._shown = self._state.now
        return events
