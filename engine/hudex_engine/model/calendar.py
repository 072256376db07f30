"""One segment's trading days and hours."""

from __future__ import annotations

import re
from datetime import date, datetime, timedelta
from functools import lru_cache

from dateutil.easter import easter

from hudex_engine.model.rulebook import SegmentRules
from hudex_engine.model.times import ONE_DAY, at_local, local_day
from hudex_engine.model.vocabulary import Phase

SATURDAY = 5


def holiday_in(entry: str, year: int) -> date | None:
    """The day that a rulebook's holiday entry names in a year, if any. Raises ValueError."""
    movable = re.fullmatch(r"easter([+-][0-9]{1,2})?", entry.lower().replace(" ", ""))
    if movable:
        return easter(year) + timedelta(days=int(movable[1] or 0))
    fixed = re.fullmatch(r"(?:([0-9]{4})[-./])?([0-9]{2})[-./]([0-9]{2})\.?", entry.strip())
    if not fixed or not (fixed[1] or "-" in entry):  # 01.05. could be January or May
        raise ValueError(entry)
    day = date(int(fixed[1] or 2000), int(fixed[2]), int(fixed[3]))
    if fixed[1]:
        return day if day.year == year else None
    try:
        return day.replace(year=year)
    except ValueError:  # 29 February
        return None


@lru_cache(maxsize=256)
def _holidays(entries: tuple[str, ...], year: int) -> frozenset[date | None]:
    return frozenset(holiday_in(entry, year) for entry in entries)


class Calendar:
    def __init__(self, rules: SegmentRules) -> None:
        self._holidays = rules.holidays
        self._opens = rules.opening_time
        self._closes = rules.closing_time

    def is_trading_day(self, day: date) -> bool:
        return day.weekday() < SATURDAY and day not in _holidays(self._holidays, day.year)

    def shift(self, day: date, trading_days: int) -> date:
        """The trading day that many trading days later, or earlier if negative."""
        step = ONE_DAY if trading_days > 0 else -ONE_DAY
        for _ in range(abs(trading_days)):
            day += step
            while not self.is_trading_day(day):
                day += step
        return day

    def opening(self, day: date) -> datetime:
        return at_local(day, self._opens)

    def closing(self, day: date) -> datetime:
        return at_local(day, self._closes)

    def phase(self, instant: datetime) -> Phase:
        day = local_day(instant)
        if not self.is_trading_day(day):
            return "inactive"
        return "open" if self.opening(day) <= instant < self.closing(day) else "closed"

    def next_close(self, instant: datetime) -> datetime:
        day = local_day(instant)
        if self.is_trading_day(day) and instant < self.closing(day):
            return self.closing(day)
        return self.closing(self.shift(day, 1))

    def next_opening(self, instant: datetime) -> datetime:
        day = local_day(instant)
        if self.is_trading_day(day) and instant < self.opening(day):
            return self.opening(day)
        return self.opening(self.shift(day, 1))

    def next_boundary(self, instant: datetime) -> datetime:
        """The next opening, closing or midnight."""
        day = local_day(instant)
        if self.is_trading_day(day):
            for boundary in (self.opening(day), self.closing(day)):
                if instant < boundary:
                    return boundary
        return at_local(day + ONE_DAY)

    def next_phase_change(self, instant: datetime) -> datetime:
        phase = self.phase(instant)
        while self.phase(instant) == phase:
            instant = self.next_boundary(instant)
        return instant
