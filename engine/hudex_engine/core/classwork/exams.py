"""What an exam's questions and answers must look like, and how it ends."""

from __future__ import annotations

import re
from decimal import Decimal

from hudex_engine.core.classwork.events import ExamEnded, ExamTimePassed
from hudex_engine.core.classwork.records import ExamRecord
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.questions import Given, Question, places

_CHOICES = range(2, 27)
_NUMBER = re.compile(r"-?[0-9]{1,30}(\.[0-9]{1,30})?")
_LARGEST = Decimal(10) ** 30


def can_be_marked(question: Question) -> bool:
    count, typed = len(question.choices), question.typed
    if typed:
        figures = (typed.value, typed.tolerance)
        is_sane = all(each.is_finite() and each.copy_abs() < _LARGEST for each in figures)
        shape = (question.form, count, question.rights)
        return is_sane and typed.tolerance >= 0 and shape == ("number", 1, (0,))
    right = question.rights if question.also_right else question.right
    return count in _CHOICES and question.form != "number" and fits(question, right)


def fits(question: Question, given: Given) -> bool:
    """Whether it is an answer to such a question at all, right or wrong."""
    if question.typed:
        return isinstance(given, str) and bool(_NUMBER.fullmatch(given))
    chosen = places(given)
    is_listed = list(chosen) == sorted(set(chosen).intersection(range(len(question.choices))))
    return is_listed and (len(chosen) == 1 or (len(chosen) > 1 and question.form == "several"))


def pass_time(ledger: Ledger, exam: ExamRecord, seconds: int) -> None:
    ledger.record(ExamTimePassed(min(seconds, exam.seconds_left)))
    if not exam.seconds_left:
        end(ledger, exam)


def end(ledger: Ledger, exam: ExamRecord) -> None:
    """A paper that was not handed in is marked as it stands."""
    questions = exam.terms.questions
    right = {
        user: sum(questions[place].accepts(given) for place, given in paper.answers.items())
        for user, paper in exam.papers.items()
    }
    ledger.record(ExamEnded(right))
    ledger.notify("exam_ended", title=exam.terms.title)
