"""What a learner's answers add up to."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from hudex_desktop.training.exam.generated.kinds import subject_of
from hudex_desktop.training.exam.question import TOPICS

# Right answers in a row after which a missed question is no longer brought back.
TO_CLEAR = 2
RECENT = 10
# After this long a question counts as unseen again, or a topic could run out of them for good.
FORGOTTEN_AFTER = timedelta(days=14)


class Answer(NamedTuple):
    question: str
    topic: str
    correct: bool
    at: datetime


class History:
    def __init__(self, answers: Iterable[Answer]) -> None:
        """Oldest first."""
        self.marks: dict[str, list[bool]] = {topic: [] for topic in TOPICS}
        self.latest: dict[str, bool] = {}
        # How many right answers each missed subject still needs, the longest unasked first.
        self.owed: dict[str, int] = {}
        # The answers that memory of the question itself cannot have helped.
        self.unseen: list[Answer] = []
        self._asked_at: dict[str, datetime] = {}
        for answer in answers:
            question, topic, correct, at = answer
            if not self.has_seen(question, at):
                self.unseen.append(answer)
            self._asked_at[question] = at
            subject = subject_of(question)
            self.marks.setdefault(topic, []).append(correct)
            self.latest[subject] = correct
            owed = self.owed.pop(subject, 0) - 1
            if not correct or owed > 0:
                self.owed[subject] = owed if correct else TO_CLEAR

    def has_seen(self, question: str, now: datetime) -> bool:
        return question in self._asked_at and now - self._asked_at[question] < FORGOTTEN_AFTER

    def trend(self, topic: str) -> list[int]:
        """After each answer, the percentage of the recent ones that were right."""
        marks = self.marks[topic]
        windows = (marks[max(end - RECENT, 0) : end] for end in range(1, len(marks) + 1))
        return [sum(each) * 100 // len(each) for each in windows]
