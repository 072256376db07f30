"""Where a key moves an order, and how far an order stands from the front."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from weakref import WeakKeyDictionary

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr


class NoPriceError(Exception):
    """Its text says why the order stays where it is."""


def quotes_of(market: hudex.Market, contract: str, side: hudex.Side) -> Sequence[hudex.Quote]:
    return (market.bids if side == "buy" else market.asks)(contract)


class Queue:
    """One side of a book, read once for all the orders that stand in it."""

    def __init__(self, market: hudex.Market, quotes: Sequence[hudex.Quote]) -> None:
        self.quotes = quotes
        self.places = {each.entry: place for place, each in enumerate(quotes, 1)}
        own = {each.entry for each in market.orders.values()}
        self.best_of_others = next((each.price for each in quotes if each.entry not in own), None)


_QUEUES: WeakKeyDictionary[hudex.Market, dict[tuple[str, hudex.Side], Queue]] = WeakKeyDictionary()


def queue_of(market: hudex.Market, order: hudex.Order) -> Queue:
    """The market gives the very same quotes until that side changes."""
    known, key = _QUEUES.setdefault(market, {}), (order.contract, order.side)
    quotes = quotes_of(market, *key)
    if key not in known or known[key].quotes is not quotes:
        known[key] = Queue(market, quotes)
    return known[key]


def other_side(side: hudex.Side) -> hudex.Side:
    return "sell" if side == "buy" else "buy"


def better(market: hudex.Market, price: Decimal, side: hudex.Side) -> Decimal:
    step = market.status.price_step
    return price + step if side == "buy" else price - step


def a_tick_up(market: hudex.Market, order: hudex.Order) -> Decimal:
    return order.price + market.status.price_step


def a_tick_down(market: hudex.Market, order: hudex.Order) -> Decimal:
    return order.price - market.status.price_step


def joining(market: hudex.Market, order: hudex.Order) -> Decimal:
    """The best price of the other members."""
    if (price := queue_of(market, order).best_of_others) is None:
        raise NoPriceError(tr("No other member has a price on this side."))
    return price


def leading(market: hudex.Market, order: hudex.Order) -> Decimal:
    """A tick ahead of the other members, but never so far that it trades."""
    price = better(market, joining(market, order), order.side)
    way = 1 if order.side == "buy" else -1
    if way * (order.price - price) >= 0:
        raise NoPriceError(tr("The order has the best price already."))
    facing = quotes_of(market, order.contract, other_side(order.side))
    if facing and way * (price - facing[0].price) >= 0:
        raise NoPriceError(tr("A tick better than the best price would trade, so it was not sent."))
    return price
