"""Commands on reports and position limits."""

from __future__ import annotations

from datetime import date
from typing import Optional, Tuple

from hudex_engine.api.commands.base import Request
from hudex_engine.model.reporting import PositionHolder, PositionLine, ReportingDetails, ReportKind


class AmendPositionReport(Request, frozen=True, kw_only=True):
    """Replace the lines of the member's report. After its deadline, this sends a correction."""

    day: date
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...] = ()


class UploadPositionReport(Request, frozen=True, kw_only=True):
    """AmendPositionReport from a CSV or xlsx file. Taken or not, it gets a reply file."""

    name: str
    content: bytes


class SetReportingDetails(Request, frozen=True, kw_only=True):
    """Operator: replace what a member's reports say about it."""

    member: str
    details: ReportingDetails


class OrderReduction(Request, frozen=True, kw_only=True):
    """Operator: order a member to bring a holder back within the position limits."""

    member: str
    holder: str


class MakeReports(Request, frozen=True, kw_only=True):
    """Ask for the names of a day's files: of these kinds, or of all that the user may have.

    The operator gets every member's, or one `member`'s.
    """

    day: date
    kinds: Tuple[ReportKind, ...] = ()
    member: Optional[str] = None


class FetchReport(Request, frozen=True, kw_only=True):
    """Ask for the part from `offset` of a file that this login's last MakeReports named."""

    name: str
    offset: int = 0
