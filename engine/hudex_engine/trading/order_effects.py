"""What each order event does to the state. No rule is decided here."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from hudex_engine.errors import BrokenInvariantError
from hudex_engine.model import events
from hudex_engine.model.orders import Order, Party, Trade
from hudex_engine.model.vocabulary import Cause, OrderState
from hudex_engine.trading.order_index import OrderIndex
from hudex_engine.trading.otr import Tally
from hudex_engine.trading.state import KEPT_ENDED_ORDERS, State, end_stint
from hudex_engine.trading.trade_effects import book_trade


class OrderEffects:
    """Each effect returns the order or trade that it touched."""

    def __init__(self, state: State, index: OrderIndex) -> None:
        self._state = state
        self._index = index

    def by_event(self) -> dict[type, Callable[[Any], object]]:
        return {
            events.OrderEntered: self._entered,
            events.OrderQueued: self._queued,
            events.OrderModified: self._modified,
            events.OrderFirmed: self._firmed,
            events.OrderWithheld: self._withheld,
            events.OrderCancelled: self._cancelled,
            events.OrderExpired: self._expired,
            events.OrderRescheduled: self._rescheduled,
            events.TradeMade: self._traded,
        }

    def _entered(self, event: events.OrderEntered) -> Order:
        state, terms = self._state, event.terms
        order_state: OrderState = "withheld" if event.withheld else "firm"
        order = Order(event.order_id, terms, event.price, event.quantity, order_state, state.now)
        state.orders[order.id] = order
        state.last_order_id = order.id
        self._index.add(order)
        user = state.users[terms.user]
        likeness = (terms.contract, terms.side, event.price, event.quantity)
        user.repeats = user.repeats + 1 if likeness == user.last_order else 1
        user.last_order = likeness
        self._count_message(order, terms.user)
        if not event.withheld:
            self._count_insert(order)
        return order

    def _queued(self, event: events.OrderQueued) -> Order:
        order = self._state.orders[event.order_id]
        book, side = self._index.books[order.terms.contract], order.terms.side
        if book.facing(side).best_within(order.price):
            raise BrokenInvariantError(f"order {order.id} would cross the book")
        order.entry = self._state.last_entry = event.entry
        order.shown, order.since = event.shown, self._state.now
        book.side(side).add(order)
        return order

    def _modified(self, event: events.OrderModified) -> Order:
        order = self._state.orders[event.order_id]
        self._count_message(order, event.by)
        if order.state == "firm":
            for tally in self._tallies(order):
                tally.updates += 1
                tally.action_volume += order.remaining + event.remaining
        if not event.keeps_place:
            self._leave_book(order)
        elif event.remaining < order.shown:
            end_stint(self._state, order)
        order.price, order.remaining = event.price, event.remaining
        order.shown = min(order.shown, order.remaining)
        return order

    def _firmed(self, event: events.OrderFirmed) -> Order:
        order = self._state.orders[event.order_id]
        order.state, order.cause = "firm", None
        self._count_message(order, event.by)
        self._count_insert(order)
        return order

    def _withheld(self, event: events.OrderWithheld) -> Order:
        order = self._state.orders[event.order_id]
        self._count_remove(order, event)
        self._leave_book(order)
        order.state, order.cause = "withheld", event.cause
        return order

    def _cancelled(self, event: events.OrderCancelled) -> Order:
        order = self._state.orders[event.order_id]
        self._count_remove(order, event)
        return self._end(order, "cancelled", event.cause)

    def _expired(self, event: events.OrderExpired) -> Order:
        return self._end(self._state.orders[event.order_id], "expired")

    def _rescheduled(self, event: events.OrderRescheduled) -> Order:
        order = self._state.orders[event.order_id]
        self._index.remove(order)
        order.terms = replace(order.terms, expires_at=event.expires_at)
        self._index.add(order)
        return order

    def _traded(self, event: events.TradeMade) -> Trade:
        state = self._state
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
            self._fill(buy, event.quantity, event.buy_fee),
            self._fill(sell, event.quantity, event.sell_fee),
        )
        book_trade(state, trade)
        return trade

    def _fill(self, order: Order, quantity: int, fee: int) -> Party:
        if not 0 < quantity <= (order.shown if order.entry else order.remaining):
            raise BrokenInvariantError(f"order {order.id} cannot trade {quantity} MW")
        order.remaining -= quantity
        order.filled += quantity
        if order.entry:
            end_stint(self._state, order)
            order.shown -= quantity
            if not order.shown:
                self._leave_book(order)
        for tally in self._tallies(order):
            tally.trades += 1
            tally.traded_volume += quantity
        if not order.remaining:
            self._end(order, "filled")
        terms, mifid = order.terms, order.terms.mifid
        return Party(
            terms.member, terms.user, terms.account, order.id, fee, mifid.client_id, mifid.purpose
        )

    def _leave_book(self, order: Order) -> None:
        if order.entry:
            end_stint(self._state, order)
            self._index.books[order.terms.contract].side(order.terms.side).remove(order)
            order.entry, order.shown, order.since = 0, 0, None

    def _end(self, order: Order, state: OrderState, cause: Cause | None = None) -> Order:
        self._leave_book(order)
        order.state, order.cause, order.remaining = state, cause, 0
        del self._state.orders[order.id]
        self._index.remove(order)
        ended = self._state.members[order.terms.member].ended_orders
        ended.append(order)
        while len(ended) > KEPT_ENDED_ORDERS:
            del ended[0]
        return order

    def _count_message(self, order: Order, user: str) -> None:
        state = self._state
        state.members[order.terms.member].messages.add(state.now)
        state.users[user].messages.add(state.now)

    def _count_insert(self, order: Order) -> None:
        for tally in self._tallies(order):
            tally.inserts += 1
            tally.action_volume += order.remaining

    def _count_remove(
        self, order: Order, event: events.OrderWithheld | events.OrderCancelled
    ) -> None:
        if event.cause == "trader" and event.by:
            # The trader's own limit counts these, and the member's throttle does not.
            self._state.users[event.by].messages.add(self._state.now)
        if order.state == "firm" and event.cause in ("trader", "unfilled"):
            for tally in self._tallies(order):
                tally.removes += 1
                tally.action_volume += order.remaining

    def _tallies(self, order: Order) -> tuple[Tally, Tally]:
        member, name = self._state.members[order.terms.member], order.terms.contract
        segment = self._state.listings[name].contract.segment
        try:
            return member.segment_otr[segment], member.contract_otr[segment][name]
        except KeyError:
            tally = member.contract_otr.setdefault(segment, {})[name] = Tally()
            return member.segment_otr.setdefault(segment, Tally()), tally
