"""One contract's book, own orders and trades, gathered by price step. No Qt here."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import NamedTuple

from hudex_desktop import client as hudex

SIDES: tuple[hudex.Side, ...] = ("buy", "sell")
_TICKS = (1, 2, 5, 10, 25, 50, 100, 250, 500)


class Step(NamedTuple):
    # From the top.
    place: int
    price: Decimal
    shown: dict[hudex.Side, int]
    own: dict[hudex.Side, list[hudex.Order]]
    traded: int
    is_last: bool
    # Inside the collar, and a price that the rules allow.
    is_allowed: bool
    is_halted: bool


def sizes(market: hudex.Market) -> list[Decimal]:
    return [market.status.price_step * each for each in _TICKS]


def quotes_shown(market: hudex.Market, contract: str) -> tuple[hudex.Quote, ...]:
    """In a halt, the book that stood when it began."""
    listed = market.contracts.get(contract)
    if listed and listed.phase == "halt":
        return listed.halted_book
    return (*market.bids(contract), *market.asks(contract))


def fitting_size(market: hudex.Market, contract: str, rows: int) -> Decimal:
    """The finest step at which the best bid and ask take no more than half of the rows."""
    quotes = quotes_shown(market, contract)
    bids, asks = ([each.price for each in quotes if each.side == side] for side in SIDES)
    gap = min(asks) - max(bids) if bids and asks else 0
    return next((each for each in sizes(market) if each * rows >= 2 * gap), sizes(market)[-1])


def step_of(price: Decimal, size: Decimal, side: hudex.Side = "buy") -> Decimal:
    """Bids round down and asks up, so that a row never promises a better price than there is."""
    return (price / size).to_integral(ROUND_FLOOR if side == "buy" else ROUND_CEILING) * size


def steps_of(
    market: hudex.Market,
    contract: hudex.Contract,
    prices: Iterable[Decimal],
    size: Decimal,
    volumes: Mapping[Decimal, int],
) -> list[Step]:
    shown: Counter[tuple[hudex.Side, Decimal]] = Counter()
    own: defaultdict[tuple[hudex.Side, Decimal], list[hudex.Order]] = defaultdict(list)
    traded: Counter[Decimal] = Counter()
    for quote in quotes_shown(market, contract.name):
        shown[quote.side, step_of(quote.price, size, quote.side)] += quote.quantity
    for order in market.orders.values() if market.identity.role == "trader" else ():
        if order.contract == contract.name and order.live:
            own[order.side, step_of(order.price, size, order.side)].append(order)
    for price, quantity in volumes.items():
        traded[step_of(price, size)] += quantity
    last = contract.last and step_of(contract.last, size)
    low = contract.collar_low or market.status.min_price
    high = contract.collar_high or market.status.max_price
    return [
        Step(
            place,
            price,
            {side: shown[side, price] for side in SIDES},
            {side: own[side, price] for side in SIDES},
            traded[price],
            price == last,
            low <= price <= high,
            contract.phase == "halt",
        )
        for place, price in enumerate(prices)
    ]
