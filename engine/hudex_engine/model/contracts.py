"""Contracts: their size, their expiry, and which are listed when."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from msgspec import Struct

from hudex_engine.model import periods
from hudex_engine.model.calendar import SATURDAY, Calendar
from hudex_engine.model.products import PRODUCTS, Product
from hudex_engine.model.rulebook import DeliveryRules, Rulebook
from hudex_engine.model.times import ONE_DAY, at_local, local_day
from hudex_engine.model.vocabulary import SEGMENTS, Period, Profile, Segment


class Contract(Struct, frozen=True):
    name: str
    product: str
    first_day: date
    last_day: date
    hours: int
    last_trading_day: date
    expires_at: datetime

    @property
    def segment(self) -> Segment:
        return PRODUCTS[self.product].segment

    @property
    def profile(self) -> Profile:
        return PRODUCTS[self.product].profile

    @property
    def period(self) -> Period:
        return PRODUCTS[self.product].period

    @property
    def cascades(self) -> bool:
        return PRODUCTS[self.product].cascades

    def contains(self, other: Contract) -> bool:
        inside = self.first_day <= other.first_day and other.last_day <= self.last_day
        return inside and self.profile == other.profile


def days_of(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days=offset) for offset in range((last - first).days + 1))


def delivery_hours(rules: DeliveryRules, profile: Profile, first: date, last: date) -> int:
    if profile == "peak":
        weekdays = sum(day.weekday() < SATURDAY for day in days_of(first, last))
        return weekdays * (rules.peak_ends_hour - rules.peak_starts_hour)
    starts = time(rules.gas_day_starts_hour if profile == "gas" else 0)
    return (at_local(last + ONE_DAY, starts) - at_local(first, starts)) // timedelta(hours=1)


class Catalogue:
    """The contracts and calendars that follow from one rulebook."""

    def __init__(self, rules: Rulebook) -> None:
        self.calendars: dict[Segment, Calendar] = {}
        self.follow(rules)

    def follow(self, rules: Rulebook) -> None:
        self._rules = rules
        self.calendars.update({segment: Calendar(rules.segment(segment)) for segment in SEGMENTS})
        self._contract = lru_cache(maxsize=2048)(self._build)

    def find(self, name: str) -> Contract | None:
        """Any well-formed name's contract, listed or not."""
        parsed = periods.parse_name(name)
        return self._contract(*parsed) if parsed else None

    def named(self, name: str) -> Contract:
        """The contract of a name that has been validated."""
        contract = self.find(name)
        if contract is None:
            raise LookupError(name)
        return contract

    def starting(self, product: str, first_day: date) -> Contract:
        return self._contract(PRODUCTS[product], first_day)

    def cascade(self, parent: Contract) -> list[Contract]:
        """Its first three months, then its remaining quarters."""
        months, quarters = (PRODUCTS[f"{parent.profile}_{each}"] for each in ("month", "quarter"))
        starts = [periods.add_months(parent.first_day, ahead) for ahead in (0, 1, 2, 3, 6, 9)]
        return [
            self._contract(months if place < 3 else quarters, first)
            for place, first in enumerate(starts)
            if first <= parent.last_day
        ]

    def listed_at(self, instant: datetime) -> list[Contract]:
        day = local_day(instant)
        today = [each for product in PRODUCTS.values() for each in self._listed_on(product, day)]
        return [contract for contract in today if instant < contract.expires_at]

    def first_trading_day(self, contract: Contract) -> date:
        """Of a contract that is listed at some time. It stays listed from then until it expires."""
        product, calendar = PRODUCTS[contract.product], self.calendars[contract.segment]
        listed_on, step = contract.last_trading_day, ONE_DAY
        while step:
            if contract in self._listed_on(product, listed_on - step):
                listed_on, step = listed_on - step, 2 * step
            else:
                step = ONE_DAY * (step.days // 2)
        return calendar.shift(listed_on - ONE_DAY, 1)

    def _listed_on(self, product: Product, day: date) -> list[Contract]:
        rules = self._rules.products[product.key]
        calendar = self.calendars[product.segment]
        if product.period == "bom":
            first = calendar.shift(day, rules.expires_trading_days_before)
            listed = rules.listed and calendar.is_trading_day(day) and first.day != 1
            return [self._contract(product, first)] if listed else []
        if product.period == "day":
            days = days_of(day + ONE_DAY, day + timedelta(days=rules.listed))
            ahead = (self._contract(product, first) for first in days)
            return [contract for contract in ahead if contract.last_trading_day >= day]
        contracts: list[Contract] = []
        first = day
        while len(contracts) < rules.listed:
            first = periods.first_start_after(product.period, first)
            contract = self._contract(product, first)
            if contract.last_trading_day >= day:
                contracts.append(contract)
        return contracts

    def _build(self, product: Product, first: date) -> Contract:
        calendar = self.calendars[product.segment]
        last = periods.last_day(product.period, first)
        lead = self._rules.products[product.key].expires_trading_days_before
        last_trading_day = calendar.shift(first, -lead)
        return Contract(
            name=periods.contract_name(product, first),
            product=product.key,
            first_day=first,
            last_day=last,
            hours=delivery_hours(self._rules.delivery, product.profile, first, last),
            last_trading_day=last_trading_day,
            expires_at=calendar.closing(last_trading_day),
        )
