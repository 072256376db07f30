"""A class's exams and homework. The operator is its instructor, and the traders its learners."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, Optional, Tuple

from hudex_engine.api.commands.base import Request
from hudex_engine.model.questions import Given, Question


class StartExam(Request, frozen=True, kw_only=True):
    """Operator: set every trader the same paper. One exam is open at a time."""

    title: str
    questions: Tuple[Question, ...]
    minutes: int
    pass_percent: int
    # The exchange's own clock may stand in another year.
    held_at: Optional[datetime] = None


class ExtendExam(Request, frozen=True, kw_only=True):
    """Operator: give everyone more time for the open exam."""

    minutes: int


class EndExam(Request, frozen=True, kw_only=True):
    """Operator: end the open exam before its time is up."""

    discard: bool = False


class AnswerExam(Request, frozen=True, kw_only=True):
    """Store answers to the open exam. The first of these commands opens the paper."""

    exam: int
    answers: Dict[int, Optional[Given]] = {}
    hand_in: bool = False


class SetHomework(Request, frozen=True, kw_only=True):
    """Operator: set the drills that are homework, in place of those set before."""

    drills: Dict[str, date]


class HandInDrills(Request, frozen=True, kw_only=True):
    """Report the drills that this trader has passed on their own desktop."""

    passed: Dict[str, date]


class NameLearner(Request, frozen=True, kw_only=True):
    """Operator: give a trader's real name, for the gradebook."""

    user: str
    name: str


class DescribeClasswork(Request, frozen=True, kw_only=True):
    """Ask for the exams and the homework, with one's own results. The operator gets everyone's."""

    exam: int = 0
