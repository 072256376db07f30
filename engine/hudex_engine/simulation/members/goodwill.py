"""How much the simulated members will give away to one outsider.

They pay the spread to a patient order, and they forgive a slip. They trade far more often than
real members, so without a limit both would be an income.
"""

from __future__ import annotations

from datetime import timedelta

from hudex_engine.gateway.terminal import Overview
from hudex_engine.simulation.members.footprint import Fading

_MOST_CENTS, _HALF_LIFE = 300_000, timedelta(minutes=30)


class Goodwill:
    def __init__(self, overview: Overview) -> None:
        self._overview = overview
        self._given: dict[str, Fading] = {}

    def grants(self, member: str, cents: float) -> bool:
        """If so, the amount counts as given. The last gift may pass the limit."""
        if cents <= 0 or member in self._overview.simulated:
            return True
        now = self._overview.state.now
        given = self._given.setdefault(member, Fading(_HALF_LIFE, now))
        if given.left(now) >= _MOST_CENTS:
            return False
        given.add(cents, now)
        return True
