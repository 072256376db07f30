"""Commands on the exchange's procedures."""

from __future__ import annotations

from hudex_engine.api.commands.base import Request
from hudex_engine.model.procedures import Action, Particulars, ProcedureKind


class OpenProcedure(Request, frozen=True, kw_only=True):
    """Start a procedure for the user's member. The operator names the member concerned."""

    kind: ProcedureKind
    member: str = ""
    details: Particulars = Particulars()


class AnswerProcedure(Request, frozen=True, kw_only=True):
    """Take one of the actions that DescribeProcedures lists for this procedure."""

    number: int
    action: Action
    details: Particulars = Particulars()


class AttendInbox(Request, frozen=True, kw_only=True):
    """Operator: say whether a person decides the procedures. If not, the simulation does."""

    attended: bool
