"""The time of day at which a new exchange is first seen."""

from __future__ import annotations

from datetime import date, datetime, timedelta

from hudex_engine.errors import BadFileError
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.times import ONE_DAY
from hudex_engine.wording import sentence

_MORNING = timedelta(hours=2, minutes=30)


def mid_morning(rules: Rulebook, first: date) -> datetime:
    """Well after the opening, on this day or the next on which both segments trade."""
    calendars = Catalogue(rules).calendars.values()
    for day in (first + ONE_DAY * ahead for ahead in range(366)):
        if all(calendar.is_trading_day(day) for calendar in calendars):
            opening = max(calendar.opening(day) for calendar in calendars)
            closing = min(calendar.closing(day) for calendar in calendars)
            return opening + max(min(_MORNING, (closing - opening) / 3), timedelta(0))
    raise BadFileError(
        sentence("The rulebook's holidays leave no day on which both segments trade.")
    )
