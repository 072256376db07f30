"""What each order event does to the state. No rule is decided here."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.orders.events import (
    OrderCancelled,
    OrderEntered,
    OrderExpired,
    OrderFirmed,
    OrderModified,
    OrderQueued,
    OrderRescheduled,
    OrderWithheld,
    OtrAssessed,
    TradeMade,
)
from hudex_engine.core.orders.otr import Tally
from hudex_engine.core.state import KEPT_ENDED_ORDERS, end_interval
from hudex_engine.core.trades.apply import book_trade
from hudex_engine.errors import BrokenInvariantError
from hudex_engine.model.orders import Order, Party, Trade
from hudex_engine.model.vocabulary import Cause, OrderState


@applies(OrderEntered)
def _entered(ledger: Ledger, event: OrderEntered) -> Order:
    state, terms = ledger.state, event.terms
    order_state: OrderState = "withheld" if event.withheld else "firm"
    order = Order(event.order_id, terms, event.price, event.quantity, order_state, state.now)
    state.orders[order.id] = order
    state.last_order_id = order.id
    ledger.index.add(order)
    # A spread's second leg came in the same message as its first.
    if terms.spread in (0, order.id):
        user = state.users[terms.user]
        likeness = (terms.contract, terms.side, event.price, event.quantity)
        user.repeats = user.repeats + 1 if likeness == user.last_order else 1
        user.last_order = likeness
        _count_message(ledger, order, terms.user)
    if not event.withheld:
        _count_insert(ledger, order)
        if state.members[terms.member].limits:
            _count_in_periods(ledger, order, terms.user, event.price, event.quantity)
    return order


@applies(OrderQueued)
def _queued(ledger: Ledger, event: OrderQueued) -> Order:
    order = ledger.state.orders[event.order_id]
    book, side = ledger.index.books[order.terms.contract], order.terms.side
    if book.facing(side).best_within(order.price):
        raise BrokenInvariantError(f"order {order.id} would cross the book")
    order.entry = ledger.state.last_entry = event.entry
    order.shown = event.shown
    order.since = order.queued_at = ledger.state.now
    book.side(side).add(order)
    return order


@applies(OrderModified)
def _modified(ledger: Ledger, event: OrderModified) -> Order:
    order = ledger.state.orders[event.order_id]
    _count_message(ledger, order, event.by)
    if order.state == "firm":
        for tally in _tallies(ledger, order):
            tally.updates += 1
            tally.action_volume += order.remaining + event.remaining
        if not event.keeps_place and ledger.state.members[order.terms.member].limits:
            added = max(event.remaining - order.remaining, 0)
            _count_in_periods(ledger, order, event.by, event.price, added)
    if not event.keeps_place:
        _leave_book(ledger, order)
    elif event.remaining < order.shown:
        end_interval(ledger.state, order)
    order.price, order.remaining = event.price, event.remaining
    order.shown = min(order.shown, order.remaining)
    return order


@applies(OrderFirmed)
def _firmed(ledger: Ledger, event: OrderFirmed) -> Order:
    order = ledger.state.orders[event.order_id]
    order.state, order.cause = "firm", None
    _count_message(ledger, order, event.by)
    _count_insert(ledger, order)
    _count_in_periods(ledger, order, event.by, order.price, order.remaining)
    return order


@applies(OrderWithheld)
def _withheld(ledger: Ledger, event: OrderWithheld) -> Order:
    order = ledger.state.orders[event.order_id]
    _count_remove(ledger, order, event)
    _leave_book(ledger, order)
    order.state, order.cause = "withheld", event.cause
    return order


@applies(OrderCancelled)
def _cancelled(ledger: Ledger, event: OrderCancelled) -> Order:
    order = ledger.state.orders[event.order_id]
    _count_remove(ledger, order, event)
    return _end(ledger, order, "cancelled", event.cause)


@applies(OrderExpired)
def _expired(ledger: Ledger, event: OrderExpired) -> Order:
    return _end(ledger, ledger.state.orders[event.order_id], "expired")


@applies(OrderRescheduled)
def _rescheduled(ledger: Ledger, event: OrderRescheduled) -> Order:
    order = ledger.state.orders[event.order_id]
    ledger.index.remove(order)
    order.terms = replace(order.terms, expires_at=event.expires_at)
    ledger.index.add(order)
    return order


@applies(TradeMade)
def _traded(ledger: Ledger, event: TradeMade) -> Trade:
    state = ledger.state
    buy, sell = state.orders[event.buy_order], state.orders[event.sell_order]
    if buy.terms.member == sell.terms.member:
        raise BrokenInvariantError(f"trade {event.number} is a self-trade")
    contract = state.listings[event.contract].contract
    trade = Trade(
        event.number,
        state.now,
        event.contract,
        event.price,
        event.quantity,
        contract.hours,
        contract.segment,
        event.aggressor,
        _fill(ledger, buy, event.quantity, event.buy_fee),
        _fill(ledger, sell, event.quantity, event.sell_fee),
    )
    book_trade(state, trade)
    return trade


def _fill(ledger: Ledger, order: Order, quantity: int, fee: int) -> Party:
    if not 0 < quantity <= (order.shown if order.entry else order.remaining):
        raise BrokenInvariantError(f"order {order.id} cannot trade {quantity} MW")
    order.remaining -= quantity
    order.filled += quantity
    if order.entry:
        end_interval(ledger.state, order)
        order.shown -= quantity
        if not order.shown:
            _leave_book(ledger, order)
    for tally in _tallies(ledger, order):
        tally.trades += 1
        tally.traded_volume += quantity
    if not order.remaining:
        _end(ledger, order, "filled")
    terms, mifid = order.terms, order.terms.mifid
    who = terms.member, terms.user, terms.account
    return Party(*who, order.id, fee, mifid.client_id, mifid.purpose, terms.spread, terms.ref)


def _leave_book(ledger: Ledger, order: Order) -> None:
    if order.entry:
        end_interval(ledger.state, order)
        ledger.index.books[order.terms.contract].side(order.terms.side).remove(order)
        order.entry, order.shown, order.since = 0, 0, None


def _end(ledger: Ledger, order: Order, state: OrderState, cause: Cause | None = None) -> Order:
    _leave_book(ledger, order)
    order.state, order.cause, order.remaining = state, cause, 0
    del ledger.state.orders[order.id]
    ledger.index.remove(order)
    ended = ledger.state.members[order.terms.member].ended_orders
    ended.append(order)
    while len(ended) > KEPT_ENDED_ORDERS:
        del ended[0]
    return order


def _count_message(ledger: Ledger, order: Order, user: str) -> None:
    state = ledger.state
    state.members[order.terms.member].messages.add(state.now)
    state.users[user].messages.add(state.now)


def _count_in_periods(ledger: Ledger, order: Order, by: str, price: int, added: int) -> None:
    state, terms = ledger.state, order.terms
    for record in state.members[terms.member].limits:
        contract = state.listings[terms.contract].contract
        if record.binds(by, terms, contract):
            record.count(state.now, contract, price, added)


def _count_insert(ledger: Ledger, order: Order) -> None:
    for tally in _tallies(ledger, order):
        tally.inserts += 1
        tally.action_volume += order.remaining


def _count_remove(ledger: Ledger, order: Order, event: OrderWithheld | OrderCancelled) -> None:
    if event.cause == "trader" and event.by:
        # The trader's own limit counts these, and the member's throttle does not.
        ledger.state.users[event.by].messages.add(ledger.state.now)
    if order.state == "firm" and event.cause in ("trader", "unfilled"):
        for tally in _tallies(ledger, order):
            tally.removes += 1
            tally.action_volume += order.remaining


def _tallies(ledger: Ledger, order: Order) -> tuple[Tally, Tally]:
    member, name = ledger.state.members[order.terms.member], order.terms.contract
    segment = ledger.state.listings[name].contract.segment
    try:
        return member.segment_otr[segment], member.contract_otr[segment][name]
    except KeyError:
        tally = member.contract_otr.setdefault(segment, {})[name] = Tally()
        return member.segment_otr.setdefault(segment, Tally()), tally


@applies(OtrAssessed)
def _otr_assessed(ledger: Ledger, event: OtrAssessed) -> None:
    ledger.state.members[event.member].month_otr.append(event)
