"""Facts about a member's limits, its supervisors and its throttle."""

from __future__ import annotations

from typing import Optional, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import MemberLimit, TraderLimits


class TraderLimitsSet(Event, frozen=True):
    trader: str
    limits: TraderLimits


class MemberLimitSet(Event, frozen=True):
    member: str
    limit: MemberLimit
    # The net MW that its scope holds already. Unused if it replaces a limit of that scope.
    held: Tuple[Tuple[Contract, int], ...] = ()


class MemberLimitRemoved(Event, frozen=True):
    member: str
    limit: MemberLimit


class SupervisorsNamed(Event, frozen=True):
    member: str
    traders: Tuple[str, ...]


class MemberThrottled(Event, frozen=True):
    member: str
    messages_per_second: Optional[int]
