"""The seeded flow that every row runs: 55% passive adds, 35% cancels, 10% crossing orders."""

from collections import defaultdict
from random import Random
from typing import NamedTuple

OPERATIONS = 200_000
USERS = 20
_MIDDLE, _TICKS, _LARGEST = 7500, 10, 10


class Operation(NamedTuple):
    """Orders are numbered from 1, as the exchange numbers them. A cancel has quantity 0."""

    id: int
    user: int
    side: str
    price: int
    quantity: int


class Flow:
    """It follows the book that it makes, so that no cancel or self-trade is ever refused."""

    def __init__(self, users=USERS, seed=1):
        self._users, self._random = users, Random(seed)
        self._levels = defaultdict(dict)
        self._entered, self._cancellable = 0, []

    @property
    def resting(self):
        return sum(map(len, self._levels.values()))

    def mixed(self, count=OPERATIONS):
        return [self._next() for _ in range(count)]

    def passive(self, count):
        return [self._add() for _ in range(count)]

    def emptying(self):
        return list(iter(self._cancel, None))

    def _next(self):
        draw = self._random.random()
        chosen = self._cancel() if draw < 0.35 else self._cross() if draw < 0.45 else None
        return chosen or self._add()

    def _add(self):
        side, away = self._random.choice([("buy", -1), ("sell", 1)])
        price = _MIDDLE + away * self._random.randint(1, _TICKS)
        self._entered += 1
        user, quantity = self._random.randrange(self._users), self._random.randint(1, _LARGEST)
        order = Operation(self._entered, user, side, price, quantity)
        self._levels[price][order.id] = order
        self._cancellable.append(order)
        return order

    def _cancel(self):
        orders = self._cancellable
        while orders:
            place = self._random.randrange(len(orders))
            orders[place], orders[-1] = orders[-1], orders[place]
            order = orders.pop()
            if self._levels[order.price].pop(order.id, None):
                return order._replace(quantity=0)
        return None

    def _cross(self):
        side, towards = self._random.choice([("buy", 1), ("sell", -1)])
        # Somebody must be left who can send it without meeting an order of their own.
        wanted = left = self._random.randint(1, min(_LARGEST, self._users - 1))
        met = set()
        for ticks in range(1, _TICKS + 1):
            level = self._levels[_MIDDLE + towards * ticks]
            while left and level:
                first = next(iter(level.values()))
                met.add(first.user)
                traded = min(left, first.quantity)
                left -= traded
                level[first.id] = first._replace(quantity=first.quantity - traded)
                if traded == first.quantity:
                    del level[first.id]
        if not met:
            return None
        while (user := self._random.randrange(self._users)) in met:
            pass
        self._entered += 1
        return Operation(self._entered, user, side, _MIDDLE + towards * _TICKS, wanted - left)
