"""Suspension of trading, and the technical halt that becomes one (Market Rules III.3, III.4)."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.halts import resume, set_halt, standing_halt, valid_scope
from hudex_engine.core.procedures.case import (
    Case,
    acts,
    lapses,
    new_case,
    opens,
    reasons,
    require,
)
from hudex_engine.model.orders import Scope
from hudex_engine.model.procedures import Particulars, Procedure
from hudex_engine.model.times import stamp
from hudex_engine.wording import sentence


def follow_halts(ledger: Ledger) -> None:
    """Call it after halts may have changed. HaltTrading's suspension has no limit, and no case."""
    running = {_scope(e): e for e in ledger.state.procedures.running("trading_suspension", "")}
    for scope, procedure in running.items():
        halt = standing_halt(ledger, scope)
        if halt is None or halt.ends_at:
            Case(ledger, procedure).move("done", sentence("Trading resumes."), quiet=True)
        elif procedure.stage == "technical" and halt.kind == "suspension":
            said = sentence("The operator has made it a suspension.")
            Case(ledger, procedure, "operator").move("board", said, quiet=True)
    for halt in ledger.state.halts:
        if halt.kind == "technical" and halt.scope not in running:
            case = _case_of(ledger, halt.scope)
            day, calendars = case.trading_day(1), ledger.catalogue.calendars.values()
            said = sentence(
                "Trading in {scope} is halted. If that is to outlast"
                " the next trading day's opening, it must be suspended.",
                scope=halt.scope.title,
            )
            case.move("technical", said, min(e.opening(day) for e in calendars), quiet=True)


def _scope(procedure: Procedure) -> Scope:
    details = procedure.details
    segment = details.segments[0] if details.segments else None
    return Scope(segment, details.product or None, details.contract or None)


def _case_of(ledger: Ledger, scope: Scope) -> Case:
    for each in ledger.state.procedures.running("trading_suspension", ""):
        if _scope(each) == scope:
            return Case(ledger, each, "operator")
    case = new_case(ledger, "trading_suspension", "", "operator")
    segments = (scope.segment,) if scope.segment else ()
    case.amend(segments=segments, product=scope.product or "", contract=scope.contract or "")
    return case


@opens(
    "trading_suspension",
    "operator",
    "Market Rules III.3",
    *("segments", "product", "contract", "board", "text"),
)
def order_suspension(case: Case, given: Particulars) -> None:
    segment = given.segments[0] if len(given.segments) == 1 else None
    scope = valid_scope(case.ledger, segment, given.product or None, given.contract or None)
    halt = standing_halt(case.ledger, scope)
    cause = sentence("Trading in {scope} is suspended already.", scope=scope.title)
    require(halt is None or halt.kind == "technical" or halt.ends_at, cause)
    suspend(_case_of(case.ledger, scope), given)


@acts(["trading_suspension"], ["technical"], "operator", "suspend", "board", "text")
def suspend(case: Case, given: Particulars) -> None:
    text, scope = reasons(given), _scope(case.procedure)
    set_halt(case.ledger, scope, "suspension")
    if given.board:
        _by_the_board(case, text)
        return
    day = case.trading_day(case.rules.chief_executive_trading_days)
    due = max(each.closing(day) for each in case.ledger.catalogue.calendars.values())
    said = sentence(
        'The chief executive suspends trading in {scope} until {until} at the latest: "{text}"',
        scope=scope.title,
        until=stamp(due),
        text=text,
    )
    case.move("chief_executive", said, due)
    case.ledger.notify("suspension_reasons", text=said)


@acts(["trading_suspension"], ["chief_executive"], "operator", "extend", "text")
def extend(case: Case, given: Particulars) -> None:
    _by_the_board(case, reasons(given))


def _by_the_board(case: Case, text: str) -> None:
    said = sentence(
        'The Board suspends trading in {scope} until further notice: "{text}"',
        scope=_scope(case.procedure).title,
        text=text,
    )
    case.move("board", said)
    case.ledger.notify("suspension_reasons", text=said)


@acts(["trading_suspension"], ["technical", "chief_executive", "board"], "operator", "lift")
def lift(case: Case, given: Particulars) -> None:
    resume(case.ledger, _scope(case.procedure))
    case.move("done", sentence("Trading resumes."))


@lapses(["trading_suspension"], "chief_executive")
def run_out(case: Case) -> None:
    resume(case.ledger, _scope(case.procedure))
    case.move("lapsed", sentence("The Board has not extended the suspension, so trading resumes."))
