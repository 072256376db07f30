"""The pages of the publications. Each is a note above a table."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from qtpy.QtWidgets import QWidget

from hudex_desktop.exports.end_of_day import Result
from hudex_desktop.exports.publications import Life, Publications, Weekday
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.words import PRODUCTS, contract_title, term, terms
from hudex_desktop.ui.widgets.basics import label, stack
from hudex_desktop.ui.widgets.table import Column, Table

_DELIVERIES = {
    "cascade": N_("Cascades into shorter contracts"),
    "cash": N_("In cash"),
    "optional": N_("In cash, or physical on request"),
    "physical": N_("Physical"),
}
_DAY, _LONG_DAY = "x" * 16, "x" * 20


class Page(QWidget):
    def __init__(self, name: str, when_empty: str, columns: Sequence[Column]) -> None:
        super().__init__()
        self.name = self.title = name
        self.note, self.table = label(wrap=True), Table(name, when_empty, columns)
        stack(self, self.note, self.table, margin=8).setStretch(1, 1)

    def fill(self, title: str, notes: Iterable[str], records: Iterable[Any]) -> None:
        """The title heads the printed page, and names its files."""
        self.title = title
        self.note.setText("\n".join(notes))
        self.table.show_records(records)


def _state(segment: str) -> Column:
    def is_open(weekday: Weekday) -> str:
        return tr("Trading day") if segment in weekday.segments else tr("No trading")

    return Column(N_("Power") if segment == "power" else N_("Gas"), "x" * 16, is_open)


class DaysPage(Page):
    def __init__(self) -> None:
        day = Column("Holiday", _LONG_DAY, lambda each: each.day, formats.long_day)
        empty = tr("Both segments trade on every weekday of this year.")
        super().__init__(tr("Trading days"), empty, (day, _state("power"), _state("gas")))

    def show_year(self, published: Publications, year: int) -> None:
        weekdays, rules = published.weekdays(year), published.rules
        notes = [
            tr(
                "{segment}: Monday to Friday from {opens} to {closes}, Budapest time, except on"
                " the holidays below. Trading days in the year: {count}.",
                segment=title,
                opens=hours.opens,
                closes=hours.closes,
                count=sum(segment in each.segments for each in weekdays),
            )
            for segment, title, hours in (
                ("power", tr("Power segment"), rules.power),
                ("gas", tr("Gas segment"), rules.gas),
            )
        ]
        holidays = (each for each in weekdays if len(each.segments) < 2)
        self.fill(tr("Trading days in {year}", year=str(year)), notes, holidays)


_LIVES = (
    Column("Contract", "Gas BoM 00 May-00.", lambda e: e.contract.name, contract_title, raw=True),
    Column("Product", "x" * 22, lambda e: e.contract.product, term),
    Column("First trading day", _DAY, lambda e: e.first_trading_day, formats.day),
    Column("Last trading day", _LONG_DAY, lambda e: e.contract.last_trading_day, formats.long_day),
    Column("Delivery from", _DAY, lambda e: e.contract.first_day, formats.day),
    Column("Delivery to", _DAY, lambda e: e.contract.last_day, formats.day),
    Column("MWh per MW", "00,000", lambda e: e.contract.hours, formats.whole),
)


def product_choices() -> dict[str, str]:
    groups = {"long": tr("Months and longer"), "": tr("All products")}
    return {**groups, **terms("power", "gas", *PRODUCTS)}


def _is_among(life: Life, chosen: str) -> bool:
    contract = life.contract
    if chosen == "long":
        return contract.period == "month" or contract.cascades
    return chosen in ("", contract.segment, contract.product)


class ExpiriesPage(Page):
    def __init__(self) -> None:
        super().__init__(tr("Expiries"), tr("No such contract expires in this year."), _LIVES)

    def show_year(self, lives: list[Life], year: int, chosen: str) -> None:
        note = tr("A contract expires at its segment's close on its last trading day.")
        title = tr("Expiries in {year}", year=str(year)) + f" – {product_choices()[chosen]}"
        self.fill(title, [note], (each for each in lives if _is_among(each, chosen)))


class ContractsPage(Page):
    def __init__(self) -> None:
        super().__init__(tr("Listed contracts"), "", _LIVES)

    def show_listed(self, published: Publications, now: datetime) -> None:
        note = tr("Contracts open and expire by themselves, on the days shown here.")
        title = tr("Contracts listed on {day}", day=formats.day(formats.local(now)))
        self.fill(title, [note], published.listed(now))


_PRODUCTS = (
    Column("Product", "x" * 22, lambda each: each.key, term),
    Column(
        "Underlying",
        "x" * 14,
        lambda each: tr("Natural gas") if each.profile == "gas" else tr("Electricity"),
    ),
    Column("Listed now", "00", lambda each: each.listed),
    Column(
        "Expiry, trading days before delivery", "00", lambda e: e.rules.expires_trading_days_before
    ),
    Column("Price collar, %", "000", lambda each: each.rules.collar_percent),
    Column("After expiry", "x" * 32, lambda each: tr(_DELIVERIES[each.delivery])),
)


class ProductsPage(Page):
    def __init__(self) -> None:
        super().__init__(tr("Products"), "", _PRODUCTS)

    def show_products(self, published: Publications, now: datetime) -> None:
        orders, delivery = published.rules.orders, published.rules.delivery
        notes = (
            tr(
                "Every product trades in whole MW, from {least} to {most} MW in one order. Prices"
                " are in EUR/MWh, from {low} to {high}, in steps of {step}.",
                least=formats.whole(orders.min_quantity),
                most=formats.whole(orders.max_quantity),
                low=formats.money(orders.min_price),
                high=formats.money(orders.max_price),
                step=formats.price(orders.price_step),
            ),
            tr(
                "Base load covers every hour. Peak load covers {starts}:00 to {ends}:00 from Monday"
                " to Friday, holidays included. Cash settlement is on HUPX's day-ahead prices, and"
                " physical delivery is in MAVIR's grid.",
                starts=f"{delivery.peak_starts_hour:02}",
                ends=f"{delivery.peak_ends_hour:02}",
            ),
            tr(
                "Gas is delivered in FGSZ's network, in gas days that begin at {hour}:00.",
                hour=f"{delivery.gas_day_starts_hour:02}",
            ),
        )
        title = tr("Product list of {day}", day=formats.day(formats.local(now)))
        self.fill(title, notes, published.products(now))


_RESULTS = (
    CONTRACT,
    Column("Day's best bid", "000.00", lambda each: each.best_bid, formats.price),
    Column("Day's best ask", "000.00", lambda each: each.best_ask, formats.price),
    Column("Settlement price", "000.00", lambda each: each.settlement, formats.price),
    Column("Traded, MW", "00,000", lambda each: each.volume, formats.whole),
    Column("OTC, MW", "00,000", lambda each: each.otc_volume, formats.whole),
    Column("Open interest, MW", "00,000", lambda each: each.open_interest, formats.whole),
)


class ResultsPage(Page):
    def __init__(self) -> None:
        empty = tr("Nothing is published for this day. Each segment's data come after its close.")
        super().__init__(tr("End-of-day data"), empty, _RESULTS)

    def show_day(self, day: date, results: Iterable[Result]) -> None:
        note = tr(
            "Prices are in EUR/MWh. The best bid and ask are the highest and the lowest of the"
            " whole session, so the bid can be above the ask. The whole daily report is under"
            " Reports > Reports of a day."
        )
        self.fill(tr("End-of-day data of {day}", day=formats.day(day)), [note], results)
