"""How the curve moves through one day, from a known instant.

Without a guide or a trending mood, every price is expected to stay where it is. So nothing that
has happened tells what comes next.
"""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, timedelta
from math import cos, exp, pi, sqrt
from operator import mul

from hudex_engine.core.world.events import MoodSet
from hudex_engine.model.times import ONE_DAY, at_local
from hudex_engine.model.vocabulary import PROFILES, Profile
from hudex_engine.simulation.scenario import Move, load_scenario
from hudex_engine.simulation.world.chance import Walks, dice
from hudex_engine.simulation.world.curve import Curve, Prices, Span
from hudex_engine.simulation.world.news import News

# The share of a day's variance that has passed at these hours.
_PACE = ((0, 0), (8, 0.14), (18, 0.93), (24, 1))
_LONGEST_TREND = 0.08
# Each move has a walk for power, one for gas, and one for peak load's premium.
_WALKS_A_MOVE = 3


class Course:
    def __init__(
        self,
        seed: int,
        curve: Curve,
        since: datetime,
        volatility: float,
        mood: MoodSet | None,
        drifts: Prices,
        news: list[News],
    ) -> None:
        scenario = load_scenario()
        self.curve, self.since, self.news = curve, since, news
        self._start, self.end = at_local(curve.today), at_local(curve.today + ONE_DAY)
        temper = scenario.moods[mood.mood if mood else "normal"]
        self._volatility = volatility * temper.movement
        self._mood_at = mood.at if mood else since
        self._drift = temper.drift * dice(seed, "trend", self._mood_at).choice((-1, 1))
        self._moves = list(scenario.moves.values())
        self._walks = Walks(seed, curve.today, _WALKS_A_MOVE * len(self._moves))
        self._origin = self._causes(since)
        loads = [[_load(move, curve, span) for move in self._moves] for span in curve.spans]
        self._loads = {p: self._with_drift(p, loads, drifts[p]) for p in PROFILES}
        self._after_news = {0: curve.prices}

    def at(self, instant: datetime) -> Curve:
        """It works for an earlier instant of the day too."""
        prices, after_news = {}, self._told(instant)
        for profile, causes in self._causes(instant).items():
            changes = [now - then for now, then in zip(causes, self._origin[profile])]
            prices[profile] = [
                price * exp(sum(map(mul, loads, changes)))
                for price, loads in zip(after_news[profile], self._loads[profile])
            ]
        return replace(self.curve, prices=prices)

    def _causes(self, instant: datetime) -> dict[Profile, list[float]]:
        """Where each move stands, then the share of the day that has passed, then the trend."""
        share = _passed(24 * ((instant - self._start) / (self.end - self._start)))
        walks = [self._volatility * each for each in self._walks.at(share)]
        causes: dict[Profile, list[float]] = {profile: [] for profile in PROFILES}
        for place, move in enumerate(self._moves):
            power, gas, peak = walks[_WALKS_A_MOVE * place : _WALKS_A_MOVE * (place + 1)]
            causes["base"].append(move.power * power)
            causes["peak"].append(move.power * power + move.peak * peak)
            shared = move.together
            causes["gas"].append(move.gas * (shared * power + sqrt(1 - shared**2) * gas))
        trend = self._drift * ((instant - self._mood_at) / timedelta(hours=1))
        trend = max(-_LONGEST_TREND, min(trend, _LONGEST_TREND))
        return {profile: [*each, share, trend] for profile, each in causes.items()}

    def _with_drift(
        self, profile: Profile, loads: list[list[float]], drifts: list[float]
    ) -> list[list[float]]:
        variances = [self._volatility**2 * _variance(move, profile) for move in self._moves]
        # A move up by a logarithm is larger than the same move down; half the variance evens that.
        return [
            [*row, drift - sum(map(mul, map(mul, row, row), variances)) / 2, 1]
            for row, drift in zip(loads, drifts)
        ]

    def _told(self, instant: datetime) -> Prices:
        """The known prices, with the news between their instant and this one."""
        first, last = sorted((self.since, instant))
        between = [each for each in self.news if first < each.at <= last]
        way = 1 if instant >= self.since else -1
        if way * len(between) not in self._after_news:
            curve, prices = self.curve, dict(self.curve.prices)
            for news in between:
                for profile, row in prices.items():
                    moves = (news.move(profile, curve.today, span) for span in curve.spans)
                    prices[profile] = [price * (1 + move) ** way for price, move in zip(row, moves)]
            self._after_news[way * len(between)] = prices
        return self._after_news[way * len(between)]


def _passed(hour: float) -> float:
    (start, low), (end, high) = next(pair for pair in zip(_PACE, _PACE[1:]) if hour <= pair[1][0])
    return low + (high - low) * (hour - start) / (end - start)


def _load(move: Move, curve: Curve, span: Span) -> float:
    """How much of a move falls on a delivery."""
    first, last = span
    ahead = ((first - curve.today).days + (last - curve.today).days) / 2
    load = exp(-ahead / move.reach_days) if move.reach_days else 1
    return load * cos(2 * pi * (first.month - 1) / 12) if move.seasonal else load


def _variance(move: Move, profile: Profile) -> float:
    if profile == "gas":
        return move.gas**2
    return move.power**2 + (move.peak**2 if profile == "peak" else 0)
