"""Facts about orders, and the trades that they make."""

from __future__ import annotations

from datetime import date, datetime
from typing import Optional

from hudex_engine.core.event import Event
from hudex_engine.model.orders import Terms
from hudex_engine.model.vocabulary import Cause, Segment, Side


class OrderEntered(Event, frozen=True):
    order_id: int
    terms: Terms
    price: int
    quantity: int
    withheld: bool = False


class OrderQueued(Event, frozen=True):
    """The order, or an iceberg's next slice, joined the back of its price level."""

    order_id: int
    entry: int
    shown: int


class OrderModified(Event, frozen=True):
    order_id: int
    by: str
    price: int
    remaining: int
    keeps_place: bool


class OrderFirmed(Event, frozen=True):
    order_id: int
    by: str


class OrderWithheld(Event, frozen=True):
    order_id: int
    cause: Cause
    by: Optional[str] = None


class OrderCancelled(Event, frozen=True):
    order_id: int
    cause: Cause
    by: Optional[str] = None


class OrderRescheduled(Event, frozen=True):
    """The trading hours changed, and with them the order's end."""

    order_id: int
    expires_at: datetime


class OrderExpired(Event, frozen=True):
    order_id: int


class TradeMade(Event, frozen=True):
    number: int
    contract: str
    price: int
    quantity: int
    buy_order: int
    sell_order: int
    aggressor: Side
    buy_fee: int = 0
    sell_fee: int = 0


class OtrAssessed(Event, frozen=True):
    """A member's figures at the end of a trading day, in hundredths."""

    member: str
    segment: Segment
    day: date
    by_number: int
    by_volume: int
    breach: bool
