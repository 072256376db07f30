"""The operator's decisions on a member's suspension (Market Rules II.3.3)."""

from __future__ import annotations

from hudex_engine.core.membership.suspension import lift_suspension, set_ground, traders_of
from hudex_engine.core.procedures.case import Case, acts, lapses, opens, reasons, require
from hudex_engine.core.procedures.grounds import GROUND_WORDS, grounds_of, months_after
from hudex_engine.core.procedures.leaving import end_membership
from hudex_engine.model.procedures import Particulars
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import SEGMENTS
from hudex_engine.wording import sentence


@opens("suspension", "operator", "Market Rules II.3.3.1", "ground", "segments", "text")
def suspend(case: Case, given: Particulars) -> None:
    ground, held = given.ground, case.member.member.segments
    cause = sentence(
        "Choose the clearing house's request, having no trader, or the FGSZ agreement."
    )
    require(ground in ("clearing", "no_trader", "fgsz"), cause, "ground")
    assert ground is not None
    segments = ("gas",) if ground == "fgsz" else given.segments or SEGMENTS
    cause = sentence("The member is not admitted to that segment.")
    require(set(segments) & set(held), cause, "segments")
    cause = sentence("The member has a registered trader.")
    require(ground != "no_trader" or not traders_of(case.state, case.name), cause, "ground")
    said = sentence(
        'Suspended because of {ground}: "{text}"', ground=GROUND_WORDS[ground], text=reasons(given)
    )
    covered = {*segments, *case.member.grounds.get(ground, ())}
    set_ground(case.ledger, case.member, ground, tuple(e for e in held if e in covered))
    case.procedure = next(case.state.procedures.running("suspension", case.name))
    case.note(said)


@acts(["suspension"], ["suspended", "expired"], "operator", "lift", "ground")
def lift(case: Case, given: Particulars) -> None:
    ground, member = given.ground, case.member
    require(ground in grounds_of(member), sentence("Choose a ground that still stands."), "ground")
    if ground in ("sanction", "unstated"):
        lift_suspension(case.ledger, member, SEGMENTS)
        return
    is_lifted_by_hand = ground in member.grounds and ground != "no_trader"
    cause = sentence("This ground ends by itself, as soon as its cause is gone.")
    require(is_lifted_by_hand, cause, "ground")
    assert ground is not None
    set_ground(case.ledger, member, ground, ())


@lapses(["suspension"], "suspended")
def expire(case: Case) -> None:
    said = sentence(
        "The period of the suspension is over, and a ground remains."
        " HUDEX may now terminate the membership."
    )
    case.amend(day=case.state.day)
    case.move("expired", said)


@acts(
    ["suspension"],
    ["suspended", "expired"],
    "operator",
    "extend",
    when=lambda each: not each.has_had("extend"),
)
def extend(case: Case, given: Particulars) -> None:
    """It runs on from the end of the first period, however late the decision comes."""
    ended = local_day(case.procedure.due) if case.procedure.due else case.details.day
    assert ended is not None
    due = months_after(ended, case.rules.suspension_extension_months)
    require(due > case.state.now, sentence("Even the extended period is over."))
    case.move(
        "suspended", sentence("The suspension is extended until {day}.", day=local_day(due)), due
    )


@acts(["suspension"], ["expired"], "operator", "terminate", "text")
def terminate(case: Case, given: Particulars) -> None:
    member = case.member
    require(not member.member.simulated, sentence("A simulated member cannot leave."))
    case.move("terminated", sentence('The membership is terminated: "{text}"', text=reasons(given)))
    end_membership(case.ledger, member, member.suspended_in)
