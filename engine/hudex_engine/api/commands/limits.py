"""Limits on one member's orders: its own, and the operator's throttle."""

from __future__ import annotations

from typing import Optional, Tuple

from hudex_engine.api.commands.base import Request
from hudex_engine.model.members import MemberLimit


class SetMemberLimit(Request, frozen=True, kw_only=True):
    """Replace the member's limit of this trader, client and product. No figures removes it."""

    limit: MemberLimit


class NameSupervisors(Request, frozen=True, kw_only=True):
    """From now on only these traders may set the member's limits, and name their successors."""

    traders: Tuple[str, ...]


class ThrottleMember(Request, frozen=True, kw_only=True):
    """Operator: give one member a lower throttle than the market's, or lift it."""

    member: str
    messages_per_second: Optional[int] = None
