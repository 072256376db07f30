"""One contract's firm orders, in price-time priority."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator

from hudex_engine.model.orders import Order
from hudex_engine.model.vocabulary import Side


class BookSide:
    def __init__(self, side: Side) -> None:
        # A rank is the price, negated for asks, so that on both sides the best level is last.
        self._sign = 1 if side == "buy" else -1
        self._ranks: list[int] = []
        # A plain dict gets slow to read from the front after many removals there.
        self._levels: dict[int, OrderedDict[int, Order]] = {}

    def __iter__(self) -> Iterator[Order]:
        for rank in reversed(self._ranks):
            yield from self._levels[rank].values()

    def add(self, order: Order) -> None:
        rank = order.price * self._sign
        level = self._levels.get(rank)
        if level is None:
            level = self._levels[rank] = OrderedDict()
            insort(self._ranks, rank)
        level[order.id] = order

    def remove(self, order: Order) -> None:
        rank = order.price * self._sign
        level = self._levels[rank]
        del level[order.id]
        if not level:
            del self._levels[rank]
            del self._ranks[bisect_left(self._ranks, rank)]

    def best(self) -> Order | None:
        return next(iter(self._levels[self._ranks[-1]].values())) if self._ranks else None

    def best_price(self) -> int | None:
        return self._ranks[-1] * self._sign if self._ranks else None

    def best_within(self, limit: int) -> Order | None:
        """The best order, if an incoming order with this limit price would trade with it."""
        return self.best() if self._ranks and self._ranks[-1] >= limit * self._sign else None

    def own_order_reached(self, member: str, limit: int, quantity: int) -> Order | None:
        """The member's first order that an incoming order of this size would get to."""
        for rank in reversed(self._ranks):
            if rank < limit * self._sign:
                break
            hidden = 0
            for order in self._levels[rank].values():
                if order.terms.member == member:
                    return order
                quantity -= order.shown
                hidden += order.remaining - order.shown
                if quantity <= 0:
                    return None
            # Refills join the back of their level, so they come before the next price only.
            quantity -= hidden
            if quantity <= 0:
                break
        return None


class Book:
    def __init__(self) -> None:
        self.bids = BookSide("buy")
        self.asks = BookSide("sell")

    def __iter__(self) -> Iterator[Order]:
        yield from self.bids
        yield from self.asks

    def side(self, side: Side) -> BookSide:
        return self.bids if side == "buy" else self.asks

    def facing(self, side: Side) -> BookSide:
        return self.asks if side == "buy" else self.bids
