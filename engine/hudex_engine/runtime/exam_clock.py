"""Runs a class exam's clock in real time, and holds it while the class cannot be writing."""

from __future__ import annotations

from hudex_engine.core.classwork import exams
from hudex_engine.core.classwork.events import ExamClockHeld
from hudex_engine.core.classwork.records import ExamRecord
from hudex_engine.core.ledger import Ledger

# A desktop that has lost its server tries again every 30 seconds.
LONGEST_WAIT_SECONDS = 40


class ExamClock:
    """It stands while nobody who has opened the paper is connected.

    When the first is back, it waits a little longer for those who have not handed in.
    """

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._wait: float = LONGEST_WAIT_SECONDS
        self._uncounted = 0.0

    def run(self, seconds: float) -> None:
        exam = self._ledger.state.classwork.open_exam
        if exam is None:
            return
        if self._waits(exam, seconds):
            if not exam.is_held:
                self._ledger.record(ExamClockHeld())
            return
        whole, self._uncounted = divmod(self._uncounted + seconds, 1)
        if whole or exam.is_held:
            exams.pass_time(self._ledger, exam, int(whole))

    def _waits(self, exam: ExamRecord, seconds: float) -> bool:
        users = self._ledger.state.users
        absent = [paper for name, paper in exam.papers.items() if not users[name].logged_in]
        if len(absent) == len(exam.papers):
            self._wait = LONGEST_WAIT_SECONDS
        elif any(each.handed_in_after is None for each in absent):
            self._wait -= seconds
        else:
            self._wait = 0
        return self._wait > 0
