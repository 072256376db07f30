"""Facts about a course. Prices and amounts are in cents, and MW to sell are negative."""

from __future__ import annotations

from datetime import datetime
from typing import Dict, Optional, Tuple

from hudex_engine.core.course.plan import Plan, Step
from hudex_engine.core.event import Event
from hudex_engine.model.course import Placing, Refusal, RoundNews
from hudex_engine.model.phrases import Phrase
from hudex_engine.model.vocabulary import Mood


class RoundPlanned(Event, frozen=True):
    plan: Plan
    steps: Tuple[Step, ...]
    # To go back to at its end.
    speed: int
    mood: Mood
    over_otr: Tuple[str, ...] = ()


class SlateWiped(Event, frozen=True):
    """The house takes over all that the member holds and has made, so that the sums stay zero."""

    member: str
    house: str


class RoundStepTaken(Event, frozen=True):
    pass


class RolePriced(Event, frozen=True):
    """What a role's percentages come to, at the prices of the round's start."""

    role: str
    collateral: int
    # For each MWh.
    risk_cost: int
    miss_cost: int
    quote_spread: int


class RoundLookedAt(Event, frozen=True):
    prices: Dict[str, int]
    arrived: Tuple[str, ...] = ()
    # Whether each market maker that could quote was doing so.
    quoting: Dict[str, bool] = {}


class RoundNewsTold(Event, frozen=True):
    news: RoundNews
    # Empty for every role.
    role: str = ""


class NeedArose(Event, frozen=True):
    """The member must buy this much to be hedged, from a moment when it was worth `price`."""

    member: str
    contract: str
    net: int
    price: int
    # What dealing all of it at once would have cost then, beyond that price.
    plain_cost: int


class OfferMade(Event, frozen=True, kw_only=True):
    number: int
    role: str
    at: datetime
    until: datetime
    text: Phrase
    contract: str = ""
    net: int = 0
    price: int = 0
    # What accepting the tender and hedging it at once would have made.
    plain_gain: int = 0
    loan: int = 0
    fee: int = 0


class OfferAnswered(Event, frozen=True):
    member: str
    offer: int
    at: datetime
    accepted: bool
    # A tender's price against the market's, or minus a loan's fee; and what hedging it would cost.
    margin: int = 0
    plain_cost: int = 0
    # A loan that was taken without a margin call.
    is_needless: bool = False


class RoundDealt(Event, frozen=True, kw_only=True):
    member: str
    trade: int
    at: datetime
    contract: str
    net: int
    hours: int
    price: int
    market_price: int
    half_spread: int
    # Empty for a simulated member.
    classmate: str = ""

    @property
    def edge(self) -> int:
        return self.net * self.hours * (self.market_price - self.price)


class RoundDealUndone(Event, frozen=True):
    member: str
    trade: int


class RoundOrderRefused(Event, frozen=True):
    member: str
    refusal: Refusal


class RoundRuleBroken(Event, frozen=True):
    member: str
    code: str


class RoundEnded(Event, frozen=True):
    # Stored, so that a later change of the scoring leaves old marks as they were.
    placings: Tuple[Placing, ...]
    counts: bool


class HandMoved(Event, frozen=True):
    member: str
    raised_at: Optional[datetime]
