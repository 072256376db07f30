"""The operator's commands on trading, the clock and the simulated market."""

from __future__ import annotations

from datetime import datetime
from decimal import Decimal
from typing import Optional

from hudex_engine.api.commands.base import Request
from hudex_engine.model.vocabulary import (
    HaltKind,
    Mood,
    Segment,
)


class HaltTrading(Request, frozen=True, kw_only=True):
    """Operator: halt one segment, product or contract, or with none given the whole market."""

    segment: Optional[Segment] = None
    product: Optional[str] = None
    contract: Optional[str] = None
    kind: HaltKind = "technical"


class ResumeTrading(Request, frozen=True, kw_only=True):
    """Operator: end the halt of exactly this scope. A suspension ends after its notice."""

    segment: Optional[Segment] = None
    product: Optional[str] = None
    contract: Optional[str] = None


class Announce(Request, frozen=True, kw_only=True):
    """Operator: send a market notice to everyone."""

    text: str


class SetTradingHours(Request, frozen=True, kw_only=True):
    """Operator: change a segment's hours, written like "08:00". Its present phase must stay."""

    segment: Segment
    opens: str
    closes: str


class SetThreshold(Request, frozen=True, kw_only=True):
    """Operator: change a threshold, named by its rulebook key. None removes an optional one."""

    key: str
    value: Optional[Decimal]


class SetSpreads(Request, frozen=True, kw_only=True):
    """Operator: allow or forbid dealing two power contracts at once."""

    on: bool


class SetClockSpeed(Request, frozen=True, kw_only=True):
    """Operator: run the clock at this multiple of real time. 0 pauses it, and ends a move."""

    speed: int


class MoveClock(Request, frozen=True, kw_only=True):
    """Operator: move the clock on, running all that falls due up to and including then."""

    to: datetime


class SkipToNextPhase(Request, frozen=True):
    """Operator: move the clock on to the next scheduled change of phase in either segment."""


class SetMood(Request, frozen=True, kw_only=True):
    """Operator: set how the simulated members behave until midnight."""

    mood: Mood


class ShockPrices(Request, frozen=True, kw_only=True):
    """Operator: move the simulated members' prices at once, and announce a headline."""

    percent: Decimal
    headline: str
    segment: Optional[Segment] = None
