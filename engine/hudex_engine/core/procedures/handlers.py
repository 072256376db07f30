"""Hands each request or answer to its kind of procedure."""

from __future__ import annotations

from datetime import timedelta

from msgspec.structs import asdict, replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.handlers import supervisors
from hudex_engine.core.lookups import LONGEST_TEXT, member_asked_about, valid_sentence
from hudex_engine.core.procedures import (  # noqa: F401 (they register)
    applications,
    demands,
    halts,
    leaving,
    otc,
    sanctions,
    suspension,
)
from hudex_engine.core.procedures.case import OPENINGS, RULES, Case, Move, moves, new_case, require
from hudex_engine.core.procedures.events import InboxAttended
from hudex_engine.core.procedures.records import MOST_OPEN
from hudex_engine.model.members import User
from hudex_engine.model.procedures import Actor, Particulars, Procedure, ProcedureKind
from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.wording import sentence

# These concern the whole market.
WITHOUT_MEMBER = ("trading_suspension", "indications")
_FURTHEST = timedelta(days=366)
_MOST_CONTRACTS = 50
_NOTHING = asdict(Particulars())


def part_of(user: User, procedure: Procedure) -> Actor | None:
    """None for a user who may not even know of it."""
    if user.role == "operator":
        return "operator"
    if user.member and user.member == procedure.member:
        return "member"
    return "counterparty" if user.member and user.member == procedure.details.counterparty else None


@handles(commands.OpenProcedure, "trader", "operator")
def open_procedure(ledger: Ledger, user: User, command: commands.OpenProcedure) -> None:
    kind, name = command.kind, command.member
    by: Actor = "operator" if user.role == "operator" else "member"
    if (kind, by) not in OPENINGS:
        who = sentence("traders") if by == "operator" else sentence("the operator")
        raise RefusedError("not_permitted", user=user.name, who=who)
    if kind in WITHOUT_MEMBER:
        require(not name, sentence("This request takes no {field}.", field="member"), "member")
    else:
        require(name or user.member, sentence("Choose a member."), "member")
        name = member_asked_about(ledger, user, name).member.name
    require(
        len(list(ledger.state.procedures.running(kind, name))) < MOST_OPEN,
        sentence("At most {most} procedures of one kind can be open at once.", most=MOST_OPEN),
    )
    _check_supervisor(ledger, user, kind, command.details.trader)
    case = new_case(ledger, kind, name, by)
    case.user = user.name
    _carry_out(case, OPENINGS[kind, by], command.details)


@handles(commands.AnswerProcedure, "trader", "operator")
def answer_procedure(ledger: Ledger, user: User, command: commands.AnswerProcedure) -> None:
    procedure = ledger.state.procedures.find(command.number)
    if procedure is None or (by := part_of(user, procedure)) is None:
        raise RefusedError("unknown_procedure", number=str(command.number))
    if (move := moves(procedure, by).get(command.action)) is None:
        raise RefusedError("not_your_turn", number=str(procedure.number))
    _carry_out(Case(ledger, procedure, by, command.action, user.name), move, command.details)


@handles(commands.AttendInbox, "operator")
def attend(ledger: Ledger, user: User, command: commands.AttendInbox) -> None:
    ledger.record(InboxAttended(command.attended))


def _check_supervisor(ledger: Ledger, user: User, kind: ProcedureKind, trader: str) -> None:
    """Or a trader could shed a limit, with a new login or by removing whoever set it."""
    is_own = kind == "deregistration" and trader == user.name
    if kind in ("registration", "deregistration", "resignation") and not is_own:
        names = supervisors(ledger.state, user.member)
        cause = sentence("Only a supervisor can ask for this: {names}.", names=", ".join(names))
        require(not names or user.name in names, cause)


def _carry_out(case: Case, move: Move, given: Particulars) -> None:
    try:
        move.carry_out(case, _tidied(case, move, given))
    except RefusedError as error:
        error.problem = replace(
            error.problem, rule=error.problem.rule or RULES[case.procedure.kind]
        )
        raise


def _tidied(case: Case, move: Move, given: Particulars) -> Particulars:
    """The checks that every kind needs. A kind checks whatever else it stores."""
    for field, value in asdict(given).items():
        is_given = value is not None if _NOTHING[field] is None else bool(value)
        cause = sentence("This request takes no {field}.", field=field)
        require(field in move.takes or not is_given, cause, field)
        if isinstance(value, str) and field != "text":
            cause = sentence("Write at most {most} printable characters.", most=LONGEST_TEXT)
            require(len(value) <= LONGEST_TEXT and value.isprintable(), cause, field)
    first, last = case.state.day, case.state.day + _FURTHEST
    cause = sentence("Choose a day from {first} to {last}.", first=first, last=last)
    require(first <= (given.day or first) <= last, cause, "day")
    cause = sentence("Name at most {most} contracts.", most=_MOST_CONTRACTS)
    require(max(len(given.contracts), len(given.prices)) <= _MOST_CONTRACTS, cause)
    return replace(
        given,
        text=valid_sentence(given.text) if given.text.strip() else "",
        segments=tuple(each for each in SEGMENTS if each in given.segments),
        papers=tuple(dict.fromkeys(given.papers)),
    )
