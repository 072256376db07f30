"""An exam's results in words: a row for each learner, and one for each question."""

from __future__ import annotations

from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.training.classwork.results import QuestionResult
from hudex_desktop.ui.training.exam.card import answer_in_words
from hudex_desktop.ui.training.exam.parts import minutes_and_seconds, said, topic_title
from hudex_desktop.ui.training.exam.result_sheet import passed_or_not
from hudex_desktop.ui.widgets.table import Column
from hudex_desktop.ui.widgets.theme import colours

_MOST_WRONG_ANSWERS = 3


class Candidate(NamedTuple):
    learner: hudex.Learner
    paper: hudex.ExamPaper | None
    has_ended: bool

    @property
    def state(self) -> str:
        if self.paper is None:
            return tr("Absent") if self.has_ended else tr("Has not begun")
        if self.has_ended:
            return passed_or_not(bool(self.paper.passed))
        if self.paper.handed_in:
            return tr("Handed in")
        return tr("Writing") if self.learner.logged_in else tr("Connection lost")

    @property
    def ink(self) -> str:
        if self.paper is None:
            return colours().faint
        if self.has_ended:
            return colours().good if self.paper.passed else colours().red
        return "" if self.paper.handed_in or self.learner.logged_in else colours().red


def candidates(exam: hudex.Exam, learners: tuple[hudex.Learner, ...]) -> list[Candidate]:
    papers = {each.user: each for each in exam.papers}
    return [Candidate(each, papers.get(each.user), exam.state == "ended") for each in learners]


BY_LEARNER = (
    Column("Name", "x" * 30, lambda each: each.learner.name),
    Column("Account name", "x" * 24, lambda each: each.learner.user),
    Column("State", "x" * 32, lambda each: each.state, ink=lambda each: each.ink),
    Column("Answered", "000", lambda each: each.paper and each.paper.answered),
    Column("Right answers", "000", lambda each: each.paper and each.paper.right),
    Column("Result, %", "000", lambda each: each.paper and each.paper.percent),
    Column(
        "Time used",
        "000:00",
        lambda each: each.paper and minutes_and_seconds(each.paper.seconds_used),
    ),
)
BY_QUESTION = (
    Column("No.", "000", lambda each: each.number),
    Column("Topic", "x" * 28, lambda each: topic_title(each.question.topic)),
    Column("Right, %", "000", lambda each: each.percent),
    Column("Right answers", "000", lambda each: each.right),
    Column("Not answered", "000", lambda each: each.unanswered),
    Column("Question", "x" * 74, lambda each: " ".join(said(each.question.text).split())),
)


def explanation(result: QuestionResult) -> str:
    question, right, wrong = result.question, tr("Right answer"), tr("Wrong answer")
    lines = [
        said(question.text).replace("\n\n", "\n"),
        f"{right} ({result.right}): {answer_in_words(question, question.rights)}",
        *(
            f"{wrong} ({count}): {answer_in_words(question, given)}"
            for given, count in result.wrong[:_MOST_WRONG_ANSWERS]
        ),
        said(question.why),
    ]
    return "\n".join(lines)
