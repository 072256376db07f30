"""Commands of a course: rounds of class scenarios, and what learners and the instructor say."""

from __future__ import annotations

from typing import Dict, Optional

from hudex_engine.api.commands.base import Request


class StartRound(Request, frozen=True, kw_only=True):
    """Operator: play a scenario. The members lose their orders, positions and hedge books."""

    scenario: str
    members: Dict[str, str]
    robots: bool = False
    reading_seconds: int = 0


class EndRound(Request, frozen=True, kw_only=True):
    """Operator: end the round before its time."""

    counts: bool = True


class AnswerOffer(Request, frozen=True, kw_only=True):
    """Accept or refuse a customer's tender, or a bank's loan, in the round that is being played."""

    offer: int
    accept: bool


class SetHand(Request, frozen=True, kw_only=True):
    """Raise or lower the member's hand, for the instructor to see."""

    raised: bool


class LowerHand(Request, frozen=True, kw_only=True):
    """Operator: lower a member's hand."""

    member: str


class SendMessage(Request, frozen=True, kw_only=True):
    """Operator: send one member a private message. It lowers that member's hand."""

    member: str
    text: str


class DescribeRound(Request, frozen=True, kw_only=True):
    """Ask for a round with one's own task and score. The operator gets everyone's score."""

    number: Optional[int] = None
    member: Optional[str] = None
    debrief: bool = False


class DescribeCourse(Request, frozen=True, kw_only=True):
    """Ask for one's own results in every round. The operator gets those of the whole class."""

    rounds: bool = True
