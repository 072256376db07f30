"""The trading calendar and the product list, from a rulebook (Market Rules III.2 and III.14)."""

from __future__ import annotations

from collections import Counter
from datetime import date, datetime, timezone
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from hudex_desktop.i18n import tr
from hudex_desktop.product import TITLE
from hudex_engine.files import replace_file
from hudex_engine.model.calendar import SATURDAY
from hudex_engine.model.contracts import Catalogue, Contract, days_of
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.rulebook import ProductRules, Rulebook
from hudex_engine.model.times import FIRST_YEAR, LAST_YEAR, ONE_DAY
from hudex_engine.model.vocabulary import SEGMENTS, Profile, Segment

YEARS = range(FIRST_YEAR, LAST_YEAR + 1)


class Weekday(NamedTuple):
    day: date
    # The segments that open on it.
    segments: tuple[Segment, ...]


class Life(NamedTuple):
    contract: Contract
    first_trading_day: date


class ListedProduct(NamedTuple):
    key: str
    profile: Profile
    rules: ProductRules
    listed: int
    # "cascade", "cash", "optional" or "physical".
    delivery: str


class Publications:
    def __init__(self, rules: Rulebook) -> None:
        self.rules, self._catalogue = rules, Catalogue(rules)
        self.expiries = lru_cache(maxsize=4)(self._expiries)

    def weekdays(self, year: int) -> list[Weekday]:
        calendars = self._catalogue.calendars
        return [
            Weekday(day, tuple(each for each in SEGMENTS if calendars[each].is_trading_day(day)))
            for day in days_of(date(year, 1, 1), date(year, 12, 31))
            if day.weekday() < SATURDAY
        ]

    def _expiries(self, year: int) -> list[Life]:
        """Every contract whose last trading day is in the year, by that day."""
        return [
            self._life(contract)
            for day, segments in self.weekdays(year)
            for segment in segments
            for contract in self._catalogue.listed_at(self._opening(segment, day))
            if contract.segment == segment and contract.last_trading_day == day
        ]

    def listed(self, now: datetime) -> list[Life]:
        return [self._life(each) for each in self._catalogue.listed_at(now)]

    def products(self, now: datetime) -> list[ListedProduct]:
        found, listed = [], Counter(each.product for each in self._catalogue.listed_at(now))
        for key, product in PRODUCTS.items():
            rules = self.rules.products[key]
            if product.cascades:
                delivery = "cascade"
            elif product.segment == "gas":
                delivery = "physical"
            else:
                delivery = "optional" if rules.physical_on_request else "cash"
            found.append(ListedProduct(key, product.profile, rules, listed[key], delivery))
        return [each for each in found if each.rules.listed]

    def save_icalendar(self, year: int, expiries: list[Life], path: Path) -> None:
        """The year's holidays, and these expiries. Each event keeps its id from file to file."""
        from icalendar import Calendar, Event

        calendar, made = Calendar(), datetime.now(timezone.utc)
        calendar.add("prodid", f"-//{TITLE}//Trading calendar//EN")
        calendar.add("version", "2.0")
        note = tr("From {program}, a simulator. HUDEX's own calendar may differ.", program=TITLE)

        def add(key: str, summary: str, start: date, end: date | None = None) -> None:
            event = Event()
            fields = {"uid": f"{key}@hudex-desktop.invalid", "dtstamp": made, "dtstart": start}
            fields.update(summary=summary, description=note, transp="TRANSPARENT")
            for name, value in {**fields, **({"dtend": end} if end else {})}.items():
                event.add(name, value)
            calendar.add_component(event)

        closed = {
            (): tr("HUDEX is closed (simulator)"),
            ("power",): tr("HUDEX's gas segment is closed (simulator)"),
            ("gas",): tr("HUDEX's power segment is closed (simulator)"),
        }
        for day, segments in self.weekdays(year):
            if segments in closed:
                add(f"closed-{day}", closed[segments], day, day + ONE_DAY)
        for contract, _ in expiries:
            name = contract.name if contract.segment == "power" else f"{tr('Gas')} {contract.name}"
            summary = tr("{contract} expires (simulator)", contract=name)
            add(f"{contract.product}-{contract.first_day}", summary, contract.expires_at)
        replace_file(path, calendar.to_ical())

    def _opening(self, segment: Segment, day: date) -> datetime:
        return self._catalogue.calendars[segment].opening(day)

    def _life(self, contract: Contract) -> Life:
        return Life(contract, self._catalogue.first_trading_day(contract))
