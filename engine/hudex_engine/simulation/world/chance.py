"""Chance as a function of the seed and the time, so that it is the same however the clock runs."""

from __future__ import annotations

from datetime import date
from functools import lru_cache
from math import exp, sqrt
from random import Random

# A day is halved this often, which leaves steps of a few seconds.
_HALVINGS = 13
# How much of a day's unrest is left on the next, and the spread of its logarithm.
_LINGERING, _UNREST = 0.94, 0.25
_REMEMBERED_DAYS = 60


def dice(seed: int, *purpose: object) -> Random:
    return Random("/".join(map(str, (seed, *purpose))))


class Walks:
    """Independent random walks through one day, each with a variance of 1 at its end.

    The end is drawn first, then each middle between two known points (Lévy's construction).
    """

    def __init__(self, seed: int, day: date, count: int) -> None:
        self._seed, self._day, self._count = seed, day, count
        self._points = {0.0: [0.0] * count, 1.0: self._draw(1.0)}

    def at(self, share: float) -> list[float]:
        """Where they stand after this share of the day's variance."""
        known, start, end = self._points, 0.0, 1.0
        # Only the points on the way to this one are kept, since the next is close by.
        self._points = points = {start: known[start], end: known[end]}
        for _ in range(_HALVINGS):
            middle = (start + end) / 2
            points[middle] = known.get(middle) or self._between(start, end)
            start, end = (start, middle) if share < middle else (middle, end)
        part = (share - start) / (end - start)
        return [a + (b - a) * part for a, b in zip(points[start], points[end])]

    def _between(self, start: float, end: float) -> list[float]:
        size = sqrt(end - start) / 2
        drawn = zip(self._points[start], self._points[end], self._draw((start + end) / 2))
        return [(a + b) / 2 + size * z for a, b, z in drawn]

    def _draw(self, point: float) -> list[float]:
        gauss = dice(self._seed, self._day, point).gauss
        return [gauss(0, 1) for _ in range(self._count)]


def unrest(seed: int, day: date) -> float:
    """A factor on the day's moves, whose square is 1 on average. Wild days come in spells."""
    today = day.toordinal()
    spell = sum(_LINGERING**ago * _upset(seed, today - ago) for ago in range(_REMEMBERED_DAYS))
    return exp(_UNREST * spell * sqrt(1 - _LINGERING**2) - _UNREST**2)


@lru_cache(maxsize=4 * _REMEMBERED_DAYS)
def _upset(seed: int, day: int) -> float:
    return dice(seed, "unrest", day).gauss(0, 1)
