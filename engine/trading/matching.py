"""Price-time matching (Market Rules III.7)."""

from __future__ import annotations

from engine.model.events import OrderCancelled, OrderQueued, TradeMade
from engine.model.orders import Order
from engine.trading.ledger import Ledger


def match(ledger: Ledger, incoming: Order) -> None:
    """Trade a firm order that is not in the book, then rest or drop what is left."""
    terms = incoming.terms
    facing = ledger.index.books[terms.contract].facing(terms.side)
    while incoming.remaining and (resting := facing.best_within(incoming.price)):
        buy, sell = (incoming, resting) if terms.side == "buy" else (resting, incoming)
        quantity = min(incoming.remaining, resting.shown)
        number = ledger.state.last_trade + 1
        ledger.record(
            TradeMade(number, terms.contract, resting.price, quantity, buy.id, sell.id, terms.side)
        )
        if resting.remaining and not resting.shown:
            _queue(ledger, resting)
    if incoming.remaining and terms.type == "fill_and_kill":
        ledger.record(OrderCancelled(incoming.id, "unfilled"))
    elif incoming.remaining:
        _queue(ledger, incoming)


def _queue(ledger: Ledger, order: Order) -> None:
    shown = min(order.terms.visible or order.remaining, order.remaining)
    ledger.record(OrderQueued(order.id, ledger.state.last_entry + 1, shown))
