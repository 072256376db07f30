"""How prices usually differ between months, weekdays and holidays."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from functools import lru_cache

from hudex_engine.model import periods
from hudex_engine.model.calendar import SATURDAY, holiday_in
from hudex_engine.model.contracts import days_of
from hudex_engine.model.vocabulary import Profile
from hudex_engine.simulation.scenario import MarketKind, load_scenario


def month_share(kind: MarketKind, profile: Profile, month: date) -> float:
    """The month's price as a share of its year's base load or gas price."""
    place = month.month - 1
    if profile == "gas":
        return load_scenario().gas_months[place]
    return kind.months[place] * (kind.peak_quarters[place // 3] if profile == "peak" else 1)


def day_share(kind: MarketKind, profile: Profile, day: date) -> float:
    """The day's price as a share of its year's base load or gas price."""
    return month_share(kind, profile, day) * _demand(kind, profile, day)


def day_shares(
    kind: MarketKind, profile: Profile, month: date, mean_of: Callable[[date], float] | None = None
) -> list[float]:
    """Each day's price as a share of its month's, sloping towards the months on each side."""
    before, own, after = (
        mean_of(each) if mean_of else month_share(kind, profile, each)
        for each in (periods.add_months(month, ahead) for ahead in (-1, 0, 1))
    )
    days = list(days_of(month, periods.last_day("month", month)))
    shares = []
    for day in days:
        offset = (day.day - 0.5) / len(days) - 0.5
        level = own + abs(offset) * ((after if offset > 0 else before) - own)
        shares.append(level * _demand(kind, profile, day))
    counted = [s for s, day in zip(shares, days) if profile != "peak" or day.weekday() < SATURDAY]
    return [each * len(counted) / sum(counted) for each in shares]


def is_rest_day(day: date) -> bool:
    return day.weekday() >= SATURDAY or day in _holidays(day.year)


def _demand(kind: MarketKind, profile: Profile, day: date) -> float:
    if profile == "gas":
        return 1
    usual, holiday = kind.weekdays[day.weekday()], _holidays(day.year).get(day)
    if holiday is None:
        return usual
    return usual * holiday if day.weekday() < SATURDAY else min(usual, holiday)


@lru_cache(maxsize=16)
def _holidays(year: int) -> dict[date | None, float]:
    return {holiday_in(entry, year): share for entry, share in load_scenario().holidays.items()}
