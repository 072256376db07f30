"""Instants are kept in UTC, because arithmetic in local time loses the repeated autumn hour."""

from __future__ import annotations

import sys
from datetime import date, datetime, time, timedelta, timezone

from hudex_engine.wording import sentence

if sys.version_info >= (3, 9):
    from zoneinfo import ZoneInfo
else:
    from backports.zoneinfo import ZoneInfo

BUDAPEST = ZoneInfo("Europe/Budapest")
ONE_DAY = timedelta(days=1)
ONE_SECOND = timedelta(seconds=1)

# Contract names have two-digit years, and years are listed far ahead.
FIRST_YEAR = 2000
LAST_YEAR = 2070


def at_local(day: date, clock: time = time()) -> datetime:
    return datetime.combine(day, clock, BUDAPEST).astimezone(timezone.utc)


def hours_of_day(day: date) -> list[datetime]:
    """The start of each, from midnight. There are 23 or 25 when the clocks change."""
    first, hour = at_local(day), timedelta(hours=1)
    return [first + each * hour for each in range((at_local(day + ONE_DAY) - first) // hour)]


def local(instant: datetime) -> datetime:
    return instant.astimezone(BUDAPEST)


def local_day(instant: datetime) -> date:
    return local(instant).date()


def to_utc(instant: datetime) -> datetime:
    """A time without an offset is Budapest time. Raises ValueError if there is no such time."""
    try:
        if instant.tzinfo is not None:
            return instant.astimezone(timezone.utc)
        result = instant.replace(tzinfo=BUDAPEST).astimezone(timezone.utc)
        if local(result).replace(tzinfo=None) == instant:
            return result
    except OverflowError:
        raise ValueError(
            sentence("{instant} is out of range", instant=instant.isoformat())
        ) from None
    raise ValueError(
        sentence(
            "{instant} does not exist in Budapest: the clocks skip that hour",
            instant=instant.isoformat(),
        )
    )


def clock_time(instant: datetime) -> datetime:
    """`to_utc` for a time that the exchange's clock is to show."""
    if not FIRST_YEAR <= instant.year <= LAST_YEAR:
        raise ValueError(
            sentence(
                "the clock runs from {first_year} to {last_year}, not in {year}",
                first_year=FIRST_YEAR,
                last_year=LAST_YEAR,
                year=instant.year,
            )
        )
    return to_utc(instant)


def starting_day() -> date:
    """Today, or the nearest day that will do if the computer's date is far out."""
    today = local_day(datetime.now(timezone.utc))
    return min(max(today, date(FIRST_YEAR, 1, 10)), date(LAST_YEAR, 1, 10))


def stamp(instant: datetime) -> str:
    return f"{local(instant):%Y-%m-%d %H:%M:%S}"
