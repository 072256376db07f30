"""Facts about position reports and position limits."""

from __future__ import annotations

from datetime import date, datetime
from typing import Optional, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.reporting import PositionHolder, PositionLine, ReportingDetails


class ReportingDetailsSet(Event, frozen=True):
    member: str
    details: ReportingDetails


class PositionReportDrafted(Event, frozen=True):
    member: str
    day: date
    entity: str
    due: datetime
    correctable_until: date
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]


class PositionReportAmended(Event, frozen=True):
    """After the submission, it is a correction that is sent at once."""

    member: str
    day: date
    at: datetime
    # Empty if the exchange took a cancelled trade out. Then its own lines change too.
    by: str
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]
    drafted: Optional[Tuple[PositionLine, ...]] = None


class PositionReportSubmitted(Event, frozen=True):
    member: str
    day: date
    at: datetime


class PositionLimitsReviewed(Event, frozen=True):
    member: str
    # Holder, profile and maturity of each limit that is passed now.
    over: Tuple[Tuple[str, str, str], ...]
