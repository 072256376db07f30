"""A class's exams and homework: what is sent, and what must hold of each reply."""

from datetime import date

from hudex_engine.api import commands as c
from hudex_engine.model.questions import Question, Text, Typed
from tests.faults.dealer import deals

_CHOICES = tuple(Text(each, each) for each in "abc")
_WHY = Text("the-reason", "the-reason")
_ANSWERS = ([0, 1, 2, None], [(0, 2), (1,), None], ["7", "7.5", None])
_DAYS = (date(2026, 3, 2), date(2026, 3, 9))


def _open_number(d):
    exam = d.state.classwork.open_exam
    return exam.terms.number if exam else 1


@deals(c.StartExam, 2)
def start(d):
    text, seven = Text("?", "?"), Typed(d.number("7"))
    questions = (
        Question("one", "", "II.1", text, _CHOICES, d.pick([0, 1, 2]), _WHY),
        Question("several", "", "II.1", text, _CHOICES, 0, _WHY, "several", (2,)),
        Question("number", "", "II.1", text, (_WHY,), 0, _WHY, "number", typed=seven),
    )
    return c.StartExam(title="Test", questions=questions, minutes=d.pick([1, 9]), pass_percent=60)


@deals(c.ExtendExam)
def extend(d):
    return c.ExtendExam(minutes=1)


@deals(c.EndExam)
def end(d):
    return c.EndExam(discard=d.chance(0.2))


@deals(c.AnswerExam, 4)
def answer(d):
    answers = {place: d.pick(each) for place, each in enumerate(_ANSWERS) if d.chance(0.7)}
    return d.trader(), c.AnswerExam(exam=_open_number(d), answers=answers, hand_in=d.chance(0.2))


@deals(c.SetHomework)
def set_homework(d):
    return c.SetHomework(drills={d.pick(["iceberg", "halt/goal"]): d.pick(_DAYS)})


@deals(c.HandInDrills)
def hand_in(d):
    return d.trader(), c.HandInDrills(passed={d.pick(["iceberg", "halt/goal"]): d.pick(_DAYS)})


@deals(c.NameLearner)
def name(d):
    user = d.trader()
    return c.NameLearner(user=user, name=f"Learner {user}")


@deals(c.DescribeClasswork, 2)
def describe(d):
    user = d.pick(["operator", d.trader(), d.trader()])
    return user, c.DescribeClasswork(exam=d.state.classwork.last_exam)


def check_classwork(state, user, request, reply):
    """Another's paper or name would carry that user's name, which privacy.py looks for."""
    stored = {each.terms.number: each for each in state.classwork.exams}
    if isinstance(request, c.AnswerExam) and request.exam in stored:
        assert user in stored[request.exam].papers, f"not stored: {user}'s paper"
    for exam in reply.classwork.exams if reply.classwork else ():
        assert 0 <= exam.seconds_left <= exam.minutes * 60, f"the clock of {exam}"
        if exam.state != "ended":
            told = [each.right for each in exam.papers if each.right is not None]
            told += [each for each in exam.questions if each.right >= 0 or "reason" in repr(each)]
            assert not told, f"secret: {user} was told {told} before the end"
            continue
        assert stored[exam.number].has_ended, f"not stored: the end of exam {exam.number}"
        for paper in exam.papers if exam.questions else ():
            right = sum(map(Question.accepts, exam.questions, paper.answers))
            assert paper.right == right, f"{paper} is marked wrongly"
