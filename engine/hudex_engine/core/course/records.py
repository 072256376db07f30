"""What the exchange remembers of a course."""

from __future__ import annotations

from datetime import datetime
from typing import Dict, List, Optional, Tuple

from msgspec import Struct

from hudex_engine.core.course.events import (
    NeedArose,
    OfferAnswered,
    OfferMade,
    RolePriced,
    RoundDealt,
    RoundEnded,
    RoundNewsTold,
)
from hudex_engine.core.course.plan import Plan, Step
from hudex_engine.model.course import Refusal
from hudex_engine.model.scenarios.scenario import Role
from hudex_engine.model.vocabulary import Mood

# Older rounds keep their placings alone.
KEPT_DEBRIEFS = 20


class Entrant(Struct):
    """One member in one round."""

    present: bool = False
    # An earlier round of the day may have left it so.
    began_over_otr: bool = False
    needs: List[NeedArose] = []
    deals: List[RoundDealt] = []
    answers: Dict[int, OfferAnswered] = {}
    # Net MW by contract, as they were dealt, even after cascading.
    wanted: Dict[str, int] = {}
    held: Dict[str, int] = {}
    # The MWh that are open now, and the MWh-seconds up to the second of play `since`.
    open_mwh: int = 0
    carried: int = 0
    since: int = 0
    # The trades that left more open than there was before them.
    opening_trades: List[int] = []
    looks_quoting: int = 0
    looks_silent: int = 0
    refusals: int = 0
    last_refusal: Optional[Refusal] = None
    breaches: Dict[str, int] = {}

    @property
    def gaps(self) -> dict[str, int]:
        """What it holds beyond its need, or with a minus what it lacks."""
        names = {**self.wanted, **self.held}
        return {name: self.held.get(name, 0) - self.wanted.get(name, 0) for name in names}

    def carried_until(self, second: int) -> int:
        return self.carried + self.open_mwh * (second - self.since)


class RoundRecord(Struct):
    plan: Plan
    # Those still to come.
    steps: List[Step]
    speed_before: int
    mood_before: Mood
    entrants: Dict[str, Entrant]
    costs: Dict[str, RolePriced] = {}
    prices: Dict[str, List[Tuple[datetime, int]]] = {}
    news: List[RoundNewsTold] = []
    offers: List[OfferMade] = []
    # What its timetable has halted, to be lifted at its end.
    halted: List[str] = []
    ended: Optional[RoundEnded] = None
    ended_at: Optional[datetime] = None

    def role(self, member: str) -> Role:
        return self.plan.scenario.role(self.plan.cast[member])

    def members_of(self, role: str) -> list[str]:
        """All of them, for no role."""
        return [name for name, key in self.plan.cast.items() if role in ("", key)]

    def offers_to(self, member: str) -> list[OfferMade]:
        return [each for each in self.offers if each.role == self.plan.cast[member]]


class CourseRecords(Struct):
    rounds: List[RoundRecord] = []
    hands: Dict[str, datetime] = {}
    robots: List[str] = []
    # None unless a round is running.
    next_due: Optional[datetime] = None

    @property
    def running(self) -> RoundRecord | None:
        return self.rounds[-1] if self.rounds and not self.rounds[-1].ended else None
