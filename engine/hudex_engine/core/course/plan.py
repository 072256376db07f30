"""A round as it was drawn: who plays what, and what happens when. No learner is shown it."""

from __future__ import annotations

from datetime import datetime
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.scenarios.scenario import Cue, Scenario
from hudex_engine.model.times import ONE_SECOND


class Step(Struct, frozen=True, array_like=True):
    at: datetime
    # At a "look" the prices are noted, and who is present and who is quoting.
    kind: Literal["begin", "cue", "look", "adjourn", "end"]
    cue: Optional[Cue] = None


class Plan(Struct, frozen=True, kw_only=True):
    number: int
    # With every contract named, and without its cues, which are among the steps.
    scenario: Scenario
    # The first is the one whose price the costs follow, for a role that names none.
    contracts: Tuple[str, ...]
    # Each member's role.
    cast: Dict[str, str]
    robots: Tuple[str, ...]
    # The clock skips to here, and then runs while the class reads its tasks.
    reading_from: datetime
    sessions: Tuple[Tuple[datetime, datetime], ...]

    @property
    def seconds(self) -> int:
        return self.scenario.minutes * 60 * len(self.sessions)

    def played(self, now: datetime) -> int:
        """The seconds of play up to this instant."""
        return sum(
            (min(now, end) - start) // ONE_SECOND for start, end in self.sessions if start < now
        )

    def is_playing(self, now: datetime) -> bool:
        return any(start <= now < end for start, end in self.sessions)

    def skips_to(self, now: datetime) -> datetime | None:
        """Where the clock should jump, so that nobody waits through a night."""
        if now < self.sessions[0][0]:
            return self.reading_from if now < self.reading_from else None
        later = (start for start, _ in self.sessions if now < start)
        return None if self.is_playing(now) else next(later, None)
