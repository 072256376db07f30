"""Step 7 of a settlement price: moves prices as little as it can until all covers agree.

Only contracts that nothing covers are free; the others are the rounded mean of their parts. A
least-squares fit, stiffer for liquid contracts and far stiffer outside the limits, finds where
the free ones should go. A search in whole cents then settles the rounding exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, product
from math import inf
from typing import NamedTuple

from hudex_engine.core.settlement.covers import Cover
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import nearest

_LEAST_STIFFNESS, _MOST_STIFFNESS = 0.002, 20.0
_CAP_STIFFNESS, _QUOTE_STIFFNESS = 1e5, 1e7
_MOST_STEPS = 100


class Leeway(NamedTuple):
    """A price in cents after step 6, its quality, and how far it may move."""

    price: int
    quality: float
    cap: int
    bid: int | None
    ask: int | None

    def excess(self, price: int) -> float:
        """The cents by which a price is beyond the cap or the quotes."""
        return max(abs(distance) for _, distance in self.strains(price, 0)[1:])

    def strains(self, price: float, slack: float) -> list[tuple[float, float]]:
        """Stiffness and distance: from its own price, beyond the cap, and beyond the quotes."""
        floor = self.bid if self.bid is not None else 1 if self.price > 0 else -inf
        ceiling = inf if self.ask is None else self.ask
        low, high = self.price - self.cap, self.price + self.cap
        return [
            (min(self.quality + _LEAST_STIFFNESS, _MOST_STIFFNESS), price - self.price),
            (_CAP_STIFFNESS * (1 + 50 * min(self.quality, 1)), _beyond(price, low, high, slack)),
            (_QUOTE_STIFFNESS, _beyond(price, floor, ceiling, slack)),
        ]


def _beyond(price: float, low: float, high: float, slack: float) -> float:
    return min(price - low + slack, 0) + max(price - high - slack, 0)


def reconcile(covers: Sequence[Cover], leeway: Mapping[Contract, Leeway]) -> dict[Contract, int]:
    """Prices for one family of covers."""
    family = _Family(covers, leeway)
    unchanged = [leeway[each].price for each in family.contracts]
    if not family.disagreement(unchanged):
        return dict(zip(family.contracts, unchanged))
    return dict(zip(family.contracts, family.prices(family.polish(family.fit()))))


class _Family:
    """Contracts are numbered: the free ones first, then the wholes from short to long."""

    def __init__(self, covers: Sequence[Cover], leeway: Mapping[Contract, Leeway]) -> None:
        wholes = dict.fromkeys(cover.whole for cover in covers)
        free = dict.fromkeys(each for cover in covers for each in cover.parts if each not in wholes)
        self.contracts = [*free, *wholes]
        self._free = len(free)
        # The search grows as the power of this, so a large family gets a narrower one.
        self._most_changes = min(
            self._free, 4 if self._free <= 10 else 3 if self._free <= 15 else 2
        )
        self._leeway = [leeway[each] for each in self.contracts]
        self._hours = [each.hours for each in self.contracts]
        number = self.contracts.index
        self._covers = [(number(each.whole), list(map(number, each.parts))) for each in covers]
        self._parts: dict[int, list[int]] = {}
        for whole, parts in self._covers:
            self._parts.setdefault(whole, parts)
        # Each contract's price as shares of the free ones.
        self._shares = [{place: 1.0} for place in range(self._free)]
        for whole, parts in self._parts.items():
            self._shares.append(
                {
                    place: share * self._hours[part] / self._hours[whole]
                    for part in parts
                    for place, share in self._shares[part].items()
                }
            )

    def prices(self, free: Sequence[int]) -> list[int]:
        prices = list(free)
        for whole, parts in self._parts.items():
            prices.append(nearest(self._mean(prices, whole, parts)))
        return prices

    def disagreement(self, prices: Sequence[int]) -> float:
        means = ((self._mean(prices, whole, parts), prices[whole]) for whole, parts in self._covers)
        return sum(float(abs(mean - price)) for mean, price in means if nearest(mean) != price)

    def fit(self) -> list[int]:
        """Newton's method on the strain, which is quadratic between the limits."""
        free = [float(each.price) for each in self._leeway[: self._free]]
        for _ in range(_MOST_STEPS):
            step, before = self._newton_step(free), self._strain(free)
            while max(map(abs, step)) > 1e-4:
                trial = [price + move for price, move in zip(free, step)]
                if self._strain(trial) < before:
                    break
                step = [move / 2 for move in step]
            else:
                break
            free = trial
        return [round(price) for price in free]

    def polish(self, free: list[int]) -> list[int]:
        cost = self._cost(free)
        for _ in range(_MOST_STEPS):
            for changes in range(1, self._most_changes + 1):
                best = min((self._cost(each), each) for each in self._neighbours(free, changes))
                if best[0] < cost or not self._is_near_miss(free):
                    break
            if best[0] >= cost:
                break
            cost, free = best
        return free

    def _is_near_miss(self, free: Sequence[int]) -> bool:
        """Whether only rounding is in the way, so that a wider search is worth its time."""
        prices = self.prices(free)
        excess = sum(each.excess(price) for each, price in zip(self._leeway, prices))
        return 0 < excess <= 1 or self.disagreement(prices) > 0

    def _mean(self, prices: Sequence[int], whole: int, parts: Sequence[int]) -> Fraction:
        return Fraction(sum(prices[part] * self._hours[part] for part in parts), self._hours[whole])

    def _strains(self, free: Sequence[float]) -> Iterator[tuple[int, float, float]]:
        for place, shares in enumerate(self._shares):
            price = sum(free[each] * share for each, share in shares.items())
            # A whole's mean may lie almost half a cent outside its limits and still round inside.
            strains = self._leeway[place].strains(price, 0 if place < self._free else 0.4)
            for kind, (stiffness, distance) in enumerate(strains):
                if distance or not kind:
                    yield place, stiffness * self._hours[place], distance

    def _strain(self, free: Sequence[float]) -> float:
        return sum(stiffness * distance**2 for _, stiffness, distance in self._strains(free))

    def _newton_step(self, free: Sequence[float]) -> list[float]:
        rows = [[0.0] * (self._free + 1) for _ in free]
        for place, stiffness, distance in self._strains(free):
            for row, share in self._shares[place].items():
                rows[row][-1] -= stiffness * distance * share
                for column, other in self._shares[place].items():
                    rows[row][column] += stiffness * share * other
        return _solve(rows)

    def _cost(self, free: Sequence[int]) -> tuple[float, float, float]:
        """Disagreement comes first, then the limits, then the size of the moves."""
        prices, moved, outside = self.prices(free), 0.0, 0.0
        for leeway, price, hours in zip(self._leeway, prices, self._hours):
            own, *limits = (hours * stiff * far**2 for stiff, far in leeway.strains(price, 0))
            moved, outside = moved + own, outside + sum(limits)
        return self.disagreement(prices), outside, moved

    def _neighbours(self, free: list[int], changes: int) -> Iterator[list[int]]:
        for places in combinations(range(self._free), changes):
            for moves in product((-1, 1), repeat=changes):
                by_place = dict(zip(places, moves))
                yield [price + by_place.get(place, 0) for place, price in enumerate(free)]


def _solve(rows: list[list[float]]) -> list[float]:
    """Gauss-Jordan without pivoting, which suits a positive definite matrix of a few rows."""
    for place, pivot in enumerate(rows):
        for row in rows:
            if row is not pivot and row[place]:
                factor = row[place] / pivot[place]
                row[:] = [value - factor * other for value, other in zip(row, pivot)]
    return [row[-1] / row[place] for place, row in enumerate(rows)]
