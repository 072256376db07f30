"""Plays a drill's script to its outcome."""

from __future__ import annotations

from hudex_desktop.training.drills import orders, positions, safeguards
from hudex_desktop.training.drills.attempt import Attempt, MistakeError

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
    )
}


async def play(attempt: Attempt) -> str | None:
    """The key of the learner's mistake, or None if the drill is passed."""
    await attempt.gather_members()
    try:
        await _SCRIPTS[attempt.drill.key](attempt)
    except MistakeError as mistake:
        attempt.facts.update(mistake.facts)
        return mistake.key
    return None
