"""Ways to find live orders quickly. All of it is rebuilt from the state after a restart."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime
from heapq import heappop, heappush

from hudex_engine.core.orders.book import Book
from hudex_engine.core.state import State
from hudex_engine.model.orders import Order


class OrderIndex:
    def __init__(self, state: State) -> None:
        self.books = {name: Book() for name in state.listings}
        self.by_member: defaultdict[str, dict[int, Order]] = defaultdict(dict)
        # Most orders share a few instants of expiry, so the heap holds instants, not orders.
        self._by_expiry: dict[datetime, dict[int, Order]] = {}
        self._expiries: list[datetime] = []
        for order in state.orders.values():
            self.add(order)
        for order in sorted(state.orders.values(), key=lambda order: order.entry):
            if order.entry:
                self.books[order.terms.contract].side(order.terms.side).add(order)

    def add(self, order: Order) -> None:
        expires_at = order.terms.expires_at
        if expires_at not in self._by_expiry:
            self._by_expiry[expires_at] = {}
            heappush(self._expiries, expires_at)
        self._by_expiry[expires_at][order.id] = order
        self.by_member[order.terms.member][order.id] = order

    def remove(self, order: Order) -> None:
        del self._by_expiry[order.terms.expires_at][order.id]
        del self.by_member[order.terms.member][order.id]

    def next_expiry(self) -> datetime | None:
        while self._expiries and not self._by_expiry[self._expiries[0]]:
            del self._by_expiry[heappop(self._expiries)]
        return self._expiries[0] if self._expiries else None

    def expiring(self, now: datetime) -> list[Order]:
        expiry = self.next_expiry()
        return list(self._by_expiry[expiry].values()) if expiry and expiry <= now else []
