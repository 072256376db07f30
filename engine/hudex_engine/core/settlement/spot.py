"""Spot prices, and the settlement price of power in delivery (Settlement Price Regulation II.6)."""

from __future__ import annotations

from datetime import date
from fractions import Fraction
from typing import Dict, List, NamedTuple, Optional

from msgspec import Struct

from hudex_engine.model.calendar import SATURDAY
from hudex_engine.model.contracts import Contract, days_of, delivery_hours
from hudex_engine.model.rulebook import DeliveryRules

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

    def delivered(self, rules: DeliveryRules, contract: Contract, until: date) -> Delivered:
        """The contract's hours up to the end of a day."""
        last = min(contract.last_day, until)
        if last < contract.first_day:
            return Delivered(0, 0, Fraction(0))
        prices: list[int | None] = []
        for day in days_of(contract.first_day, last):
            hours = self.power.get(day, [])
            if contract.profile != "peak":
                prices += hours
            elif day.weekday() < SATURDAY:
                # The clocks change on Sundays, so on a weekday the place in the list is the hour.
                prices += hours[rules.peak_starts_hour : rules.peak_ends_hour]
        known = [price for price in prices if price is not None]
        due = delivery_hours(rules, contract.profile, contract.first_day, last)
        return Delivered(len(known), due - len(known), Fraction(sum(known), QUARTERS))
