"""The market's price in a round, in cents. It is the simulated members', which no learner sets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction

from hudex_engine.core.course.exposure import heirs
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Order, Trade
from hudex_engine.model.prices import fee, nearest
from hudex_engine.model.vocabulary import SIDES, Side, opposite


def mark(ledger: Ledger, round_: RoundRecord, name: str) -> int:
    parts = heirs(ledger.catalogue, name, ledger.state.now)
    value = sum(_price(ledger, round_, each.name) * each.hours for each in parts)
    return nearest(Fraction(value, sum(each.hours for each in parts)))


def _price(ledger: Ledger, round_: RoundRecord, name: str) -> int:
    """A halt, a collar or a sweep can empty a side of the book, and then the last price stands."""
    state, (bid, ask) = ledger.state, (_best(ledger, name, side) for side in SIDES)
    if bid and ask:
        return nearest(Fraction(bid + ask, 2))
    listing = state.listings.get(name)
    if listing and (seen := round_.prices.get(name)):
        return seen[-1][1]
    return (listing and listing.last_price) or state.settlement_prices.get(name, 0)


def price_before(
    ledger: Ledger, round_: RoundRecord, name: str, trades: Iterable[Trade]
) -> tuple[int, int]:
    """The market's price and half its spread, before these trades took their part of the book."""
    best = {side: _best(ledger, name, side) for side in SIDES}
    for trade in trades:
        if trade.aggressor and trade.contract == name:
            side = opposite(trade.aggressor)
            if _is_market(ledger, dict(trade.sides)[side].member):
                better = max if side == "buy" else min
                best[side] = better(trade.price, best[side] or trade.price)
    bid, ask = best["buy"], best["sell"]
    if bid and ask:
        return nearest(Fraction(bid + ask, 2)), (ask - bid + 1) // 2
    return _price(ledger, round_, name), 0


def plain_cost(ledger: Ledger, contract: Contract, net: int, price: int) -> int:
    """Of taking the book's prices at once, with the fee. What the book lacks goes at its last."""
    left, paid, last = abs(net), 0, price
    for order in _orders(ledger, contract.name, "sell" if net > 0 else "buy"):
        taken, last = min(left, order.remaining), order.price
        left, paid = left - taken, paid + taken * abs(last - price)
        if not left:
            break
    rate = ledger.state.rules.products[contract.product].aggressor_fee
    return (paid + left * abs(last - price)) * contract.hours + fee(rate, abs(net) * contract.hours)


def _best(ledger: Ledger, name: str, side: Side) -> int | None:
    return next((each.price for each in _orders(ledger, name, side)), None)


def _orders(ledger: Ledger, name: str, side: Side) -> Iterator[Order]:
    book = ledger.index.books.get(name)
    return (e for e in (book.side(side) if book else ()) if _is_market(ledger, e.terms.member))


def _is_market(ledger: Ledger, member: str) -> bool:
    """Without simulated members, the class itself is the market."""
    return ledger.state.seed is None or ledger.state.members[member].member.simulated
