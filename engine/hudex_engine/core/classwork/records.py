"""What the exchange remembers of a class."""

from __future__ import annotations

from datetime import date
from typing import Dict, List, Optional, Protocol

from msgspec import Struct

from hudex_engine.core.classwork.events import ExamStarted
from hudex_engine.model.questions import Given, percent_of


class PaperRecord(Struct):
    # By the question's place, from 0.
    answers: Dict[int, Given] = {}
    # The exam's seconds that had gone by then.
    handed_in_after: Optional[int] = None
    right: Optional[int] = None


class ExamRecord(Struct):
    terms: ExamStarted
    minutes: int
    seconds_used: int = 0
    is_held: bool = True
    has_ended: bool = False
    # Of those who have opened it.
    papers: Dict[str, PaperRecord] = {}

    @property
    def seconds_left(self) -> int:
        return max(self.minutes * 60 - self.seconds_used, 0)

    def percent(self, user: str) -> int | None:
        right = self.papers[user].right if user in self.papers else None
        return None if right is None else percent_of(right, len(self.terms.questions))

    def passed(self, user: str) -> bool:
        return (self.percent(user) or 0) >= self.terms.pass_percent


class ClassRecords(Struct):
    exams: List[ExamRecord] = []
    last_exam: int = 0
    # The day by which each drill is due.
    homework: Dict[str, date] = {}
    # By user and drill, the day of the first pass.
    passes: Dict[str, Dict[str, date]] = {}
    names: Dict[str, str] = {}

    @property
    def open_exam(self) -> ExamRecord | None:
        return self.exams[-1] if self.exams and not self.exams[-1].has_ended else None


class _State(Protocol):
    """The state holds these records, and so cannot be imported here."""

    classwork: ClassRecords


def has_passed_exam(state: _State, user_name: str) -> bool:
    """Whether the user has reached the pass mark in any class exam that has ended."""
    return any(each.passed(user_name) for each in state.classwork.exams)
