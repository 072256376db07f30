"""One day's day-ahead prices: HUPX's hours and CEEGEX's day."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from math import exp
from random import Random
from statistics import fmean

from hudex_engine.core.settlement.spot import QUARTERS, peak_hours
from hudex_engine.model.rulebook import DeliveryRules
from hudex_engine.model.times import hours_of_day, local
from hudex_engine.model.vocabulary import Profile, Segment
from hudex_engine.simulation.scenario import MarketKind, load_scenario
from hudex_engine.simulation.world import shapes

_NOON, _EVENING, _WINTER_EVENING = 12.7, 19.5, 17.5
# Plants switch off below zero, so prices go on falling only by this share.
_BELOW_ZERO = 0.3


def surprise(random: Random, segment: Segment) -> float:
    """What the auction makes of the expected price. It is 1 on average."""
    spread = load_scenario().day_ahead.surprise[segment]
    return random.lognormvariate(-(spread**2) / 2, spread)


def power_hours(
    random: Random,
    kind: MarketKind,
    rules: DeliveryRules,
    day: date,
    expected: Mapping[Profile, float],
    real: tuple[int, ...],
) -> list[float]:
    """In cents. On average they give the expected base and peak prices.

    `real` is the imported history's mean or hours, in quarter cents, if it has the day.
    """
    if len(real) > 1:
        return [each / QUARTERS for each in real]
    figures = load_scenario().day_ahead
    chance = 0 if shapes.is_rest_day(day) else figures.spike_chance
    spike = random.expovariate(1 / figures.spike) if random.random() < chance else 0
    outcome = surprise(random, "power") * (1 + spike) / (1 + chance * figures.spike)
    base = real[0] / QUARTERS if real else expected["base"] * outcome
    shares = _shares(random, kind, day, spike)
    every = range(len(shares))
    peak = list(every[peak_hours(rules, day)])
    blocks = [(list(every), base)]
    if off_peak := [each for each in every if peak and each not in peak]:
        peak_mean = base * expected["peak"] / expected["base"]
        rest = (base * len(shares) - peak_mean * len(peak)) / len(off_peak)
        blocks = [(peak, peak_mean), (off_peak, rest)]
    prices = {}
    for hours, mean in blocks:
        usual = fmean(shares[each] for each in hours)
        prices.update({each: mean + abs(mean) * (shares[each] / usual - 1) for each in hours})
    return [prices[each] for each in every]


def _shares(random: Random, kind: MarketKind, day: date, spike: float) -> list[float]:
    """The sun presses the middle of the day down, and a spike falls on the evening."""
    figures = load_scenario().day_ahead
    season = figures.sunshine[day.month - 1]
    sun = season * (kind.rest_day_sun if shapes.is_rest_day(day) else kind.sun)
    sun *= random.uniform(0.3, 1.5)
    evening, shares = _WINTER_EVENING + (_EVENING - _WINTER_EVENING) * season, []
    for hour in (local(start).hour for start in hours_of_day(day)):
        share = figures.hours[hour] * random.gauss(1, 0.03) - sun * _bell(hour - _NOON, 2.8)
        share += (0.4 * sun + 10 * spike) * _bell(hour - evening, 1.1)
        shares.append(share if share > 0 else share * _BELOW_ZERO)
    return shares


def _bell(distance: float, width: float) -> float:
    return exp(-((distance / width) ** 2) / 2)
