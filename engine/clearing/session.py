"""What a segment's latest open phase leaves behind for its settlement prices."""

from __future__ import annotations

from datetime import datetime, timedelta
from typing import Dict, List, Tuple

from msgspec import Struct

from engine.model.terms import Side

MICROSECOND = timedelta(microseconds=1)


class Stint(Struct, frozen=True, array_like=True):
    """A time in which one order stood unchanged, in microseconds after the opening."""

    start: int
    end: int
    order_id: int
    entry: int
    side: Side
    price: int
    shown: int


class SessionTrade(Struct, frozen=True, array_like=True):
    number: int
    at: datetime
    price: int
    quantity: int


class Session(Struct):
    opened_at: datetime
    stints: Dict[str, List[Stint]] = {}
    trades: Dict[str, List[SessionTrade]] = {}
    # The id and price of each order that was already in the book at the opening.
    overnight: List[Tuple[int, int]] = []

    def offset(self, instant: datetime) -> int:
        return (instant - self.opened_at) // MICROSECOND
