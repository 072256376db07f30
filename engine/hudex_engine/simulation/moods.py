"""How the operator's moods and shocks have moved a curve since its last close."""

from __future__ import annotations

from datetime import datetime, timedelta
from math import log
from random import Random

from hudex_engine.gateway.terminal import PublicMarket
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import Segment
from hudex_engine.simulation.curve import Curve
from hudex_engine.simulation.scenario import Scenario, Temper

# A trend fades out here, well inside the collars.
_LONGEST_TREND = 0.08


def temper(market: PublicMarket, scenario: Scenario) -> Temper:
    return scenario.moods[market.moods[-1].mood if market.moods else "normal"]


def shift(
    market: PublicMarket, scenario: Scenario, segment: Segment, curve: Curve
) -> tuple[float, float]:
    """The changes of the curve's level and prompt factors, as logarithms."""
    since, calendar = curve.anchored_at, market.calendar(segment)
    level = sum(
        log(1 + float(each.percent) / 100)
        for each in market.shocks
        if each.segment == segment and each.at >= since
    )
    prompt = trend = 0.0
    ends: list[datetime] = [*(each.at for each in market.moods[1:]), market.now]
    for mood, end in zip(market.moods, ends):
        start, how = (
            max(mood.at, since, calendar.opening(local_day(mood.at))),
            scenario.moods[mood.mood],
        )
        if start < end and mood.mood != "normal":
            moves = [
                after - before for before, after in zip(curve.factors(start), curve.factors(end))
            ]
            level += (how.movement - 1) * moves[0]
            prompt += (how.movement - 1) * moves[1]
            direction = Random(mood.at.isoformat()).choice((-1, 1))
            trend += direction * how.drift * ((end - start) / timedelta(hours=1))
    return level + max(-_LONGEST_TREND, min(trend, _LONGEST_TREND)), prompt
