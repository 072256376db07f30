"""Which pairs there are, what their difference is, and what a deal in one would take. No Qt."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from itertools import islice, takewhile
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.words import contract_title
from hudex_desktop.ui.trading.repricing import other_side, quotes_of

KINDS = {
    "neighbours": N_("Neighbours"),
    "peak": N_("Peak against base"),
    "spark": N_("Power against gas"),
    "own": N_("My own"),
}
_PERIODS = ("month", "quarter", "season", "year")
_CENT = Decimal("0.01")


class Pair(NamedTuple):
    first: str
    second: str
    # Of the plant that burns the second to make the first, in percent. 100 for any other pair.
    efficiency: Decimal = Decimal(100)

    @property
    def title(self) -> str:
        title = f"{contract_title(self.first)} − {contract_title(self.second)}"
        return title if self.efficiency == 100 else f"{title} / {formats.number(self.efficiency)}%"

    def difference(
        self, first: Decimal, second: Decimal, side: hudex.Side | None = None
    ) -> Decimal:
        """With the side of the one who deals, it is rounded against them, so it can be had."""
        rounding = {"buy": ROUND_CEILING, "sell": ROUND_FLOOR, None: ROUND_HALF_UP}[side]
        return (first - second * 100 / self.efficiency).quantize(_CENT, rounding) + 0

    def second_quantity(self, first: int) -> int:
        return int((first * 100 / self.efficiency).to_integral(ROUND_HALF_UP))

    def first_quantity(self, second: int) -> int:
        """The most that this much of the second covers."""
        most = int(second * self.efficiency / 100) + 1
        return most if self.second_quantity(most) <= second else most - 1


class Implied(NamedTuple):
    price: Decimal
    quantity: int


class Leg(NamedTuple):
    contract: str
    side: hudex.Side
    # One for each MW, best first.
    prices: list[Decimal]

    @property
    def quantity(self) -> int:
        return len(self.prices)

    def order(self, quantity: int | None = None) -> hudex.SubmitOrder:
        return hudex.SubmitOrder(
            contract=self.contract,
            side=self.side,
            price=self.prices[-1],
            quantity=quantity or self.quantity,
            type="fill_and_kill",
        )


def pairs_of(
    market: hudex.Market, kind: str, own: Iterable[tuple[str, str]], efficiency: Decimal
) -> list[Pair]:
    contracts = market.contracts
    listed = [each for each in in_sheet_order(contracts.values()) if each.period in _PERIODS]
    if kind == "own":
        found = [(contracts[a], contracts[b]) for a, b in own if a in contracts and b in contracts]
    elif kind == "neighbours":
        found = [
            (one, other)
            for one in sorted(listed, key=lambda each: ("base", "peak", "gas").index(each.profile))
            for other in listed
            if one.product == other.product and (other.first_day - one.last_day).days == 1
        ]
    else:
        profiles = ("peak", "base") if kind == "peak" else ("base", "gas")
        found = [
            (one, other)
            for one in listed
            for other in listed
            if (one.profile, other.profile) == profiles
            and (one.first_day, one.last_day) == (other.first_day, other.last_day)
        ]
    return [
        Pair(a.name, b.name, efficiency)
        if (a.segment, b.segment) == ("power", "gas")
        else Pair(a.name, b.name)
        for a, b in found
    ]


def is_dealt_at_once(market: hudex.Market, pair: Pair) -> bool:
    legs = (market.contracts.get(name) for name in pair[:2])
    return market.status.spreads and all(each and each.segment == "power" for each in legs)


def implied(market: hudex.Market, pair: Pair, side: hudex.Side) -> Implied | None:
    """The bid, for "buy", or the ask."""
    at_par = market.implied(pair.first, pair.second, side)
    if at_par is None or pair.efficiency == 100:
        return at_par and Implied(*at_par)
    books = quotes_of(market, pair.first, side), quotes_of(market, pair.second, other_side(side))
    power, gas = (sum(q.quantity for q in book if q.price == book[0].price) for book in books)
    needed = pair.second_quantity(1)
    # The best gas price may be for less than one MW of power burns.
    gas_price = next(islice(_each_mw(books[1]), needed - 1, None), None)
    if gas_price is None:
        return None
    price = pair.difference(books[0][0].price, gas_price, other_side(side))
    return Implied(price, max(min(power, pair.first_quantity(gas)), 1))


def plan(
    market: hudex.Market, pair: Pair, side: hudex.Side, limit: Decimal, quantity: int
) -> tuple[Leg, Leg]:
    """What is on show within the limit. Each leg ends before the member's own order."""
    own = {each.entry for each in market.orders.values()}

    def offered(name: str, side: hudex.Side, most: int) -> list[Decimal]:
        is_open = name in market.contracts and market.contracts[name].phase == "open"
        quotes = quotes_of(market, name, other_side(side)) if is_open else ()
        return list(islice(_each_mw(takewhile(lambda q: q.entry not in own, quotes)), most))

    quantity = min(quantity, market.status.max_quantity)
    first = offered(pair.first, side, quantity)
    most = min(pair.second_quantity(quantity), market.status.max_quantity)
    second = offered(pair.second, other_side(side), most)
    way, taken = 1 if side == "buy" else -1, 0
    for price in first[: pair.first_quantity(len(second))]:
        worst = second[pair.second_quantity(taken + 1) - 1]
        if way * (pair.difference(price, worst, side) - limit) > 0:
            break
        taken += 1
    return (
        Leg(pair.first, side, first[:taken]),
        Leg(pair.second, other_side(side), second[: pair.second_quantity(taken)]),
    )


def _each_mw(quotes: Iterable[hudex.Quote]) -> Iterator[Decimal]:
    return (quote.price for quote in quotes for _ in range(quote.quantity))
