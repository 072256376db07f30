"""The drill on joining the exchange. Texts: membership.toml."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.crowd import carry_out, let_pass
from hudex_desktop.training.drills.marking import Outcome, dealt, require
from hudex_engine.model.calendar import Calendar
from hudex_engine.model.identifiers import made_up_lei
from hudex_engine.model.procedures import Paper
from hudex_engine.runtime.morning import mid_morning
from hudex_engine.simulation.members.paperwork import routine_decision

_PRODUCTS = {"power": "base_quarter", "gas": "gas_quarter"}


async def admission(attempt: Attempt) -> Outcome:
    dice, periods = attempt.dice, attempt.rules.procedures
    segment: hudex.Segment = dice.choice(("power", "gas"))
    late: Paper = dice.choice(("clearing", "fgsz" if segment == "gas" else "algorithms"))
    member = (await carry_out(attempt.trader, hudex.DescribeMembers())).members[0].member
    await carry_out(attempt.operator, hudex.SaveMember(member=replace(member, segments=())))
    lei = made_up_lei(f"{member.name}{dice.randrange(1000)}")
    details = hudex.ReportingDetails(lei=lei)
    await carry_out(
        attempt.operator, hudex.SetReportingDetails(member=member.name, details=details)
    )
    attempt.contract = attempt.pick(attempt.listed(_PRODUCTS[segment])).name
    await attempt.others.quote()
    await attempt.ask(
        segment=word(f"{segment}_segment"),
        late=word(f"{late}_paper"),
        lei=lei,
        quantity=(quantity := dice.randint(2, 5)),
        days=periods.admission_days,
        papers_days=periods.papers_days,
        extension_days=periods.papers_extension_days,
    )
    await attempt.pressed()
    application = await _application(attempt, segment, lei)
    require(late in application.missing, "not_yours_yet")
    require(application.missing == (late,), "left_out")
    await _decide(attempt, application)
    await attempt.ask()
    await attempt.pressed()
    application = await _application(attempt, segment, lei)
    require(application.stage == "review" and not application.missing, "still_missing")
    await _decide(attempt, application)
    day = Calendar(attempt.rules.segment(segment)).shift(attempt.today, 1)
    await attempt.move_to(mid_morning(attempt.rules, day))
    await attempt.others.quote(attempt.contract)
    await attempt.ask()
    order = await dealt(attempt, "buy", quantity)
    require(order.filled == quantity, "not_filled", sent=order.filled, wanted=quantity)
    return Outcome({attempt.contract: quantity})


async def _application(attempt: Attempt, segment: hudex.Segment, lei: str) -> hudex.Procedure:
    """The one that is still open. Until the button, the learner may withdraw and begin again."""
    docket = (await carry_out(attempt.operator, hudex.DescribeProcedures())).procedures
    found = [e for e in docket.procedures if e.kind == "admission" and e.turn] if docket else []
    require(found, "no_application")
    require(found[0].details.segments == (segment,), "wrong_segment")
    require(found[0].details.lei in ("", lei), "wrong_lei")
    return found[0]


async def _decide(attempt: Attempt, application: hudex.Procedure) -> None:
    """As the simulated operator of the user's own exchange would."""
    await let_pass(attempt.operator, minutes=1)
    decision = routine_decision(application)
    assert decision is not None
    await carry_out(attempt.operator, decision)
