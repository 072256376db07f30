"""The instructor's and the learners' commands on exams and homework."""

from __future__ import annotations

import re
from collections.abc import Collection
from datetime import date

import msgspec

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.classwork import events, exams
from hudex_engine.core.classwork.records import ExamRecord
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import LONGEST_TEXT, valid_text
from hudex_engine.model.members import User
from hudex_engine.model.questions import LENGTHS, MINUTES, PASS_MARKS
from hudex_engine.model.times import clock_time

_MOST_EXAMS, _MOST_PAPER_KILOBYTES, _MOST_DRILLS = 50, 1000, 200
_DRILL = re.compile(r"[a-z0-9_/-]{1,48}")


@handles(commands.StartExam, "operator")
def start(ledger: Ledger, user: User, command: commands.StartExam) -> None:
    records, title = ledger.state.classwork, command.title.strip()
    if records.open_exam:
        raise RefusedError("exam_open", title=records.open_exam.terms.title)
    if len(records.exams) >= _MOST_EXAMS:
        raise RefusedError("too_many_exams", most=_MOST_EXAMS)
    if not (0 < len(title) <= LONGEST_TEXT and title.isprintable()):
        raise RefusedError("exam_title", blames="title", most=LONGEST_TEXT)
    _check_minutes(command.minutes)
    if command.pass_percent not in PASS_MARKS:
        raise RefusedError("exam_pass_mark", blames="pass_percent")
    questions = command.questions
    size = len(msgspec.json.encode(questions))
    if len(questions) not in LENGTHS or size > _MOST_PAPER_KILOBYTES * 1000:
        raise RefusedError("exam_length", most=LENGTHS[-1], kilobytes=_MOST_PAPER_KILOBYTES)
    for number, question in enumerate(questions, 1):
        if not exams.can_be_marked(question):
            raise RefusedError("exam_question", number=number)
    try:
        held_at = clock_time(command.held_at or ledger.state.now)
    except ValueError as error:
        raise RefusedError("bad_request", blames="held_at", cause=error) from None
    terms = (title, held_at, command.minutes, command.pass_percent, questions)
    ledger.record(events.ExamStarted(records.last_exam + 1, *terms))
    ledger.notify("exam_started", title=title)


@handles(commands.ExtendExam, "operator")
def extend(ledger: Ledger, user: User, command: commands.ExtendExam) -> None:
    exam = _open_exam(ledger)
    _check_minutes(command.minutes)
    _check_minutes(exam.minutes + command.minutes)
    ledger.record(events.ExamExtended(command.minutes))


@handles(commands.EndExam, "operator")
def end(ledger: Ledger, user: User, command: commands.EndExam) -> None:
    exam = _open_exam(ledger)
    if command.discard:
        ledger.record(events.ExamDiscarded())
        ledger.notify("exam_discarded", title=exam.terms.title)
    else:
        exams.end(ledger, exam)


@handles(commands.AnswerExam, "trader")
def answer(ledger: Ledger, user: User, command: commands.AnswerExam) -> None:
    exam = ledger.state.classwork.open_exam
    if exam is None or exam.terms.number != command.exam:
        raise RefusedError("exam_not_open")
    paper, questions = exam.papers.get(user.name), exam.terms.questions
    if paper and paper.handed_in_after is not None:
        raise RefusedError("exam_handed_in")
    for place, given in command.answers.items():
        is_asked = 0 <= place < len(questions)
        if not is_asked or (given is not None and not exams.fits(questions[place], given)):
            raise RefusedError("exam_answer", number=place + 1)
    before = paper.answers if paper else {}
    changed = {place: each for place, each in command.answers.items() if each != before.get(place)}
    if changed or command.hand_in or not paper:
        ledger.record(events.ExamAnswered(user.name, changed, command.hand_in))


@handles(commands.SetHomework, "operator")
def set_homework(ledger: Ledger, user: User, command: commands.SetHomework) -> None:
    _check_drills(command.drills)
    if command.drills != ledger.state.classwork.homework:
        ledger.record(events.HomeworkSet(command.drills))
        ledger.notify("homework_set")


@handles(commands.HandInDrills, "trader")
def hand_in(ledger: Ledger, user: User, command: commands.HandInDrills) -> None:
    known = ledger.state.classwork.passes.get(user.name, {})
    _check_drills({*known, *command.passed})
    new = {key: day for key, day in command.passed.items() if day < known.get(key, date.max)}
    if new:
        ledger.record(events.DrillsHandedIn(user.name, new))


@handles(commands.NameLearner, "operator")
def name_learner(ledger: Ledger, user: User, command: commands.NameLearner) -> None:
    record = ledger.state.users.get(command.user)
    if record is None or record.user.role != "trader":
        raise RefusedError("unknown_learner", user=command.user)
    name = valid_text("name", " ".join(command.name.split()))
    if name != ledger.state.classwork.names.get(command.user):
        ledger.record(events.LearnerNamed(command.user, name))


def _open_exam(ledger: Ledger) -> ExamRecord:
    if exam := ledger.state.classwork.open_exam:
        return exam
    raise RefusedError("exam_not_open")


def _check_minutes(minutes: int) -> None:
    if minutes not in MINUTES:
        raise RefusedError("exam_minutes", blames="minutes", most=MINUTES[-1])


def _check_drills(keys: Collection[str]) -> None:
    if len(keys) > _MOST_DRILLS or not all(map(_DRILL.fullmatch, keys)):
        raise RefusedError("drill_keys", most=_MOST_DRILLS)
