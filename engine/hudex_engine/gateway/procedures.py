"""Shows a member its own procedures, and the operator everyone's."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api.commands import DescribeProcedures
from hudex_engine.api.replies import Reply
from hudex_engine.core.classwork.records import has_passed_exam
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.procedures import papers
from hudex_engine.core.procedures.case import OPENINGS, RULES, moves
from hudex_engine.core.procedures.grounds import grounds_of
from hudex_engine.core.procedures.handlers import part_of
from hudex_engine.core.state import State
from hudex_engine.gateway.feed import members_seen_by
from hudex_engine.model.members import User
from hudex_engine.model.procedures import Procedure, Procedures

# Of all members together. Every open one is shown.
_MOST_ENDED = 300


def describe_procedures(ledger: Ledger, user: User, query: DescribeProcedures) -> Reply:
    state, docket = ledger.state, ledger.state.procedures
    ended = [each for each in docket.ended.values() if part_of(user, each)][-_MOST_ENDED:]
    seen = sorted([*ended, *docket.open.values()], key=lambda each: each.number)
    opener = {"operator": "operator", "trader": "member"}.get(user.role)
    members = members_seen_by(state, user)
    answer = Procedures(
        procedures=tuple(view(state, each, user) for each in seen if part_of(user, each)),
        may_open={kind: move.takes for (kind, by), move in OPENINGS.items() if by == opener},
        admitted=tuple(name for name, each in state.members.items() if each.member.segments),
        grounds={name: found for name in members if (found := grounds_of(state.members[name]))},
        examined=tuple(
            name
            for name, each in state.users.items()
            if each.user.member in members and has_passed_exam(state, name)
        ),
        attended=None if state.seed is None else docket.attended,
    )
    return Reply(status="ok", procedures=answer)


def view(state: State, procedure: Procedure, user: User) -> Procedure:
    by = part_of(user, procedure)
    possible = moves(procedure, by) if by and user.role != "back_office" else {}
    needs_papers = procedure.stage in ("review", "papers")
    details = procedure.details
    return replace(
        procedure,
        details=replace(details, account="", trader="") if by == "counterparty" else details,
        rule=RULES[procedure.kind],
        missing=papers.missing(state, procedure) if needs_papers else (),
        actions={name: move.takes for name, move in possible.items()},
    )
