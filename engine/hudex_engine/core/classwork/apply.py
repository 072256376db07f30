"""What each event of a class does to the state. An exam's events are about the latest one."""

from __future__ import annotations

from hudex_engine.core.classwork import events
from hudex_engine.core.classwork.records import ExamRecord, PaperRecord
from hudex_engine.core.ledger import Ledger, applies


def _latest(ledger: Ledger) -> ExamRecord:
    return ledger.state.classwork.exams[-1]


@applies(events.ExamStarted)
def _started(ledger: Ledger, event: events.ExamStarted) -> None:
    ledger.state.classwork.exams.append(ExamRecord(event, event.minutes))
    ledger.state.classwork.last_exam = event.number


@applies(events.ExamTimePassed)
def _time_passed(ledger: Ledger, event: events.ExamTimePassed) -> None:
    exam = _latest(ledger)
    exam.seconds_used += event.seconds
    exam.is_held = False


@applies(events.ExamClockHeld)
def _held(ledger: Ledger, event: events.ExamClockHeld) -> None:
    _latest(ledger).is_held = True


@applies(events.ExamExtended)
def _extended(ledger: Ledger, event: events.ExamExtended) -> None:
    _latest(ledger).minutes += event.minutes


@applies(events.ExamAnswered)
def _answered(ledger: Ledger, event: events.ExamAnswered) -> None:
    exam = _latest(ledger)
    paper = exam.papers.setdefault(event.user, PaperRecord())
    for place, given in event.answers.items():
        if given is None:
            del paper.answers[place]
        else:
            paper.answers[place] = given
    if event.handed_in:
        paper.handed_in_after = exam.seconds_used


@applies(events.ExamEnded)
def _ended(ledger: Ledger, event: events.ExamEnded) -> None:
    exam = _latest(ledger)
    exam.has_ended = True
    for user, right in event.right.items():
        exam.papers[user].right = right


@applies(events.ExamDiscarded)
def _discarded(ledger: Ledger, event: events.ExamDiscarded) -> None:
    ledger.state.classwork.exams.pop()


@applies(events.HomeworkSet)
def _homework_set(ledger: Ledger, event: events.HomeworkSet) -> None:
    ledger.state.classwork.homework = dict(event.drills)


@applies(events.DrillsHandedIn)
def _handed_in(ledger: Ledger, event: events.DrillsHandedIn) -> None:
    ledger.state.classwork.passes.setdefault(event.user, {}).update(event.passed)


@applies(events.LearnerNamed)
def _named(ledger: Ledger, event: events.LearnerNamed) -> None:
    ledger.state.classwork.names[event.user] = event.name
