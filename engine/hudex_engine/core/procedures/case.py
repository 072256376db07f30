"""The one mechanism. A procedure stands at a stage until somebody acts or its deadline passes.

Each kind registers who `opens` it, who `acts` at which stage, and what happens when it `lapses`.
Every such function checks first, and ends by moving its case on, which sends the notice.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.procedures.events import ProcedureMoved
from hudex_engine.core.procedures.records import lapses_at
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.procedures import (
    TURNS,
    Action,
    Actor,
    Particulars,
    Procedure,
    ProcedureKind,
    ProcedureStep,
    Stage,
)
from hudex_engine.model.rulebook import ProcedureRules
from hudex_engine.model.times import ONE_DAY, ONE_SECOND, at_local, stamp
from hudex_engine.wording import joined, sentence, wording_of


@dataclass
class Case:
    """A procedure in the hands of whoever is acting on it now."""

    ledger: Ledger
    procedure: Procedure
    by: Actor = "clock"
    action: Action | None = None
    user: str = ""

    @property
    def state(self) -> State:
        return self.ledger.state

    @property
    def rules(self) -> ProcedureRules:
        return self.state.rules.procedures

    @property
    def details(self) -> Particulars:
        return self.procedure.details

    @property
    def name(self) -> str:
        return self.procedure.member

    @property
    def member(self) -> MemberState:
        return self.state.members[self.name]

    def amend(self, **details: Any) -> None:
        """It is stored with the next move."""
        self.procedure = replace(self.procedure, details=replace(self.details, **details))

    def move(
        self, stage: Stage, said: str, due: datetime | None = None, *, quiet: bool = False
    ) -> None:
        """With `quiet`, another notice has told of it already."""
        if due and TURNS[stage] != "clock":
            said = joined([said, sentence("The deadline is {due}.", due=stamp(due))])
        self._record(replace(self.procedure, stage=stage, due=due, overdue=False), said, quiet)

    def note(self, said: str, *, overdue: bool = False, quiet: bool = False) -> None:
        """A step that leaves the stage and the deadline as they are."""
        overdue |= self.procedure.overdue
        self._record(replace(self.procedure, overdue=overdue), said, quiet)

    def after_days(self, days: int) -> datetime:
        """The day of the request does not count, and the last day counts whole."""
        return end_of(self.state.day + timedelta(days))

    def trading_day(self, ahead: int) -> date:
        calendars = self.ledger.catalogue.calendars.values()
        return max(each.shift(self.state.day, ahead) for each in calendars)

    def _record(self, procedure: Procedure, said: str, quiet: bool) -> None:
        ledger, docket = self.ledger, self.state.procedures
        number = procedure.number or docket.last_number + 1
        step = ProcedureStep(
            self.state.now, self.by, procedure.stage, str(said), wording_of(said), self.action
        )
        ledger.record(ProcedureMoved(replace(procedure, number=number, steps=()), step))
        self.procedure = docket.open.get(number) or docket.ended[number]
        if quiet:
            return
        parties = {"member": procedure.member, "counterparty": procedure.details.counterparty}
        told = [name for party, name in parties.items() if name and party != self.by]
        for name in told:
            ledger.notify("procedure", name, number=str(number), text=said)
        if procedure.turn == "operator" and self.by != "operator":
            if procedure.member:
                said = joined([procedure.member, said], ": ")
            ledger.notify_operator("inbox", number=str(number), text=said)


class Move(NamedTuple):
    carry_out: Callable[[Case, Particulars], None]
    # The fields of Particulars that it reads. A refusal meets any other.
    takes: tuple[str, ...]
    # Whether it is still possible, where the stage alone does not tell.
    when: Callable[[Procedure], bool] | None = None


_Act = TypeVar("_Act", bound="Callable[[Case, Particulars], None]")
_Lapse = TypeVar("_Lapse", bound="Callable[[Case], None]")

RULES: dict[ProcedureKind, str] = {}
OPENINGS: dict[tuple[ProcedureKind, Actor], Move] = {}
_ACTS: dict[tuple[ProcedureKind, Stage, Actor], dict[Action, Move]] = {}
_LAPSES: dict[tuple[ProcedureKind, Stage], Callable[[Case], None]] = {}


def opens(kind: ProcedureKind, by: Actor, rule: str, *takes: str) -> Callable[[_Act], _Act]:
    def register(carry_out: _Act) -> _Act:
        RULES[kind], OPENINGS[kind, by] = rule, Move(carry_out, takes)
        return carry_out

    return register


def acts(
    kinds: list[ProcedureKind],
    stages: list[Stage],
    by: Actor,
    action: Action,
    *takes: str,
    when: Callable[[Procedure], bool] | None = None,
) -> Callable[[_Act], _Act]:
    def register(carry_out: _Act) -> _Act:
        for kind in kinds:
            for stage in stages:
                _ACTS.setdefault((kind, stage, by), {})[action] = Move(carry_out, takes, when)
        return carry_out

    return register


def lapses(kinds: list[ProcedureKind], stage: Stage) -> Callable[[_Lapse], _Lapse]:
    def register(carry_out: _Lapse) -> _Lapse:
        _LAPSES.update({(kind, stage): carry_out for kind in kinds})
        return carry_out

    return register


def new_case(ledger: Ledger, kind: ProcedureKind, member: str, by: Actor) -> Case:
    """It gets its number and its stage from its first move."""
    return Case(ledger, Procedure(0, kind, member, "done", Particulars()), by)


def moves(procedure: Procedure, by: Actor) -> dict[Action, Move]:
    known = _ACTS.get((procedure.kind, procedure.stage, by), {})
    return {name: each for name, each in known.items() if not each.when or each.when(procedure)}


def run_due(ledger: Ledger) -> None:
    docket = ledger.state.procedures
    for number in list(docket.open):
        # One lapse can end another procedure.
        procedure = docket.open.get(number)
        if procedure and (at := lapses_at(procedure)) and at <= ledger.state.now:
            lapse = _LAPSES.get((procedure.kind, procedure.stage), _overdue)
            lapse(Case(ledger, procedure))


def _overdue(case: Case) -> None:
    """The rules never take the exchange's silence for a decision."""
    case.note(sentence("The deadline has passed, and HUDEX has yet to decide."), overdue=True)


def end_of(day: date) -> datetime:
    return at_local(day + ONE_DAY) - ONE_SECOND


def require(holds: object, cause: str, blames: str = "") -> None:
    if not holds:
        raise RefusedError("procedure", blames=blames, cause=cause)


def reasons(given: Particulars) -> str:
    require(given.text, sentence("Give the reasons."), "text")
    return given.text
