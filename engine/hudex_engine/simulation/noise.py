"""Price paths as functions of the time, so that a restart or a jump needs no stored state."""

from __future__ import annotations

from datetime import datetime
from functools import lru_cache
from math import sqrt
from random import Random

_DAY_SECONDS = 86_400
# Wavelengths in seconds. Heights grow with their square root, as a random walk's moves do.
_WAVES = tuple(15 * 4**octave for octave in range(9))


@lru_cache(maxsize=1024)
def _knot(name: str, wave: int, index: int) -> float:
    return Random(f"{name}/{wave}/{index}").uniform(-1, 1)


def wander(name: str, instant: datetime) -> float:
    """A bounded path that moves by about 1 in a day. Each name gives another."""
    seconds, total = instant.timestamp(), 0.0
    for wave in _WAVES:
        index, part = divmod(seconds / wave, 1)
        left, right = _knot(name, wave, int(index)), _knot(name, wave, int(index) + 1)
        total += (left + (right - left) * part) * sqrt(wave / _DAY_SECONDS)
    return total
