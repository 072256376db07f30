"""A round's score, its news and its refusals. Public, and also stored."""

from __future__ import annotations

from datetime import datetime
from decimal import Decimal
from typing import Literal, Optional

from msgspec import Struct

from hudex_engine.model.phrases import Phrase
from hudex_engine.wording import Wording

Job = Literal["hedger", "market_maker", "speculator"]


class RoundNews(Struct, frozen=True, kw_only=True):
    """What a round has told everyone, or one role alone."""

    at: datetime
    text: Phrase
    private: bool = False
    rising: Optional[bool] = None


class Refusal(Struct, frozen=True, kw_only=True):
    """An order that the exchange refused during a round."""

    at: datetime
    code: str
    message: str
    wording: Optional[Wording] = None


class Score(Struct, frozen=True, kw_only=True):
    """The parts of a score in EUR. They add up to it, so a cost is negative."""

    execution: Decimal
    price_moves: Decimal
    offers: Decimal
    windfall: Decimal
    risk: Decimal
    missed: Decimal
    breaches: Decimal

    @property
    def result(self) -> Decimal:
        """The money that was really made."""
        return self.execution + self.price_moves + self.offers

    @property
    def total(self) -> Decimal:
        return self.result + self.windfall + self.risk + self.missed + self.breaches


class Placing(Struct, frozen=True, kw_only=True):
    """One member's result in a round. During the round it is as if the round ended now."""

    member: str
    role: Phrase
    job: Job
    robot: bool
    place: Optional[int]
    rivals: int
    class_place: Optional[Decimal]
    score: Score
    trades: int
    refusals: int
    open_mwh: int
    done_percent: Optional[int]
