"""The facts that the journal stores.

Class and field names are the file format. Add events, or fields with defaults; rename nothing.
An event happens at the time of the ClockMoved before it.
"""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, Optional, Tuple, Union

from msgspec import Struct

from engine.model.contracts import Contract
from engine.model.members import Member, Roster, TraderLimits
from engine.model.orders import Halt, Scope, Terms
from engine.model.rulebook import Rulebook
from engine.model.terms import Cause, Phase, Segment, Side


class _Event(Struct, frozen=True, tag=True, tag_field="event", omit_defaults=True):
    pass


class ExchangeCreated(_Event, frozen=True):
    at: datetime
    rules: Rulebook
    roster: Roster
    # None on an exchange without simulated members.
    seed: Optional[int]


class ClockMoved(_Event, frozen=True):
    to: datetime


class ClockSpeedSet(_Event, frozen=True):
    speed: int


class DayStarted(_Event, frozen=True):
    day: date


class PhaseChanged(_Event, frozen=True):
    segment: Segment
    phase: Phase


class ContractListed(_Event, frozen=True):
    contract: Contract


class ContractDelisted(_Event, frozen=True):
    contract: str


class SettlementPricesPublished(_Event, frozen=True):
    prices: Dict[str, int]


class RulesChanged(_Event, frozen=True):
    rules: Rulebook


class HaltSet(_Event, frozen=True):
    halt: Halt


class HaltEnded(_Event, frozen=True):
    scope: Scope


class MemberChanged(_Event, frozen=True):
    member: Member


class SuspensionChanged(_Event, frozen=True):
    member: str
    segments: Tuple[Segment, ...]


class TraderLimitsSet(_Event, frozen=True):
    trader: str
    limits: TraderLimits


class UserLoggedIn(_Event, frozen=True):
    user: str
    cancel_on_disconnect: bool


class UserLoggedOut(_Event, frozen=True):
    user: str


class NoticeSent(_Event, frozen=True):
    kind: str
    facts: Dict[str, str]
    # None for everyone.
    member: Optional[str] = None


class OtrAssessed(_Event, frozen=True):
    """A member's figures at the end of a trading day, in hundredths."""

    member: str
    segment: Segment
    day: date
    by_number: int
    by_volume: int
    breach: bool


class OrderEntered(_Event, frozen=True):
    order_id: int
    terms: Terms
    price: int
    quantity: int
    withheld: bool = False


class OrderQueued(_Event, frozen=True):
    """The order, or an iceberg's next slice, joined the back of its price level."""

    order_id: int
    entry: int
    shown: int


class OrderModified(_Event, frozen=True):
    order_id: int
    by: str
    price: int
    remaining: int
    keeps_place: bool


class OrderFirmed(_Event, frozen=True):
    order_id: int
    by: str


class OrderWithheld(_Event, frozen=True):
    order_id: int
    cause: Cause
    by: Optional[str] = None


class OrderCancelled(_Event, frozen=True):
    order_id: int
    cause: Cause
    by: Optional[str] = None


class OrderExpired(_Event, frozen=True):
    order_id: int


class TradeMade(_Event, frozen=True):
    number: int
    contract: str
    price: int
    quantity: int
    buy_order: int
    sell_order: int
    aggressor: Side


OrderEvent = Union[
    OrderEntered,
    OrderQueued,
    OrderModified,
    OrderFirmed,
    OrderWithheld,
    OrderCancelled,
    OrderExpired,
    TradeMade,
]
MarketEvent = Union[
    ClockMoved,
    ClockSpeedSet,
    DayStarted,
    PhaseChanged,
    ContractListed,
    ContractDelisted,
    SettlementPricesPublished,
    RulesChanged,
    HaltSet,
    HaltEnded,
    MemberChanged,
    SuspensionChanged,
    TraderLimitsSet,
    UserLoggedIn,
    UserLoggedOut,
    NoticeSent,
    OtrAssessed,
]
Event = Union[ExchangeCreated, OrderEvent, MarketEvent]
