"""Price-time matching (Market Rules III.7)."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.orders.events import OrderCancelled, OrderQueued, TradeMade
from hudex_engine.model.orders import Order
from hudex_engine.model.prices import fee


def match(ledger: Ledger, incoming: Order) -> None:
    """Trade a firm order that is not in the book, then rest or drop what is left."""
    terms = incoming.terms
    facing = ledger.index.books[terms.contract].facing(terms.side)
    while incoming.remaining and (resting := facing.best_within(incoming.price)):
        trade(ledger, incoming, resting, min(incoming.remaining, resting.shown))
    if incoming.remaining and terms.type == "fill_and_kill":
        ledger.record(OrderCancelled(incoming.id, "unfilled"))
    elif incoming.remaining:
        _queue(ledger, incoming)


def trade(ledger: Ledger, incoming: Order, resting: Order, quantity: int) -> None:
    state, terms = ledger.state, incoming.terms
    contract = state.listings[terms.contract].contract
    rules, energy = state.rules.products[contract.product], quantity * contract.hours
    sides = (
        (incoming.id, fee(rules.aggressor_fee, energy)),
        (resting.id, fee(rules.initiator_fee, energy)),
    )
    (buy, buy_fee), (sell, sell_fee) = sides if terms.side == "buy" else sides[::-1]
    deal = (state.last_trade + 1, terms.contract, resting.price, quantity)
    ledger.record(TradeMade(*deal, buy, sell, terms.side, buy_fee, sell_fee))
    if resting.remaining and not resting.shown:
        _queue(ledger, resting)


def _queue(ledger: Ledger, order: Order) -> None:
    visible = order.terms.visible
    shown = min(visible, order.remaining) if visible else order.remaining
    ledger.record(OrderQueued(order.id, ledger.state.last_entry + 1, shown))
