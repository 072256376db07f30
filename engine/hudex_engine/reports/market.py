"""The daily report in HUDEX's own columns, and the lists of trades (Market Rules III.10-11)."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from hudex_engine.core.clearing.clearing_house import open_interest
from hudex_engine.model.contracts import Contract
from hudex_engine.model.instruments import VENUE, isin_of
from hudex_engine.model.orders import Trade
from hudex_engine.model.prices import euros, optional_euros
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import Segment, Side
from hudex_engine.reports.day import Day
from hudex_engine.reports.identities import transaction_id
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import sentence

_TITLES = {"power": sentence("Daily report - Power"), "gas": sentence("Daily report - Gas")}
DAILY_HEADINGS_AT = 3
DAILY_FORMATS = {**dict.fromkeys((2, 3, 4, 5, 9, 10), "0.00"), 11: "0.00%"}
_DAILY = (
    sentence("Contract"),
    sentence("Contract size (MWh)"),
    sentence("Daily best bid (EUR/MWh)"),
    sentence("Daily best ask (EUR/MWh)"),
    sentence("Best Bid at Market Closure (EUR/MWh)"),
    sentence("Best Ask at Market Closure (EUR/MWh)"),
    sentence("Number of trades"),
    sentence("Exchange volume (MW)"),
    sentence("OTC volume (MW)"),
    sentence("Last trade price (EUR/MWh)"),
    sentence("Settlement price (EUR/MWh)"),
    sentence("Relative change (%)"),
    sentence("Open interest (MW)"),
)
_TRADE = (
    sentence("Trade"),
    sentence("Time (UTC)"),
    sentence("Segment"),
    sentence("Contract"),
    "ISIN",
    sentence("Price (EUR/MWh)"),
    sentence("Quantity (MW)"),
    sentence("Volume (MWh)"),
    sentence("Venue"),
    "OTC",
    sentence("Cancelled"),
    sentence("Cancelled at (UTC)"),
)
_OWN = (
    sentence("Side"),
    sentence("Trader"),
    sentence("Account"),
    sentence("Order"),
    sentence("Client"),
    sentence("Purpose"),
    sentence("Aggressor"),
    sentence("Fee (EUR)"),
    sentence("Reference"),
    sentence("Transaction id"),
)


def daily_report(day: Day, segment: Segment) -> list[Cells]:
    settled, catalogue = day.settlement(segment), day.catalogue
    listed = catalogue.listed_at(catalogue.calendars[segment].opening(day.day))
    names = {*(each.name for each in listed if each.segment == segment), *settled}
    trades: dict[str, list[Trade]] = {}
    for trade in day.standing(segment):
        trades.setdefault(trade.contract, []).append(trade)
    rows: list[Cells] = [(_TITLES[segment],), (day.day,), (), _DAILY]
    for contract in sorted(map(catalogue.named, names), key=sheet_order):
        name, found = contract.name, settled.get(contract.name)
        price = None if not found else found.computed if found.price is None else found.price
        made = [each for each in trades.get(name, ()) if each.aggressor]
        rows.append(
            (
                name,
                contract.hours,
                *_best_quotes(day, contract),
                len(made),
                sum(each.quantity for each in made),
                sum(each.quantity for each in trades.get(name, ()) if not each.aggressor),
                euros(made[-1].price) if made else None,
                price,
                _change(price, found.previous) if found else None,
                open_interest(day.state, name),
            )
        )
    return rows


def post_trade(day: Day) -> Iterator[Cells]:
    yield _TRADE
    for trade in day.listed_trades():
        yield _public(day, trade)


def own_trades(day: Day, member: str) -> Iterator[Cells]:
    yield (*_TRADE, *_OWN)
    for trade, side, party in day.sides_of(member):
        who = party.user, party.account, party.order_id or None, party.client_id
        fee = euros(0 if day.cancellation(trade) else party.fee)
        ours = party.purpose, trade.aggressor == side, fee, party.ref, transaction_id(trade)
        yield (*_public(day, trade), side, *who, *ours)


def _public(day: Day, trade: Trade) -> Cells:
    cancelled = day.cancellation(trade)
    return (
        trade.number,
        trade.at,
        trade.segment,
        trade.contract,
        isin_of(trade.contract),
        euros(trade.price),
        trade.quantity,
        trade.quantity * trade.hours,
        VENUE,
        trade.aggressor is None,
        cancelled is not None,
        cancelled.at if cancelled else None,
    )


def sheet_order(contract: Contract) -> tuple[str, int, date]:
    return contract.profile, list(PRODUCTS).index(contract.product), contract.first_day


def _change(price: Decimal | None, previous: Decimal | None) -> Decimal | None:
    """A fraction, as in HUDEX's files, where a cell format shows it as a percentage."""
    if price is None or not previous:
        return None
    return round((price - previous) / abs(previous), 6)


def _best_quotes(day: Day, contract: Contract) -> list[Decimal | None]:
    """The highest bid and lowest ask that stood during the session, then those at its close."""
    session = day.state.sessions[contract.segment]
    if local_day(session.opened_at) != day.day:
        return [None] * 4
    intervals = session.intervals.get(contract.name, [])
    close = session.offset(session.closed_at) if session.closed_at else None
    stood = [(each.side, each.price) for each in intervals]
    last = [(each.side, each.price) for each in intervals if each.end == close]
    if day.state.phases[contract.segment] == "open":
        book = day.ledger.index.books.get(contract.name, ())
        stood += [(each.terms.side, each.price) for each in book]
    return [*_best(stood), *_best(last)]


def _best(quotes: list[tuple[Side, int]]) -> tuple[Decimal | None, Decimal | None]:
    bid = max((price for side, price in quotes if side == "buy"), default=None)
    ask = min((price for side, price in quotes if side == "sell"), default=None)
    return optional_euros(bid), optional_euros(ask)
