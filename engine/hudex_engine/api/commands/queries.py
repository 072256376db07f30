"""Commands that change nothing."""

from __future__ import annotations

from decimal import Decimal
from typing import Dict, Optional, Tuple, Union

from hudex_engine.api.commands.base import Request
from hudex_engine.api.commands.orders import SubmitOrder
from hudex_engine.model.vocabulary import Segment


class DescribeContract(Request, frozen=True, kw_only=True):
    """Ask for the size and expiry of any contract, listed or not."""

    contract: str


class DescribeCancellation(Request, frozen=True, kw_only=True):
    """Ask what a request to cancel this trade would lead to now."""

    trade: int


class ExplainSettlement(Request, frozen=True, kw_only=True):
    """Ask how the latest settlement prices came about: all, or one contract's with its inputs.

    With `waiting`, the operator gets those that wait for approval.
    """

    contract: Optional[str] = None
    waiting: bool = False


class DescribeDayAhead(Request, frozen=True, kw_only=True):
    """Ask for the day-ahead prices of a contract's delivery so far, or else of the last month."""

    contract: Optional[str] = None


class DescribeClearing(Request, frozen=True, kw_only=True):
    """Ask for the member's statements, deliveries and nominations. The operator names a member."""

    member: Optional[str] = None


class DescribeMargin(Request, frozen=True, kw_only=True):
    """Ask how the member's initial margin and collateral add up. The operator names a member.

    With `orders`, one or a spread's two, also what the margin would be if they filled. Nothing is
    entered. One may stand for a change to the order that it `replaces`.
    """

    member: Optional[str] = None
    orders: Tuple[SubmitOrder, ...] = ()
    replaces: Optional[int] = None


class DescribeHedgeBook(Request, frozen=True, kw_only=True):
    """Ask for the member's hedge book, valued after each segment's prices move by a percentage."""

    moves: Dict[Segment, Decimal] = {}


class DescribeMembers(Request, frozen=True):
    """Ask for the user's member and its traders. The operator gets all members."""


class DescribeProcedures(Request, frozen=True):
    """Ask for the member's procedures and what can be done in each. The operator gets all."""


class DescribeReporting(Request, frozen=True, kw_only=True):
    """Ask for the member's latest position reports, and its use of the position limits.

    The operator names a member, or gets every member's use of the limits and no reports.
    """

    member: Optional[str] = None


class DescribeThresholds(Request, frozen=True):
    """Ask for every threshold that SetThreshold can change, by its key."""


class DescribeRules(Request, frozen=True):
    """Ask for the rulebook in force."""


class Ping(Request, frozen=True):
    """Ask nothing. All that happened before it has arrived when the reply comes."""


Query = Union[
    DescribeContract,
    DescribeCancellation,
    ExplainSettlement,
    DescribeDayAhead,
    DescribeClearing,
    DescribeMargin,
    DescribeHedgeBook,
    DescribeMembers,
    DescribeProcedures,
    DescribeReporting,
    DescribeThresholds,
    DescribeRules,
    Ping,
]
