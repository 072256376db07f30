from datetime import date, datetime
from decimal import Decimal

import msgspec
import pytest
from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_engine.api import commands as c
from hudex_engine.core.classwork.records import has_passed_exam
from hudex_engine.runtime.exam_clock import LONGEST_WAIT_SECONDS, ExamClock
from tests.classwork import ALL_RIGHT, EXAM, PAPER, SECRET
from tests.support import Floor

MARCH, APRIL = date(2026, 3, 2), date(2026, 4, 6)


@pytest.fixture
def floor():
    made = Floor()
    made.operate(EXAM)
    return made


def answer(floor, user, answers=None, **more):
    return floor.send(user, c.AnswerExam(exam=1, answers=answers or {}, **more))


def classwork(floor, user="operator"):
    return floor.do(user, c.DescribeClasswork(exam=1)).classwork


def exam(floor, user="operator"):
    return classwork(floor, user).exams[0]


def reasons(reply):
    return [each.reason for each in reply.problems]


def test_papers_are_marked_at_the_end_as_they_stand(floor):
    answer(floor, "alfa1", ALL_RIGHT, hand_in=True)
    answer(floor, "beta1", {0: 0, 1: (0, 2), 2: "744.5"})
    answer(floor, "beta1", {0: 1, 1: None})
    answer(floor, "gamma1", {1: (0,), 2: "744.51"})
    assert not has_passed_exam(floor.state, "alfa1")
    floor.operate(c.EndExam())
    assert [(each.user, each.right, each.percent, each.passed) for each in exam(floor).papers] == [
        ("alfa1", 3, 100, True),
        ("beta1", 2, 66, True),
        ("gamma1", 0, 0, False),
    ]
    passed = [each for each in floor.state.users if has_passed_exam(floor.state, each)]
    assert passed == ["alfa1", "beta1"]
    own = exam(floor, "beta1")
    assert (own.questions, [each.answers for each in own.papers]) == (PAPER, [(1, None, "744.5")])


@pytest.mark.parametrize("user", ["alfa1", "beta1", "operator"])
def test_what_anyone_is_told_before_the_end_does_not_depend_on_the_right_answers(user):
    unit = PAPER[2].typed.unit
    other = (
        replace(PAPER[0], right=2, id="other", rule="I.1", chapter="x", why=PAPER[0].text),
        replace(PAPER[1], right=1, also_right=()),
        replace(PAPER[2], choices=(PAPER[0].text,), typed=hudex.Typed(Decimal(1), unit)),
    )
    told = []
    for questions in (PAPER, other):
        floor = Floor()
        floor.operate(replace(EXAM, questions=questions))
        replies = [answer(floor, "alfa1", ALL_RIGHT, hand_in=True), answer(floor, "beta1", {0: 1})]
        told.append(msgspec.json.encode([replies, classwork(floor, user)]))
    assert told[0] == told[1]
    assert b"How many hours" in told[0]
    assert SECRET.encode() not in told[0]


def test_a_colleague_and_an_absentee_learn_nothing(floor):
    floor.operate(c.NameLearner(user="alfa1", name="Kovács  Éva"))
    answer(floor, "alfa1", ALL_RIGHT)
    floor.do("alfa1", c.HandInDrills(passed={"iceberg": MARCH}))
    floor.operate(c.EndExam())
    seen = classwork(floor, "alfa2")
    assert (seen.exams[0].papers, seen.exams[0].questions) == ((), ())
    assert [(each.user, each.name, each.passed_drills) for each in seen.learners] == [
        ("alfa2", "", {})
    ]
    assert [each.name for each in classwork(floor).learners] == ["Kovács Éva"]


def test_a_paper_is_final_once_handed_in_or_ended(floor):
    answer(floor, "alfa1", {0: 0}, hand_in=True)
    assert reasons(answer(floor, "alfa1", {0: 1})) == ["exam_handed_in"]
    assert reasons(floor.send("operator", EXAM)) == ["exam_open"]
    floor.operate(c.EndExam())
    assert reasons(answer(floor, "beta1", ALL_RIGHT)) == ["exam_not_open"]
    floor.operate(EXAM)
    assert reasons(answer(floor, "beta1", ALL_RIGHT)) == ["exam_not_open"]


def test_a_discarded_exam_leaves_nothing_and_its_number_is_not_used_again(floor):
    answer(floor, "alfa1", ALL_RIGHT)
    floor.operate(c.EndExam(discard=True))
    assert classwork(floor, "alfa1").exams == ()
    assert not has_passed_exam(floor.state, "alfa1")
    floor.operate(EXAM)
    assert exam(floor).number == 2


@pytest.mark.parametrize(
    "answers",
    [
        *({0: each} for each in (3, -1, (0, 1), (), "1")),
        *({1: each} for each in ((2, 0), (0, 0), (0, 3), ())),
        *({2: each} for each in (0, "NaN", "1e999999999", "7,5", "", "9" * 31, "٧")),
        {3: 0},
        {-1: None},
    ],
)
def test_an_impossible_answer_is_refused_whole(floor, answers):
    assert reasons(answer(floor, "alfa1", {**ALL_RIGHT, **answers})) == ["exam_answer"]
    assert exam(floor).papers == ()


def _with(place, **changes):
    return {"questions": (replace(PAPER[place], **changes),)}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"title": " "}, "exam_title"),
        ({"title": "a\nb"}, "exam_title"),
        ({"minutes": 0}, "exam_minutes"),
        ({"minutes": 241}, "exam_minutes"),
        ({"pass_percent": 0}, "exam_pass_mark"),
        ({"held_at": datetime(1, 1, 1)}, "bad_request"),
        ({"questions": ()}, "exam_length"),
        ({"questions": PAPER * 41}, "exam_length"),
        (_with(0, id="x" * 10**6), "exam_length"),
        (_with(0, right=3), "exam_question"),
        (_with(0, also_right=(2,)), "exam_question"),
        (_with(0, form="number"), "exam_question"),
        (_with(2, choices=()), "exam_question"),
        (_with(2, typed=hudex.Typed(Decimal("NaN"))), "exam_question"),
        (_with(2, typed=hudex.Typed(Decimal("1e999999999"))), "exam_question"),
    ],
)
def test_a_wrong_paper_is_refused(changes, reason):
    assert reasons(Floor().send("operator", replace(EXAM, **changes))) == [reason]


def test_the_clock_waits_for_the_first_learner_and_ends_the_exam(floor):
    clock = ExamClock(floor.ledger)
    clock.run(100)
    assert (exam(floor).state, exam(floor).seconds_left) == ("waiting", 600)
    answer(floor, "alfa1", ALL_RIGHT)
    floor.move_to("2021-07-22 10:00")
    for _ in range(10):
        clock.run(0.25)
    assert (exam(floor).state, exam(floor).seconds_left) == ("running", 598)
    floor.operate(c.ExtendExam(minutes=1))
    assert reasons(floor.send("operator", c.ExtendExam(minutes=230))) == ["exam_minutes"]
    clock.run(657)
    assert (exam(floor).state, exam(floor).seconds_left) == ("running", 1)
    clock.run(2)
    assert (exam(floor).state, exam(floor).papers[0].seconds_used) == ("ended", 660)
    assert has_passed_exam(floor.state, "alfa1")


def test_the_clock_stands_for_the_whole_class_but_not_for_one(floor):
    clock = ExamClock(floor.ledger)

    def left_after(seconds):
        for _ in range(seconds):
            clock.run(1)
        return exam(floor).seconds_left

    for user in ("alfa1", "beta1"):
        answer(floor, user)
    assert left_after(10) == 590
    floor.gateway.log_out("alfa1")
    assert left_after(10) == 580
    floor.gateway.log_out("beta1")
    assert (left_after(300), exam(floor).state) == (580, "waiting")
    floor.gateway.log_in("beta1")
    assert left_after(LONGEST_WAIT_SECONDS - 1) == 580
    assert left_after(5) == 575


def test_homework_is_replaced_and_the_first_pass_is_kept(floor):
    floor.operate(c.SetHomework(drills={"halt": MARCH}))
    floor.operate(c.SetHomework(drills={"iceberg/goal": APRIL}))
    for day in (APRIL, MARCH, APRIL):
        floor.do("beta1", c.HandInDrills(passed={"iceberg/goal": day}))
    seen = classwork(floor, "beta1")
    assert seen.homework == {"iceberg/goal": APRIL}
    assert seen.learners[0].passed_drills == {"iceberg/goal": MARCH}
    for keys in (["=cmd()"], map(str, range(200))):
        flood = c.HandInDrills(passed=dict.fromkeys(keys, MARCH))
        assert reasons(floor.send("beta1", flood)) == ["drill_keys"]


@pytest.mark.parametrize(
    ("command", "roles"),
    [
        (EXAM, ["operator"]),
        (c.ExtendExam(minutes=1), ["operator"]),
        (c.EndExam(), ["operator"]),
        (c.SetHomework(drills={}), ["operator"]),
        (c.NameLearner(user="alfa1", name="A"), ["operator"]),
        (c.AnswerExam(exam=1), ["trader"]),
        (c.HandInDrills(passed={}), ["trader"]),
        (c.DescribeClasswork(), ["trader", "operator"]),
    ],
)
def test_each_command_with_each_role(floor, command, roles):
    users = [floor.state.users[each].user for each in ("alfa1", "operator")]
    users += [hudex.User("office", "ALFA", "back_office"), hudex.User("news", role="vendor")]
    users.append(hudex.User("public", role="public"))
    replies = {each.role: floor.gateway.handle(each, command) for each in users}
    assert [role for role, each in replies.items() if each.codes != ["not_permitted"]] == roles
