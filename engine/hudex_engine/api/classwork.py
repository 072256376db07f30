"""What DescribeClasswork tells. These classes are public."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.questions import Given, Question


class ExamPaper(Struct, frozen=True, kw_only=True):
    """One learner's work in one exam."""

    user: str
    answered: int
    handed_in: bool
    seconds_used: int
    # These three are None until the exam has ended.
    right: Optional[int] = None
    percent: Optional[int] = None
    passed: Optional[bool] = None
    answers: Tuple[Optional[Given], ...] = ()


class Exam(Struct, frozen=True, kw_only=True):
    """A class exam, open or ended."""

    number: int
    title: str
    held_at: datetime
    length: int
    minutes: int
    pass_percent: int
    state: Literal["waiting", "running", "ended"]
    seconds_left: int
    papers: Tuple[ExamPaper, ...]
    questions: Tuple[Question, ...] = ()


class Learner(Struct, frozen=True, kw_only=True):
    """A trader of the class."""

    user: str
    member: str
    name: str
    logged_in: bool
    passed_drills: Dict[str, date]


class Classwork(Struct, frozen=True, kw_only=True):
    """A class's exams, homework and learners."""

    exams: Tuple[Exam, ...]
    homework: Dict[str, date]
    learners: Tuple[Learner, ...]

    @property
    def open_exam(self) -> Exam | None:
        return next((each for each in self.exams if each.state != "ended"), None)
