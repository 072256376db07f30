"""A member's suspension is one procedure, which lasts while it has any ground (II.3.3.1)."""

from __future__ import annotations

from datetime import date, datetime

from dateutil.relativedelta import relativedelta

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.procedures.case import Case, new_case
from hudex_engine.core.state import MemberState
from hudex_engine.model.procedures import Ground
from hudex_engine.model.times import at_local
from hudex_engine.wording import joined, sentence

GROUND_WORDS: dict[Ground, str] = {
    "clearing": sentence("the clearing house's request"),
    "no_trader": sentence("having no trader"),
    "fgsz": sentence("the end of the agreement with FGSZ"),
    "sanction": sentence("a sanction"),
    "unstated": sentence("the operator's decision"),
}


def grounds_of(member: MemberState) -> tuple[Ground, ...]:
    causes = [*member.grounds.items(), ("clearing", member.collateral.suspended)]
    causes.append(("sanction" if member.suspended_as_sanction else "unstated", member.suspended))
    found = {name for name, segments in causes if set(segments) & set(member.member.segments)}
    return tuple(each for each in GROUND_WORDS if each in found)


def follow_grounds(ledger: Ledger, member: MemberState) -> None:
    """Call it after any ground has come or gone. Everyone has had a notice of that."""
    name, grounds = member.member.name, grounds_of(member)
    running = next(ledger.state.procedures.running("suspension", name), None)
    words = joined((GROUND_WORDS[each] for each in grounds), ", ")
    said = sentence("Grounds of the suspension: {grounds}.", grounds=words)
    if running and not grounds:
        said = sentence("No ground is left, so the suspension has ended.")
        Case(ledger, running).move("done", said, quiet=True)
    elif running and running.steps[-1].text != said:
        Case(ledger, running).note(said, quiet=True)
    elif grounds and not running:
        case = new_case(ledger, "suspension", name, "operator")
        due = months_after(ledger.state.day, case.rules.suspension_months)
        case.move("suspended", said, due, quiet=True)


def months_after(day: date, months: int) -> datetime:
    return at_local(day + relativedelta(months=months))
