"""The answer to a command. These classes are public."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.api.answers import (
    CancellationTerms,
    Clearing,
    DayAhead,
    MemberRecord,
    Reporting,
    TraderRecord,
)
from hudex_engine.api.classwork import Classwork
from hudex_engine.api.course import Course, Round
from hudex_engine.api.problems import Problem
from hudex_engine.api.risk import HedgeBook, MarginReport
from hudex_engine.api.views import Contract, Fill, Order, Update
from hudex_engine.model.procedures import Procedures
from hudex_engine.model.reporting import ReportFile, SftpKey
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.settlement import Explanation


class ReplayStep(Struct, frozen=True, kw_only=True):
    """A past day's first and last instants, and the updates that lead to the time asked for."""

    start: datetime
    end: datetime
    updates: Tuple[Update, ...]


class Reply(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The answer to a command. With "warning" or "rejected", nothing has changed."""

    status: Literal["ok", "warning", "rejected"]
    problems: Tuple[Problem, ...] = ()
    order: Optional[Order] = None
    fills: Tuple[Fill, ...] = ()
    contract: Optional[Contract] = None
    cancellation: Optional[CancellationTerms] = None
    explanations: Tuple[Explanation, ...] = ()
    clearing: Optional[Clearing] = None
    members: Tuple[MemberRecord, ...] = ()
    thresholds: Dict[str, Optional[Decimal]] = {}
    history: Dict[date, Decimal] = {}
    rules: Optional[Rulebook] = None
    vendors: Tuple[TraderRecord, ...] = ()
    replay: Optional[ReplayStep] = None
    # Where the server has put a backup.
    saved_as: str = ""
    # An acceptance test's record, as HTML.
    record: str = ""
    reporting: Optional[Reporting] = None
    procedures: Optional[Procedures] = None
    file_names: Tuple[str, ...] = ()
    file: Optional[ReportFile] = None
    sftp_keys: Tuple[SftpKey, ...] = ()
    day_ahead: Optional[DayAhead] = None
    classwork: Optional[Classwork] = None
    round: Optional[Round] = None
    course: Optional[Course] = None
    margin: Optional[MarginReport] = None
    hedge_book: Optional[HedgeBook] = None

    @property
    def ok(self) -> bool:
        return self.status == "ok"

    @property
    def codes(self) -> list[str]:
        return sorted({problem.code for problem in self.problems})

    @property
    def message(self) -> str:
        return " ".join(problem.message for problem in self.problems)
