"""An exam, under way or marked. Stored in progress files: add fields with defaults."""

from __future__ import annotations

from datetime import datetime
from typing import List, Optional, Set

from msgspec import Struct

from hudex_desktop.training.exam.question import TOPICS, Given, Question
from hudex_engine.model import questions as limits

# A mock exam has a question on each topic.
LENGTHS = range(len(TOPICS), limits.LENGTHS.stop)
MINUTES, PASS_MARKS = limits.MINUTES, limits.PASS_MARKS


class Settings(Struct, frozen=True):
    """The real exam's are not public. These defaults are ours."""

    questions: int = 30
    minutes: int = 45
    pass_percent: int = 75


class Sitting(Struct):
    """It holds its questions whole, so that a later bank or rulebook cannot change its result."""

    started: datetime
    rules: str
    settings: Settings
    questions: List[Question]
    answers: List[Optional[Given]]
    flagged: Set[int] = set()
    position: int = 0
    seconds_used: float = 0
    finished: bool = False

    @property
    def seconds_left(self) -> float:
        return max(self.settings.minutes * 60 - self.seconds_used, 0)

    @property
    def marks(self) -> list[bool]:
        return [asked.accepts(given) for asked, given in zip(self.questions, self.answers)]

    @property
    def percent(self) -> int:
        return limits.percent_of(sum(self.marks), len(self.questions))

    @property
    def passed(self) -> bool:
        return self.percent >= self.settings.pass_percent

    def by_topic(self) -> dict[str, list[bool]]:
        marked = list(zip(self.questions, self.marks))
        every = {topic: [mark for q, mark in marked if q.topic == topic] for topic in TOPICS}
        return {topic: marks for topic, marks in every.items() if marks}
