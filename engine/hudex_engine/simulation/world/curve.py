"""The price of every delivery from today on: single days at first, then whole months.

A contract is worth the hour-weighted mean of its days and months, so overlapping contracts agree.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from math import fsum
from operator import mul
from typing import Dict, List, Tuple

from hudex_engine.core.world.events import CurveSet
from hudex_engine.model import periods
from hudex_engine.model.contracts import Contract, days_of, delivery_hours
from hudex_engine.model.rulebook import DeliveryRules
from hudex_engine.model.times import ONE_DAY, local_day
from hudex_engine.model.vocabulary import PROFILES, Period, Profile
from hudex_engine.simulation.scenario import MarketKind
from hudex_engine.simulation.world import shapes

# The first and last day of one of the curve's prices.
Span = Tuple[date, date]
Prices = Dict[Profile, List[float]]

_STORED_PER_CENT = 100
# News and the weather need single days this far ahead, whatever is listed.
_LEAST_DAYS = timedelta(days=14)
_SHORT = ("day", "weekend", "week", "bom")


@dataclass(frozen=True)
class Curve:
    rules: DeliveryRules
    today: date
    # How many of the prices are of single days. They end with a month.
    days: int
    prices: Prices

    @classmethod
    def usual(
        cls, rules: DeliveryRules, kind: MarketKind, today: date, levels: Mapping[Profile, float]
    ) -> Curve:
        """This month and the twelve after it, around each profile's level."""
        months = [periods.add_months(today, ahead) for ahead in range(13)]
        prices = {
            profile: [
                level
                * shapes.month_share(kind, profile, month)
                * kind.yearly_change ** (ahead / 12)
                for ahead, month in enumerate(months)
            ]
            for profile, level in levels.items()
        }
        return cls(rules, months[0], 0, prices)._with_days_of_next_month(kind).from_day(today)

    @classmethod
    def restored(cls, rules: DeliveryRules, stored: CurveSet) -> Curve:
        prices = {p: [each / _STORED_PER_CENT for each in row] for p, row in stored.prices.items()}
        return cls(rules, local_day(stored.at), stored.days, prices)

    def stored(self, at: datetime) -> CurveSet:
        prices = {
            profile: tuple(max(round(each * _STORED_PER_CENT), 1) for each in row)
            for profile, row in self.prices.items()
        }
        return CurveSet(at, self.days, prices)

    @property
    def spans(self) -> tuple[Span, ...]:
        return _spans(self.today, self.days, len(self.prices["base"]))

    def price(self, contract: Contract) -> float:
        start, shares = self.shares(contract)
        return fsum(map(mul, shares, self.prices[contract.profile][start : start + len(shares)]))

    def shares(self, contract: Contract) -> tuple[int, tuple[float, ...]]:
        """The place of the contract's first price, and each price's share of its hours."""
        delivery = contract.profile, contract.first_day, contract.last_day
        return _shares(self.rules, self.today, self.days, *delivery)

    def from_day(self, today: date) -> Curve:
        gone = (today - self.today).days
        prices = {profile: row[gone:] for profile, row in self.prices.items()}
        return Curve(self.rules, today, self.days - gone, prices)

    def covering(self, kind: MarketKind, contracts: Iterable[Contract]) -> Curve:
        """Long and fine enough for these contracts. No price that it already has changes."""
        last, last_single = self.today, self.today + _LEAST_DAYS
        for contract in contracts:
            last = max(last, contract.last_day)
            if contract.period in _SHORT:
                last_single = max(last_single, contract.last_day)
        curve = self
        for _ in range(_months_between(self.spans[-1][0], last)):
            curve = curve._with_another_month(kind)
        while curve.today + ONE_DAY * curve.days <= last_single:
            curve = curve._with_another_month(kind)._with_days_of_next_month(kind)
        return curve

    def _with_another_month(self, kind: MarketKind) -> Curve:
        # A steep start flattens out: each year falls less than the one before it.
        years_out = max((len(self.prices["base"]) - self.days) / 12 - 0.5, 1)
        change = kind.yearly_change ** (1 / years_out)
        return replace(
            self, prices={p: [*row, row[-12] * change] for p, row in self.prices.items()}
        )

    def _with_days_of_next_month(self, kind: MarketKind) -> Curve:
        place, month = self.days, self.today + ONE_DAY * self.days
        prices = {}
        for profile in PROFILES:
            row, shares = self.prices[profile], shapes.day_shares(kind, profile, month)
            prices[profile] = [*row[:place], *(row[place] * s for s in shares), *row[place + 1 :]]
        return replace(self, days=place + len(shares), prices=prices)


def _months_between(first: date, last: date) -> int:
    return (last.year - first.year) * 12 + last.month - first.month


@lru_cache(maxsize=8)
def _spans(today: date, days: int, count: int) -> tuple[Span, ...]:
    first_month = today + ONE_DAY * days
    months = (periods.add_months(first_month, ahead) for ahead in range(count - days))
    return (
        *((day, day) for day in days_of(today, first_month - ONE_DAY)),
        *((month, periods.last_day("month", month)) for month in months),
    )


@lru_cache(maxsize=512)
def _shares(
    rules: DeliveryRules, today: date, days: int, profile: Profile, first: date, last: date
) -> tuple[int, tuple[float, ...]]:
    first_month = today + ONE_DAY * days
    start, end = (
        (day - today).days if day < first_month else days + _months_between(first_month, day)
        for day in (max(first, today), last)
    )
    in_months = range(max(start - days, 0), end - days + 1)
    hours = [
        *(
            _hours(rules, profile, today + ONE_DAY * n, "day")
            for n in range(start, min(end + 1, days))
        ),
        *(_hours(rules, profile, periods.add_months(first_month, n), "month") for n in in_months),
    ]
    total = sum(hours)
    return start, tuple(each / total for each in hours)


@lru_cache(maxsize=1024)
def _hours(rules: DeliveryRules, profile: Profile, first: date, period: Period) -> int:
    return delivery_hours(rules, profile, first, periods.last_day(period, first))
