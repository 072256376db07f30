"""Spot prices, and the settlement price of power in delivery (Settlement Price Regulation II.6)."""

from __future__ import annotations

from datetime import date
from fractions import Fraction
from typing import Dict, List, NamedTuple, Optional

from msgspec import Struct

from hudex_engine.model.calendar import SATURDAY
from hudex_engine.model.contracts import Contract, days_of, delivery_hours
from hudex_engine.model.rulebook import DeliveryRules
from hudex_engine.model.vocabulary import Profile

QUARTERS = 4


class Delivered(NamedTuple):
    hours: int
    missing_hours: int
    # The sum of those hours' prices, in cents.
    total: Fraction


class SpotPrices(Struct):
    # Each Budapest day's hours, in quarter cents.
    power: Dict[date, List[Optional[int]]] = {}
    gas: Dict[date, int] = {}
    # How often prices have been loaded.
    revision: int = 0

    def delivered(self, rules: DeliveryRules, contract: Contract, until: date) -> Delivered:
        """The contract's hours up to the end of a day."""
        last = min(contract.last_day, until)
        if last < contract.first_day:
            return Delivered(0, 0, Fraction(0))
        return self.between(rules, contract.profile, contract.first_day, last)

    def between(self, rules: DeliveryRules, profile: Profile, first: date, last: date) -> Delivered:
        prices: list[int | None] = []
        for day in days_of(first, last):
            hours = self.power.get(day, [])
            prices += hours[peak_hours(rules, day)] if profile == "peak" else hours
        known = [price for price in prices if price is not None]
        due = delivery_hours(rules, profile, first, last)
        return Delivered(len(known), due - len(known), Fraction(sum(known), QUARTERS))

    def day_mean(self, rules: DeliveryRules, profile: Profile, day: date) -> Fraction | None:
        """In cents, if all of the day's hours have a price."""
        if profile == "gas":
            return Fraction(self.gas[day]) if day in self.gas else None
        found = self.between(rules, profile, day, day) if day in self.power else None
        return (
            found.total / found.hours if found and found.hours and not found.missing_hours else None
        )


def peak_hours(rules: DeliveryRules, day: date) -> slice:
    """The clocks change on Sundays, so on a weekday the place in the day's list is the hour."""
    is_weekday = day.weekday() < SATURDAY
    return slice(rules.peak_starts_hour, rules.peak_ends_hour) if is_weekday else slice(0, 0)
