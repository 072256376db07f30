"""Answers about a course. These classes are public. resources/protocol-fields.toml has each field.

Money is in EUR, and MW to sell are negative.
"""

from __future__ import annotations

from datetime import datetime
from decimal import Decimal
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.course import Placing, Refusal, RoundNews
from hudex_engine.model.phrases import Phrase
from hudex_engine.model.vocabulary import Segment

MistakeKind = Literal[
    "dear_trade",
    "wrong_way",
    "bad_tender",
    "tender_let_go",
    "needless_loan",
    "price_loss",
    "risk",
    "left_open",
    "not_quoting",
    "breach",
]


class RoundGoal(Struct, frozen=True, kw_only=True):
    """The net MW that the task needs in one contract, and what the member holds."""

    contract: str
    wanted: int
    held: int
    miss_cost: Decimal


class RoundOffer(Struct, frozen=True, kw_only=True):
    """A customer's tender, or with `loan` a bank's offer to add to the member's collateral."""

    number: int
    at: datetime
    until: datetime
    text: Phrase
    state: Literal["open", "accepted", "refused", "lapsed"]
    contract: str = ""
    net: int = 0
    price: Optional[Decimal] = None
    loan: Optional[Decimal] = None
    fee: Optional[Decimal] = None


class RoundTask(Struct, frozen=True, kw_only=True):
    """What one member has to do in a round, and what it alone has been offered."""

    brief: Phrase
    contracts: Tuple[str, ...]
    goals: Tuple[RoundGoal, ...]
    max_position: Optional[int]
    collateral: Decimal
    risk_cost: Decimal
    miss_cost: Decimal
    breach_cost: Decimal
    quote_quantity: int
    quote_spread: Decimal
    is_quoting: bool
    offers: Tuple[RoundOffer, ...]


class RoundTrade(Struct, frozen=True, kw_only=True):
    """One member's trade in a round, beside the market's price at that moment."""

    member: str
    at: datetime
    contract: str
    net: int
    price: Decimal
    market_price: Decimal


class Mistake(Struct, frozen=True, kw_only=True):
    """Something that lowered a score, with its cost."""

    kind: MistakeKind
    cost: Decimal
    at: Optional[datetime] = None
    contract: str = ""
    net: int = 0
    code: str = ""
    count: int = 1


class Debrief(Struct, frozen=True, kw_only=True):
    """A round's prices and trades, and for one member what went wrong."""

    prices: Dict[str, Tuple[Tuple[datetime, Decimal], ...]]
    trades: Tuple[RoundTrade, ...]
    mistakes: Tuple[Mistake, ...] = ()
    plain_score: Optional[Decimal] = None


class Round(Struct, frozen=True, kw_only=True):
    """One playing of a scenario. A learner gets only their own placing, task and news."""

    number: int
    title: Phrase
    brief: Phrase
    segment: Segment
    phase: Literal["waiting", "playing", "over"]
    sessions: Tuple[Tuple[datetime, datetime], ...]
    seconds_left: int
    counts: bool
    has_debrief: bool
    placings: Tuple[Placing, ...]
    news: Tuple[RoundNews, ...] = ()
    task: Optional[RoundTask] = None
    debrief: Optional[Debrief] = None


class Participant(Struct, frozen=True, kw_only=True):
    """How one member of the class is doing. The signs of play are those of the running round."""

    member: str
    connected: bool
    hand_raised_at: Optional[datetime]
    mean_place: Optional[Decimal]
    rounds: int
    margin_percent: Optional[int]
    near_call: bool
    last_active: Optional[datetime] = None
    idle: bool = False
    off_target: bool = False
    last_refusal: Optional[Refusal] = None


class Course(Struct, frozen=True, kw_only=True):
    """Every round, oldest first and without tasks, and the class. A learner gets only their own."""

    rounds: Tuple[Round, ...]
    participants: Tuple[Participant, ...]
