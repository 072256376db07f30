"""A learner's paper in a class exam, kept in step with the exchange through any lost connection."""

from __future__ import annotations

import time

from hudex_desktop import client as hudex
from hudex_desktop.training.exam.question import Given
from hudex_desktop.training.exam.sitting import Settings, Sitting

# The exchange's clock may have been held since it last told the time.
_LONGEST_GUESS_SECONDS = 3


def sitting_of(exam: hudex.Exam, paper: hudex.ExamPaper, rules: str) -> Sitting:
    """`exam` must have come with its questions."""
    return Sitting(
        exam.held_at,
        rules,
        Settings(exam.length, exam.minutes, exam.pass_percent),
        list(exam.questions),
        list(paper.answers),
        seconds_used=paper.seconds_used,
        finished=paper.handed_in or exam.state == "ended",
    )


async def describe_exam(client: hudex.Client, number: int) -> hudex.Exam | None:
    """With its questions and the answers given. None if it was called off."""
    classwork = (await client.send(hudex.DescribeClasswork(exam=number))).classwork
    exams = classwork.exams if classwork else ()
    return next((each for each in exams if each.number == number), None)


class ClassPaper:
    """The learner writes into `sitting`, and hands in by setting its `finished`."""

    def __init__(self, exam: hudex.Exam, rules: str) -> None:
        (own,) = exam.papers
        self.exam, self.sitting = exam, sitting_of(exam, own, rules)
        self.is_handed_in = own.handed_in
        self._stored = dict(enumerate(own.answers))
        # Sent without a reply, so the exchange may hold either answer.
        self._in_doubt: set[int] = set()
        self.follow(exam)

    @classmethod
    async def open(cls, client: hudex.Client, number: int) -> ClassPaper | None:
        """With whatever the learner has answered so far, on any computer."""
        await client.send(hudex.AnswerExam(exam=number))
        exam = await describe_exam(client, number)
        return cls(exam, client.market.status.rules) if exam and exam.papers else None

    @property
    def unsent(self) -> dict[int, Given | None]:
        return {
            place: given
            for place, given in enumerate(self.sitting.answers)
            if given != self._stored[place] or place in self._in_doubt
        }

    @property
    def seconds_left(self) -> float:
        since = min(time.monotonic() - self._told_at, _LONGEST_GUESS_SECONDS)
        return max(self.exam.seconds_left - since * (self.exam.state == "running"), 0)

    def lost_answers(self, ended: hudex.Exam) -> int:
        """Those that were written here, but are not in the paper that was marked."""
        marked = ended.papers[0].answers
        return sum(given != marked[place] for place, given in self.unsent.items())

    def is_of(self, exam: hudex.Exam) -> bool:
        return (exam.number, exam.held_at) == (self.exam.number, self.exam.held_at)

    def follow(self, exam: hudex.Exam) -> None:
        self.exam, self._told_at = exam, time.monotonic()
        self.is_handed_in |= any(each.handed_in for each in exam.papers)
        self.sitting.finished |= self.is_handed_in

    async def send(self, client: hudex.Client) -> None:
        """Whatever the exchange does not have yet. Raises NotConnectedError."""
        answers, hand_in = self.unsent, self.sitting.finished
        if self.is_handed_in or not (answers or hand_in):
            return
        self._in_doubt.update(answers)
        command = hudex.AnswerExam(exam=self.exam.number, answers=answers, hand_in=hand_in)
        if (await client.send(command)).ok:
            self._stored.update(answers)
            self._in_doubt.clear()
            self.is_handed_in = hand_in
