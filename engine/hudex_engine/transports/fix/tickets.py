"""What FIX says of an order and the core does not keep: its ClOrdID, total and average price."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy

import msgspec

from hudex_engine.core.state import State
from hudex_engine.gateway.executions import Execution
from hudex_engine.model.orders import Order
from hudex_engine.store.annex import Entry
from hudex_engine.store.failures import reading
from hudex_engine.store.journal import Journal

_SHELF = "fix_orders"


class Ticket(msgspec.Struct):
    """The file format. `filled` and `value`, in cents times MW, leave out cancelled trades."""

    order: Order
    name: str
    total: int
    filled: int = 0
    value: int = 0

    @property
    def is_live(self) -> bool:
        return self.order.state in ("firm", "withheld")


class Tickets:
    """Those of live orders are in memory, and the others on disk."""

    def __init__(self, state: State, journal: Journal) -> None:
        self._state, self._journal = state, journal
        self._at_hand: dict[int, Ticket] = {}
        self._changed: set[int] = set()
        self._storing: list[int] = []

    def follow(self, member: str) -> None:
        """From now on, each of the member's executions must come to `update`."""
        for order in self._state.orders.values():
            if order.terms.member == member:
                self._at_hand[order.id] = self._stored(order.id) or self._worked_out(order)

    def find(self, member: str, order_id: int) -> Ticket | None:
        """Raises JournalError."""
        ticket = self._at_hand.get(order_id) or self._stored(order_id)
        if ticket is None:
            ended = (each for each in self._state.members[member].ended_orders)
            ticket = next((self._worked_out(each) for each in ended if each.id == order_id), None)
        return ticket if ticket and ticket.order.terms.member == member else None

    def live(self, member: str) -> Iterator[Ticket]:
        return (e for e in self._at_hand.values() if e.is_live and e.order.terms.member == member)

    def update(self, execution: Execution) -> Ticket | None:
        """None for an order that ended long before its member first used FIX."""
        order, trade, number = execution.order, execution.trade, execution.order_id
        if execution.kind == "entered" and order:
            ticket: Ticket | None = Ticket(order, order.terms.ref, order.remaining)
        else:
            ticket = self._at_hand.get(number) or self._stored(number)
        if ticket and trade:
            quantity = -trade.quantity if trade.cancelled else trade.quantity
            ticket.filled += quantity
            ticket.value += quantity * trade.price
        if ticket := ticket or self.find(execution.member, number):
            ticket.order = copy(order or ticket.order)
            if ticket.is_live:
                ticket.total = ticket.filled + ticket.order.remaining
            self._at_hand[number] = ticket
            self._changed.add(number)
        return ticket

    def take_changes(self) -> list[Entry]:
        """Those that were taken the time before are stored by now."""
        for number in self._storing:
            if number not in self._changed and not self._at_hand[number].is_live:
                del self._at_hand[number]
        self._storing, self._changed = sorted(self._changed), set()
        return [Entry(_SHELF, e, msgspec.json.encode(self._at_hand[e])) for e in self._storing]

    def _stored(self, order_id: int) -> Ticket | None:
        if not 0 < order_id <= self._state.last_order_id:
            return None
        with reading(self._journal.path):
            found = self._journal.shelf(_SHELF, order_id, order_id)
            return msgspec.json.decode(found[0][1], type=Ticket) if found else None

    def _worked_out(self, order: Order) -> Ticket:
        """For an order from before FIX. Fills that are no longer kept count at its limit."""
        kept = map(self._state.trades.__getitem__, self._state.members[order.terms.member].trades)
        own = [e for e in kept if order.id in (e.buyer.order_id, e.seller.order_id)]
        filled = order.filled - sum(each.quantity for each in own if each.cancelled)
        gain = sum(e.quantity * (e.price - order.price) for e in own if not e.cancelled)
        total = filled + order.remaining
        return Ticket(copy(order), order.terms.ref, total, filled, filled * order.price + gain)
