"""Plays a drill's script to its outcome."""

from __future__ import annotations

from hudex_desktop.training.drills import (
    back_office,
    membership,
    orders,
    portfolio,
    positions,
    safeguards,
)
from hudex_desktop.training.drills.attempt import Attempt, MistakeError
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.marking import require_outcome
from hudex_desktop.training.drills.phrases import Filled

_SCRIPTS = {
    script.__name__: script
    for script in (
        orders.first_order,
        orders.hit_and_lift,
        orders.sweep,
        orders.keep_priority,
        orders.iceberg,
        orders.fill_and_kill,
        orders.withhold_and_firm,
        safeguards.fat_finger,
        safeguards.collar,
        safeguards.halt,
        safeguards.kill,
        safeguards.lost_connection,
        safeguards.erroneous_trade,
        positions.otr,
        positions.hedge,
        positions.cascade,
        positions.market_maker,
        portfolio.calendar_spread,
        portfolio.hedge_load,
        back_office.gas_nomination,
        back_office.margin_call,
        back_office.position_report,
        membership.admission,
    )
}


async def play(attempt: Attempt) -> list[Filled]:
    """Why the learner failed, sentence by sentence; nothing if they passed.

    Raises UnfitRulesError, or HudexError if the rules refuse a part of the scene.
    """
    await attempt.gather_members()
    try:
        require_outcome(attempt, await _SCRIPTS[attempt.drill.key.replace("-", "_")](attempt))
    except MistakeError as mistake:
        return _explained(attempt, mistake)
    return []


def _explained(attempt: Attempt, mistake: MistakeError) -> list[Filled]:
    reasons, step = [], attempt.step
    if attempt.act:
        wanted = Filled(step.wanted, attempt.facts) if step.wanted else word("waiting")
        reasons.append(word("contrast", sent=attempt.act.in_words(), wanted=wanted))
    if mistake.key:
        facts = {**attempt.facts, **mistake.facts}
        reasons.append(Filled(attempt.drill.mistake(mistake.key), facts))
    return reasons
