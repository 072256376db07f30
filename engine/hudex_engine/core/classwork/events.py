"""Facts about a class's exams and homework."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, Optional, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.questions import Given, Question


class ExamStarted(Event, frozen=True):
    number: int
    title: str
    held_at: datetime
    minutes: int
    pass_percent: int
    questions: Tuple[Question, ...]


class ExamTimePassed(Event, frozen=True):
    """In real seconds, whatever the exchange's clock does."""

    seconds: int


class ExamClockHeld(Event, frozen=True):
    """It stands until the next ExamTimePassed."""


class ExamExtended(Event, frozen=True):
    minutes: int


class ExamAnswered(Event, frozen=True):
    user: str
    answers: Dict[int, Optional[Given]]
    handed_in: bool = False


class ExamEnded(Event, frozen=True):
    # Each learner's right answers, so that a later release cannot mark the papers otherwise.
    right: Dict[str, int]


class ExamDiscarded(Event, frozen=True):
    pass


class HomeworkSet(Event, frozen=True):
    drills: Dict[str, date]


class DrillsHandedIn(Event, frozen=True):
    user: str
    passed: Dict[str, date]


class LearnerNamed(Event, frozen=True):
    user: str
    name: str
