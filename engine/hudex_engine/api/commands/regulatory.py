"""Commands on reports, the register, position limits and SFTP keys."""

from __future__ import annotations

from datetime import date
from typing import Optional, Tuple

from hudex_engine.api.commands.base import Request
from hudex_engine.model.reporting import (
    PositionHolder,
    PositionLine,
    RegisterEntry,
    ReportingDetails,
)
from hudex_engine.model.vocabulary import ReportKind


class AmendPositionReport(Request, frozen=True, kw_only=True):
    """Replace the lines of the member's report. After its deadline, this sends a correction."""

    day: date
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...] = ()


class UploadPositionReport(Request, frozen=True, kw_only=True):
    """AmendPositionReport from a CSV, xlsx or XML file. Taken or not, it gets a reply file."""

    name: str
    content: bytes


class SetReportingDetails(Request, frozen=True, kw_only=True):
    """Operator: replace what a member's reports say about it."""

    member: str
    details: ReportingDetails


class SaveRegisterEntry(Request, frozen=True, kw_only=True):
    """Say whom one of the member's short codes stands for. Recent reports are corrected."""

    entry: RegisterEntry


class RemoveRegisterEntry(Request, frozen=True, kw_only=True):
    """Take a short code out of the member's register. The reports so far stay as they are."""

    code: str


class ChangeSftpKeys(Request, frozen=True, kw_only=True):
    """Add a public key, given as its file's text, or remove one by its fingerprint.

    The reply lists the user's keys, also if neither is given. The operator may name any user.
    """

    user: str
    add: str = ""
    remove: str = ""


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
