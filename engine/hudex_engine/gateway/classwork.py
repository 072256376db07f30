"""Answers DescribeClasswork. Nothing in the reply tells right from wrong before an exam's end."""

from __future__ import annotations

from hudex_engine.api import commands
from hudex_engine.api.classwork import Classwork, Exam, ExamPaper, Learner
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.core.classwork.records import ExamRecord
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import State, UserState
from hudex_engine.model.members import User
from hudex_engine.wording import sentence


def describe_classwork(ledger: Ledger, user: User, query: commands.DescribeClasswork) -> Reply:
    if user.role not in ("trader", "operator"):
        raise RefusedError("not_permitted", user=user.name, who=sentence("traders"))
    state, records = ledger.state, ledger.state.classwork
    seen = _class(state) if user.role == "operator" else [state.users[user.name]]
    learners = tuple(
        Learner(
            user=each.user.name,
            member=each.user.member,
            name=records.names.get(each.user.name, ""),
            logged_in=each.logged_in,
            passed_drills=dict(records.passes.get(each.user.name, {})),
        )
        for each in seen
    )
    exams = tuple(_exam(each, user, each.terms.number == query.exam) for each in records.exams)
    classwork = Classwork(exams=exams, homework=dict(records.homework), learners=learners)
    return Reply(status="ok", classwork=classwork)


def _class(state: State) -> list[UserState]:
    """Whoever has been named or has done any work, and so not the traders that come built in."""
    records = state.classwork
    known = {*records.names, *records.passes}.union(*(each.papers for each in records.exams))
    return [each for name, each in state.users.items() if name in known]


def _exam(exam: ExamRecord, user: User, in_full: bool) -> Exam:
    terms, is_instructor = exam.terms, user.role == "operator"
    writers = [each for each in exam.papers if is_instructor or each == user.name]
    # Someone who was absent may still have to sit it.
    questions = terms.questions if in_full and (is_instructor or writers) else ()
    # The instructor's screen may be on the projector.
    with_answers = in_full and (exam.has_ended or not is_instructor)
    return Exam(
        number=terms.number,
        title=terms.title,
        held_at=terms.held_at,
        length=len(terms.questions),
        minutes=exam.minutes,
        pass_percent=terms.pass_percent,
        state="ended" if exam.has_ended else "waiting" if exam.is_held else "running",
        seconds_left=exam.seconds_left,
        papers=tuple(_paper(exam, each, with_answers) for each in writers),
        questions=questions if exam.has_ended else tuple(each.sealed() for each in questions),
    )


def _paper(exam: ExamRecord, user: str, with_answers: bool) -> ExamPaper:
    paper = exam.papers[user]
    handed_in, places = paper.handed_in_after, range(len(exam.terms.questions))
    return ExamPaper(
        user=user,
        answered=len(paper.answers),
        handed_in=handed_in is not None,
        seconds_used=exam.seconds_used if handed_in is None else handed_in,
        right=paper.right,
        percent=exam.percent(user),
        passed=exam.passed(user) if exam.has_ended else None,
        answers=tuple(map(paper.answers.get, places)) if with_answers else (),
    )
