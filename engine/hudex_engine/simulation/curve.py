"""The simulated members' view of fair prices for one segment.

Every contract is priced as the hour-weighted mean of the same days and months, so overlapping
contracts agree. These are model values in floating point; they become cents before any order.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import lru_cache
from statistics import fmean
from typing import Tuple

from hudex_engine.model import periods
from hudex_engine.model.contracts import Contract, days_of, delivery_hours
from hudex_engine.model.rulebook import DeliveryRules, Rulebook
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import Profile, Segment
from hudex_engine.simulation.noise import wander
from hudex_engine.simulation.scenario import Shape

# A profile with the first and last day of a single day or a whole month.
_Piece = Tuple[Profile, date, date]
# Prompt prices move more than the level; the excess halves about every 100 days of maturity.
_PROMPT_DAYS = 150
# A settlement price bends the curve only if this share of its hours is not priced already.
_LEAST_FREE_SHARE = 0.2
_PEAK_PULL = 0.2


class Curve:
    """Fitted to the settlement prices as of `anchored_at`. Its wandering is nil at `level_at`."""

    def __init__(
        self,
        name: str,
        segment: Segment,
        shape: Shape,
        rules: Rulebook,
        contracts: list[Contract],
        settlement: Mapping[str, int],
        anchored_at: datetime,
        level_at: datetime,
    ) -> None:
        self._name, self._shape, self._today = name, shape, local_day(anchored_at)
        self.anchored_at = anchored_at
        self._at_anchor = self.factors(level_at)
        short = [each.last_day for each in contracts if _is_short(each)]
        daily_until = periods.last_day("month", max(short, default=self._today).replace(day=1))
        self._pieces = {each.name: _split(each, rules.delivery, daily_until) for each in contracts}
        band = rules.segment(segment)
        level = 100 * float(band.sane_low) + 100 * shape.level * float(
            band.sane_high - band.sane_low
        )
        self._prices = {
            piece: level * self._usual(piece) for each in self._pieces.values() for piece in each
        }
        self._fit([each for each in contracts if settlement.get(each.name, 0) > 0], settlement)
        self._mend_peak()
        self._promptness = {
            piece: math.exp(-max((piece[1] - self._today).days, 0) / _PROMPT_DAYS)
            for piece in self._prices
        }

    def prices(self, now: datetime, extra_level: float, extra_prompt: float) -> dict[str, float]:
        """Cents by contract. The extras are relative moves from trading and from the operator."""
        level, prompt = (a - b for a, b in zip(self.factors(now), self._at_anchor))
        level, prompt = level + extra_level, prompt + extra_prompt
        moved = {
            piece: price * math.exp(level + prompt * self._promptness[piece])
            for piece, price in self._prices.items()
        }
        return {name: _mean(pieces, moved) for name, pieces in self._pieces.items()}

    def factors(self, instant: datetime) -> tuple[float, float]:
        common = wander(self._name.partition("/")[0], instant)
        level = 0.5 * common + 0.4 * wander(self._name, instant)
        prompt = 0.9 * wander(f"{self._name}/prompt", instant)
        return level * self._shape.volatility, prompt * self._shape.volatility

    def _usual(self, piece: _Piece) -> float:
        profile, first, last = piece
        shape = self._shape
        share: float = shape.months[first.month - 1]
        share *= math.pow(shape.yearly_change, (first - self._today).days / 365)
        if profile == "peak":
            return share * shape.peak_ratio[first.month - 1]
        return share * shape.weekdays[first.weekday()] if first == last else share

    def _mend_peak(self) -> None:
        """Thin peak contracts settle loosely, and over months would drift below base load."""
        base: defaultdict[date, list[float]] = defaultdict(list)
        for (profile, first, _), price in self._prices.items():
            if profile == "base":
                base[first.replace(day=1)].append(price)
        for piece, price in self._prices.items():
            if piece[0] == "peak" and piece[1] in base:
                usual = fmean(base[piece[1]]) * self._shape.peak_ratio[piece[1].month - 1]
                self._prices[piece] += _PEAK_PULL * (usual - price)

    def _fit(self, priced: list[Contract], settlement: Mapping[str, int]) -> None:
        """Each piece starts at its nearest contract's level. Then each contract sets the pieces
        that none before it has set: the short ones first, and the others as their delivery ends,
        so that a winter leaves its first quarter to the year that ends with it.
        """
        prices = self._prices
        ratios = {
            each: settlement[each.name] / _mean(self._pieces[each.name], prices) for each in priced
        }
        shortest_first = sorted(priced, key=lambda each: each.last_day - each.first_day)
        by_profile: defaultdict[Profile, list[Contract]] = defaultdict(list)
        for contract in shortest_first:
            by_profile[contract.profile].append(contract)
        for piece in prices if priced else ():
            prices[piece] *= ratios[_nearest(piece, by_profile[piece[0]] or shortest_first)]
        fixed: set[_Piece] = set()
        in_turn = sorted(shortest_first, key=lambda c: date.min if _is_short(c) else c.last_day)
        for contract in in_turn:
            pieces = self._pieces[contract.name]
            free = {piece: share for piece, share in pieces.items() if piece not in fixed}
            if sum(free.values()) >= _LEAST_FREE_SHARE:
                missing = settlement[contract.name] - _mean(pieces, prices)
                scale = max(1 + missing / _mean(free, prices), 0.2)
                for piece in free:
                    prices[piece] *= scale
            fixed.update(free)


def _nearest(piece: _Piece, contracts: list[Contract]) -> Contract:
    """The first that overlaps the piece, or else the closest in time."""
    _, first, last = piece
    for each in contracts:
        if each.first_day <= last and first <= each.last_day:
            return each
    return min(contracts, key=lambda each: max(each.first_day - last, first - each.last_day))


def _is_short(contract: Contract) -> bool:
    return contract.period in ("day", "weekend", "week", "bom")


def _mean(shares: Mapping[_Piece, float], prices: Mapping[_Piece, float]) -> float:
    return sum(share * prices[piece] for piece, share in shares.items())


@lru_cache(maxsize=512)
def _split(contract: Contract, rules: DeliveryRules, daily_until: date) -> Mapping[_Piece, float]:
    """Each piece of the contract, with its share of the hours."""
    profile, first = contract.profile, contract.first_day
    spans = []
    if profile != "peak" and first <= daily_until:
        spans = [(day, day) for day in days_of(first, min(contract.last_day, daily_until))]
        first = daily_until + timedelta(days=1)
    while first <= contract.last_day:
        spans.append((first, periods.last_day("month", first)))
        first = periods.add_months(first, 1)
    return {
        (profile, *span): delivery_hours(rules, profile, *span) / contract.hours for span in spans
    }
