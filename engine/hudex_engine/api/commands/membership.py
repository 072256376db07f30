"""The operator's commands on members and users."""

from __future__ import annotations

from typing import Optional, Union

from hudex_engine.api.commands.base import Request
from hudex_engine.api.commands.orders import OrderCommand
from hudex_engine.api.commands.trades import AnswerCancellation, CancelTrade
from hudex_engine.model.members import Member, User
from hudex_engine.model.vocabulary import (
    SanctionKind,
    Segment,
)


class SaveMember(Request, frozen=True, kw_only=True):
    """Operator: admit a member, or replace the record of the one with this name."""

    member: Member


class SaveUser(Request, frozen=True, kw_only=True):
    """Operator: register a user, or replace the record of the one with this name."""

    user: User


class RegisterAlgo(Request, frozen=True, kw_only=True):
    """Operator: let a member use an algo id."""

    member: str
    algo_id: str


class SuspendMember(Request, frozen=True, kw_only=True):
    """Operator: suspend a member from one segment, or from both."""

    member: str
    segment: Optional[Segment] = None


class ReinstateMember(Request, frozen=True, kw_only=True):
    """Operator: end a member's suspension and restriction, in one segment or both."""

    member: str
    segment: Optional[Segment] = None


# The first release's server refuses `segment`, so it is sent only when it is given.
class SanctionMember(Request, frozen=True, kw_only=True, omit_defaults=True):
    """Operator: impose a sanction. ReinstateMember ends a restriction or a suspension."""

    member: str
    kind: SanctionKind
    reason: str
    fine_huf: int = 0
    # Only a restriction can be limited to a segment.
    segment: Optional[Segment] = None


class ActForMember(Request, frozen=True, kw_only=True):
    """Operator: at a member's request, send a command in one of its traders' name."""

    trader: str
    request: Union[OrderCommand, CancelTrade, AnswerCancellation]
