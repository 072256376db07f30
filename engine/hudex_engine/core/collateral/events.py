"""Facts about margin, collateral and default. Amounts are in cents."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Optional, Tuple

from msgspec import Struct

from hudex_engine.core.event import Event
from hudex_engine.model.margin import InitialMargin
from hudex_engine.model.vocabulary import Segment


class Deposited(Event, frozen=True):
    member: str
    amount: int


class CollateralBooked(Event, frozen=True):
    """Every member's margin, fees and gas since the last close go into its collateral."""


class VolatilitiesSet(Event, frozen=True):
    segment: Segment
    day: date
    # In percent, by product and distance from delivery, such as "base_month/0".
    percents: Dict[str, Decimal]


class MarginFiguresSet(Event, frozen=True):
    """By contract, and by pair of contracts. None goes back to the computed figure."""

    parameters: Dict[str, Optional[int]]
    credits: Dict[str, Optional[Decimal]]


class MarginReviewed(Event, frozen=True):
    """After a day's last close."""

    member: str
    margin: InitialMargin


class Call(Struct, frozen=True):
    amount: int
    due: datetime
    missed: bool = False


class CallChanged(Event, frozen=True):
    member: str
    # None once it is met.
    call: Optional[Call]


class ClearingArranged(Event, frozen=True):
    member: str
    # Empty if it clears its own power trades.
    clearing_member: str
    excluded: bool


class ClearingSuspensionChanged(Event, frozen=True):
    member: str
    segments: Tuple[Segment, ...]


class CloseOutPlanned(Event, frozen=True):
    member: str
    # The operator in whose name the technical account trades.
    by: str
    # None when it is over.
    next_attempt: Optional[datetime]
