"""Facts about position reports, position limits and the register."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, Optional, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.reporting import (
    PositionHolder,
    PositionLine,
    RegisterEntry,
    ReportingDetails,
)
from hudex_engine.model.vocabulary import Purpose


class ReportingDetailsSet(Event, frozen=True):
    member: str
    details: ReportingDetails


class RegisterChanged(Event, frozen=True):
    member: str
    code: str
    # None if it was removed.
    entry: Optional[RegisterEntry]


class PositionReportDrafted(Event, frozen=True):
    member: str
    day: date
    entity: str
    due: datetime
    correctable_until: date
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]
    # The LEI or national id of each registered short code among the holders and their parents.
    identifiers: Dict[str, str] = {}
    # The member's default, if the lines were made with one.
    purpose: Optional[Purpose] = None


class PositionReportAmended(Event, frozen=True):
    """After the submission, it is a correction that is sent at once."""

    member: str
    day: date
    at: datetime
    # Empty if the exchange followed the register, or took a cancelled trade out of `drafted` too.
    by: str
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]
    drafted: Optional[Tuple[PositionLine, ...]] = None
    identifiers: Dict[str, str] = {}


class PositionReportSubmitted(Event, frozen=True):
    member: str
    day: date
    at: datetime


class PositionLimitsReviewed(Event, frozen=True):
    member: str
    # Holder, profile and maturity of each limit that is passed now.
    over: Tuple[Tuple[str, str, str], ...]
