"""The contract list: all that a day's files name, and all that trades on the next trading day."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date

from hudex_engine.core.clearing.clearing_house import held_contracts
from hudex_engine.model.contracts import Contract
from hudex_engine.model.instruments import VENUE, isin_of, product_code
from hudex_engine.model.vocabulary import SEGMENTS, Segment
from hudex_engine.reports.day import Day
from hudex_engine.reports.market import sheet_order
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import sentence

_HEADINGS = (
    sentence("Contract"),
    "ISIN",
    sentence("Venue product code"),
    sentence("Venue"),
    sentence("Segment"),
    sentence("Load"),
    sentence("Period"),
    sentence("First delivery day"),
    sentence("Last delivery day"),
    sentence("Contract size (MWh)"),
    sentence("Last trading day"),
    sentence("Expires (UTC)"),
    sentence("Price step (EUR/MWh)"),
    sentence("Delivery type"),
    sentence("Clearing house"),
    sentence("Cascades into"),
    sentence("Status"),
)


def contract_list(day: Day) -> Iterator[Cells]:
    yield _HEADINGS
    catalogue, rules = day.catalogue, day.state.rules
    statuses = dict.fromkeys((each.name for each in held_contracts(day.state)), "unlisted")
    statuses.update((each.contract, "unlisted") for each in day.listed_trades())
    statuses.update((each.event.contract, "unlisted") for each in day.cascades)
    for segment in SEGMENTS:
        coming = catalogue.calendars[segment].shift(day.day, 1)
        statuses.update(dict.fromkeys(day.settlement(segment), "unlisted"))
        statuses.update(dict.fromkeys(_listed(day, segment, coming), "coming"))
        statuses.update(dict.fromkeys(_listed(day, segment, day.day), "listed"))
    for contract in sorted(map(catalogue.named, statuses), key=sheet_order):
        into = catalogue.cascade(contract) if contract.cascades else ()
        yield (
            contract.name,
            isin_of(contract.name),
            product_code(contract.product),
            VENUE,
            contract.segment,
            contract.profile,
            contract.period,
            contract.first_day,
            contract.last_day,
            contract.hours,
            contract.last_trading_day,
            contract.expires_at,
            rules.orders.price_step,
            _delivery_type(day, contract),
            rules.segment(contract.segment).clearing_house,
            " ".join(isin_of(each.name) for each in into),
            "expired" if contract.last_trading_day < day.day else statuses[contract.name],
        )


def _listed(day: Day, segment: Segment, on: date) -> Iterator[str]:
    listed = day.catalogue.listed_at(day.catalogue.calendars[segment].opening(on))
    return (each.name for each in listed if each.segment == segment)


def _delivery_type(day: Day, contract: Contract) -> str:
    if contract.segment == "gas":
        return "PHYS"
    return "OPTL" if day.state.rules.products[contract.product].physical_on_request else "CASH"
