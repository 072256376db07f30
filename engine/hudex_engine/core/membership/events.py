"""Facts about members, users and their requests."""

from __future__ import annotations

from datetime import datetime
from typing import Dict, Optional, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.members import Member, User
from hudex_engine.model.procedures import Ground
from hudex_engine.model.vocabulary import SanctionKind, Segment


class MemberChanged(Event, frozen=True):
    member: Member


class SuspensionChanged(Event, frozen=True):
    member: str
    segments: Tuple[Segment, ...]


class GroundChanged(Event, frozen=True):
    member: str
    ground: Ground
    # With none, the ground is gone.
    segments: Tuple[Segment, ...]


class UserChanged(Event, frozen=True):
    user: User


class MemberSanctioned(Event, frozen=True):
    member: str
    at: datetime
    kind: SanctionKind
    reason: str
    fine_huf: int
    # None for both.
    segment: Optional[Segment] = None


class SanctionAnnulled(Event, frozen=True):
    member: str
    at: datetime
    kind: SanctionKind
    reason: str


class RestrictionLifted(Event, frozen=True):
    member: str
    segment: Optional[Segment] = None


class UserLoggedIn(Event, frozen=True):
    user: str
    cancel_on_disconnect: bool
    # A digest of the name under which a remote client numbers its requests.
    series: str = ""


class RequestHandled(Event, frozen=True):
    """Stored with a numbered request's effects, so that it can be answered again after a crash."""

    user: str
    number: int
    order_id: int = 0
    trades: Tuple[int, ...] = ()


class OrderRefused(Event, frozen=True):
    user: str
    command: str
    code: str
    # The command's fields as text, shortened, since they have passed no check.
    fields: Dict[str, str]


class UserLoggedOut(Event, frozen=True):
    user: str
