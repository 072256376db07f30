"""How a class did on each question of an exam that has ended."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.training.exam.question import Given
from hudex_engine.model.questions import percent_of


class QuestionResult(NamedTuple):
    number: int
    question: hudex.Question
    right: int
    unanswered: int
    # How many gave each wrong answer, the commonest first.
    wrong: list[tuple[Given, int]]

    @property
    def percent(self) -> int | None:
        asked = self.right + self.unanswered + sum(count for _, count in self.wrong)
        return percent_of(self.right, asked) if asked else None


def by_question(exam: hudex.Exam) -> list[QuestionResult]:
    results = []
    for place, question in enumerate(exam.questions):
        answers = [paper.answers[place] for paper in exam.papers]
        given = [each for each in answers if each is not None]
        wrong = [each for each in given if not question.accepts(each)]
        counts = (len(given) - len(wrong), len(answers) - len(given))
        results.append(QuestionResult(place + 1, question, *counts, Counter(wrong).most_common()))
    return results
