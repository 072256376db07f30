"""What a segment's latest open phase leaves behind for its settlement prices."""

from __future__ import annotations

from collections import Counter
from datetime import datetime, timedelta
from typing import Dict, List, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.vocabulary import Side

MICROSECOND = timedelta(microseconds=1)


class RestingInterval(Struct, frozen=True, array_like=True):
    """A time in which one order stood unchanged, in microseconds after the opening."""

    start: int
    end: int
    order_id: int
    entry: int
    side: Side
    price: int
    shown: int
    member: str


class SessionTrade(Struct, frozen=True, array_like=True):
    number: int
    at: datetime
    price: int
    quantity: int


class Session(Struct):
    opened_at: datetime
    closed_at: Optional[datetime] = None
    intervals: Dict[str, List[RestingInterval]] = {}
    trades: Dict[str, List[SessionTrade]] = {}
    # The id and price of each order in the book at the opening, and how long it had stood so.
    overnight: List[Tuple[int, int, int]] = []

    def standing(self, contract: str) -> Counter[tuple[int, int]]:
        """By order and price, the microseconds that it has stood in open phases."""
        stood = Counter({(order_id, price): time for order_id, price, time in self.overnight})
        for interval in self.intervals.get(contract, ()):
            stood[interval.order_id, interval.price] += interval.end - interval.start
        return stood

    def offset(self, instant: datetime) -> int:
        return (instant - self.opened_at) // MICROSECOND
