"""When a scenario would be played, so that the instructor can be warned of a skip of the clock."""

from __future__ import annotations

from datetime import datetime, timedelta

from hudex_desktop import client as hudex
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.course.planning import days_of_play
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.scenarios.scenario import Scenario


async def foreseen_days(
    operator: hudex.Client, scenario: Scenario, reading_seconds: int
) -> list[tuple[datetime, datetime]]:
    """Empty if the exchange would refuse the scenario. It then says why itself."""
    if not (rules := (await operator.send(hudex.DescribeRules())).rules):
        return []
    reading = timedelta(seconds=reading_seconds * scenario.speed)
    try:
        return list(days_of_play(Catalogue(rules), scenario, operator.market.clock.now, reading))
    except RefusedError:
        return []
