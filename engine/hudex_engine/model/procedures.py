"""The exchange's procedures: a request, a deadline, a decision and a notice. All are public."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.vocabulary import Segment, Side
from hudex_engine.wording import Wording

ProcedureKind = Literal[
    "admission",
    "registration",
    "deregistration",
    "tests",
    "resignation",
    "otc",
    "suspension",
    "sanction",
    "trading_suspension",
    "slow_down",
    "liquidity",
    "information",
    "indications",
]
Action = Literal[
    "supply",
    "approve",
    "ask_papers",
    "reject",
    "extend",
    "withdraw",
    "confirm",
    "comply",
    "pay",
    "appeal",
    "annul",
    "uphold",
    "suspend",
    "lift",
    "terminate",
    "close_out",
    "close",
]
Stage = Literal[
    "review",
    "papers",
    "starting",
    "notice",
    "positions_left",
    "offered",
    "suspended",
    "expired",
    "fine",
    "appeal",
    "technical",
    "chief_executive",
    "board",
    "asked",
    "answered",
    "missed",
    "locked",
    "approved",
    "rejected",
    "withdrawn",
    "lapsed",
    "imposed",
    "annulled",
    "terminated",
    "done",
]
Actor = Literal["member", "counterparty", "operator", "clock"]
Paper = Literal[
    "licence",
    "kyc",
    "agreement",
    "clearing",
    "conformance",
    "algorithms",
    "lei",
    "fgsz",
    "hupx",
    "authorisation",
    "clean_record",
    "exam",
    "stress_test",
    "recovery_test",
    "algo_test",
]
# SuspendMember gives no ground.
Ground = Literal["clearing", "no_trader", "fgsz", "sanction", "unstated"]
Breach = Literal["otr", "positions", "overload", "reporting", "payment", "tests", "other"]
Penalty = Literal[
    "warning", "fine", "restriction", "suspension", "termination", "deregistration", "ban"
]

# Whose turn it is. A procedure at any other stage has ended.
TURNS: dict[Stage, Actor] = {
    "review": "operator",
    "papers": "member",
    "starting": "clock",
    "notice": "clock",
    "positions_left": "operator",
    "offered": "counterparty",
    "suspended": "clock",
    "expired": "operator",
    "fine": "member",
    "appeal": "operator",
    "technical": "operator",
    "chief_executive": "clock",
    "board": "operator",
    "asked": "member",
    "answered": "operator",
    "missed": "operator",
    "locked": "operator",
}


class Particulars(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """What a request or an answer says. Each takes only some of these fields."""

    text: str = ""
    segments: Tuple[Segment, ...] = ()
    day: Optional[date] = None
    trader: str = ""
    code: str = ""
    papers: Tuple[Paper, ...] = ()
    lei: str = ""
    test_run: str = ""
    algo_id: str = ""
    ground: Optional[Ground] = None
    breach: Optional[Breach] = None
    penalty: Optional[Penalty] = None
    fine_huf: int = 0
    exceptional: bool = False
    board: bool = False
    counterparty: str = ""
    holder: str = ""
    product: str = ""
    contract: str = ""
    side: Optional[Side] = None
    price: Optional[Decimal] = None
    quantity: int = 0
    account: str = ""
    rate: int = 0
    contracts: Tuple[str, ...] = ()
    prices: Dict[str, Decimal] = {}


class ProcedureStep(Struct, frozen=True, omit_defaults=True):
    """One thing that has happened in a procedure."""

    at: datetime
    by: Actor
    stage: Stage
    text: str
    wording: Optional[Wording] = None
    action: Optional[Action] = None


class Procedure(Struct, frozen=True, omit_defaults=True):
    """A matter between the exchange and a member, or between two members, with its history."""

    number: int
    kind: ProcedureKind
    member: str
    stage: Stage
    details: Particulars
    steps: Tuple[ProcedureStep, ...] = ()
    due: Optional[datetime] = None
    overdue: bool = False
    # These are not stored, but filled in for the user who asks.
    rule: str = ""
    missing: Tuple[Paper, ...] = ()
    actions: Dict[Action, Tuple[str, ...]] = {}

    @property
    def turn(self) -> Actor | None:
        """Who is to act next. None once it has ended."""
        return TURNS.get(self.stage)

    def has_had(self, action: Action) -> bool:
        return any(each.action == action for each in self.steps)


class Procedures(Struct, frozen=True, kw_only=True):
    """A user's procedures, oldest first, and what else the user may set in motion."""

    procedures: Tuple[Procedure, ...]
    may_open: Dict[ProcedureKind, Tuple[str, ...]]
    # Admissions are announced, so every member knows the others' names.
    admitted: Tuple[str, ...]
    grounds: Dict[str, Tuple[Ground, ...]]
    examined: Tuple[str, ...]
    # None on an exchange without a simulated operator.
    attended: Optional[bool]
