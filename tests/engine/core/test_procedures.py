"""Who may do what in a procedure, and the simulation's parts. tests/cases plays each one."""

from datetime import timedelta
from decimal import Decimal
from typing import get_args

import msgspec
import pytest
from msgspec.structs import replace

from hudex_engine.api import commands as c
from hudex_engine.core.state import State
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.identifiers import made_up_lei
from hudex_engine.model.members import PUBLIC, Member, MemberLimit, TraderLimits, User
from hudex_engine.model.prices import euros
from hudex_engine.model.procedures import Action, Paper, Particulars, ProcedureKind
from hudex_engine.model.questions import Question, Text
from tests.support import AUG, Floor, at, encoded

OF_A_MEMBER = {"admission", "registration", "deregistration", "tests", "resignation", "otc"}
OTC = {"counterparty": "BETA", "side": "buy", "contract": AUG, "price": Decimal(70), "quantity": 5}


def opening(kind, member="", **details):
    return c.OpenProcedure(kind=kind, member=member, details=Particulars(**details))


def answer(number, action, **details):
    return c.AnswerProcedure(number=number, action=action, details=Particulars(**details))


def seen(floor, user="operator"):
    return floor.do(user, c.DescribeProcedures()).procedures


def latest(floor, user="operator"):
    return seen(floor, user).procedures[-1]


@pytest.fixture
def floor():
    made = Floor()
    made.operate(c.SaveUser(user=User("books", "ALFA", "back_office")))
    made.operate(c.SaveUser(user=User("feed", role="vendor")))
    return made


def send_as(floor, user, command):
    return floor.gateway.handle(PUBLIC, command) if user == "public" else floor.send(user, command)


@pytest.mark.parametrize("user", ["public", "feed", "books", "alfa1", "operator"])
def test_each_kind_is_opened_only_by_its_role(floor, user):
    kinds = set(get_args(ProcedureKind))
    allowed = {e for e in kinds if send_as(floor, user, opening(e)).codes != ["not_permitted"]}
    assert allowed == {"alfa1": OF_A_MEMBER, "operator": kinds - OF_A_MEMBER}.get(user, set())
    assert send_as(floor, user, c.AttendInbox(attended=True)).ok == (user == "operator")
    told = send_as(floor, user, c.DescribeProcedures()).procedures
    assert (told is None) == (user in ("public", "feed"))
    assert told is None or set(told.may_open) == allowed


def test_only_the_listed_actions_are_open_to_each_user(floor):
    floor.do("alfa1", opening("otc", **OTC, account="SECRET"))
    listed = {"alfa2": {"withdraw"}, "beta1": {"confirm", "reject"}}
    for user in ("public", "feed", "books", "gamma1", "operator", *listed):
        for action in set(get_args(Action)) - listed.get(user, set()):
            assert not send_as(floor, user, answer(1, action)).ok
    for user in ("books", "operator", *listed):
        assert set(latest(floor, user).actions) == listed.get(user, set())
    assert not seen(floor, "gamma1").procedures
    assert "SECRET" not in repr(latest(floor, "beta1"))
    assert "alfa1" not in repr(latest(floor, "beta1"))
    assert not floor.send("alfa1", opening("resignation", "BETA", segments=("gas",))).ok


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"text": "Tools", "rate": 5}, "takes no rate"),
        ({"text": "   "}, "Name the tools"),
        ({"text": "x" * 5000}, "characters"),
        ({"text": "Tools", "algo_id": "a\nb"}, "printable"),
    ],
)
def test_a_bad_request_names_its_cause_and_leaves_nothing(floor, details, cause):
    assert cause in floor.send("alfa1", opening("tests", **details)).message
    assert not seen(floor).procedures


def test_a_passed_class_exam_counts_and_a_failed_one_does_not(floor):
    text = Text("?", "?")
    question = Question("one", "", "II.1", text, (Text("a", "a"), Text("b", "b")), 0, text)
    floor.operate(c.StartExam(title="Exam", questions=(question,), minutes=5, pass_percent=60))
    for user, given in (("alfa1", 0), ("alfa2", 1)):
        floor.do(user, c.AnswerExam(exam=1, answers={0: given}))
    floor.operate(c.EndExam())
    papers = ("authorisation", "clean_record")
    for user, missing in (("alfa1", ()), ("alfa2", ("exam",))):
        floor.do("beta1", opening("registration", trader=user, code="B2", papers=papers))
        assert latest(floor).missing == missing
    assert (seen(floor).examined, seen(floor, "beta1").examined) == (("alfa1",), ())


def test_a_paper_that_the_operator_refuses_is_missing_again(floor):
    papers = ("authorisation", "clean_record", "exam")
    floor.do("beta1", opening("registration", trader="beta2", code="B2", papers=papers))
    floor.operate(answer(1, "ask_papers", papers=("exam",)))
    assert (latest(floor).stage, latest(floor).missing) == ("papers", ("exam",))


def test_the_periods_come_from_the_rulebook():
    rules = load_rulebook("2021")
    floor = Floor(rules=replace(rules, procedures=replace(rules.procedures, resignation_days=2)))
    floor.do("alfa1", opening("resignation", segments=("gas",)))
    assert latest(floor).due == at("2021-07-21T00:00")


def test_a_trader_cannot_shed_a_supervisors_limit(floor):
    floor.do("alfa1", c.NameSupervisors(traders=("alfa1",)))
    floor.do("alfa1", c.SetMemberLimit(limit=MemberLimit(trader="alfa2", exposure=8 * 744)))
    for command in (
        opening("deregistration", trader="alfa1"),
        opening("registration", trader="alfa3", code="A3"),
    ):
        assert "Only a supervisor" in floor.send("alfa2", command).message
    assert not floor.send("alfa2", opening("otc", **{**OTC, "quantity": 9})).ok
    for _ in range(2):
        floor.do("alfa2", opening("otc", **OTC))
    floor.do("beta1", answer(1, "confirm"))
    assert "no longer fits the limits" in floor.send("beta1", answer(2, "confirm")).message
    assert floor.net("ALFA") == 5
    floor.do("alfa2", opening("deregistration", trader="alfa2"))


def test_the_confirming_traders_own_limits_hold(floor):
    floor.do("beta1", c.SetTraderLimits(trader="beta1", limits=TraderLimits(max_quantity=4)))
    floor.do("alfa1", opening("otc", **OTC))
    assert not floor.send("beta1", answer(1, "confirm")).ok


def test_an_offer_falls_with_its_traders_registration(floor):
    floor.do("alfa2", opening("otc", **OTC))
    floor.operate(c.SaveUser(user=replace(floor.state.users["alfa2"].user, registered=False)))
    assert "no longer registered" in floor.send("beta1", answer(1, "confirm")).message


def test_a_suspended_login_is_refused_until_it_is_restored(floor):
    floor.operate(opening("slow_down", "ALFA", rate=5))
    floor.move_to("2021-07-19T09:06")
    floor.operate(answer(1, "suspend", trader="alfa2"))
    with pytest.raises(Exception, match="login of alfa2 is suspended"):
        floor.gateway.log_in("alfa2")
    floor.operate(answer(1, "lift"))
    assert floor.gateway.log_in("alfa2").name == "alfa2"


def test_a_snapshot_keeps_procedures_with_their_deadlines(floor):
    floor.do("alfa1", opening("otc", **OTC))
    floor.operate(opening("suspension", "GAMMA", ground="fgsz", text="Ended"))
    back = msgspec.json.decode(encoded(floor.state), type=State)
    assert back.procedures == floor.state.procedures
    assert back.members["GAMMA"].suspended_in == ("gas",)


@pytest.fixture
def simulated():
    made = Floor(seed=3)
    made.run(5)
    return made


def wait(floor, minutes=2):
    target = floor.state.now + timedelta(minutes=minutes)
    while floor.state.now < target:
        floor.simulation.step_towards(target)


def test_a_learner_alone_goes_from_application_to_a_trade(simulated):
    floor = simulated
    floor.operate(c.SaveMember(member=Member("DELTA", segments=())))
    floor.operate(c.SaveUser(user=User("delta1", "DELTA", short_code="D1")))
    floor.do("delta1", opening("admission", segments=("power",), lei=made_up_lei("DELTA")))
    wait(floor)
    assert latest(floor).stage == "papers"
    floor.operate(c.AttendInbox(attended=True))
    floor.do("delta1", answer(1, "supply", papers=get_args(Paper)))
    wait(floor)
    assert latest(floor).stage == "review"
    floor.operate(c.AttendInbox(attended=False))
    wait(floor)
    assert latest(floor).stage == "starting"
    floor.move_to("2021-07-20T09:00")
    floor.enter("delta1", "buy", 1, euros(floor.touch()[1]))
    assert floor.net("DELTA") == 1


def test_simulated_members_answer_and_cannot_be_milked(simulated):
    floor = simulated
    name = next(
        n for n, e in floor.state.members.items() if e.member.simulated and e.member.market_maker
    )
    bid, ask = floor.touch()
    for price in (bid - 50, ask + 100):
        terms = {**OTC, "counterparty": name, "price": euros(price), "quantity": 1}
        floor.do("alfa1", opening("otc", **terms))
    floor.operate(opening("information", name, text=AUG))
    floor.operate(
        opening("sanction", name, breach="otr", penalty="fine", fine_huf=100_000, text="Ratio")
    )
    floor.operate(opening("indications", contracts=(AUG,)))
    wait(floor, 3)
    found = seen(floor).procedures
    assert [each.stage for each in found[:4]] == ["rejected", "done", "done", "imposed"]
    asked = [e for e in found[4:] if floor.state.members[e.member].member.simulated]
    assert {each.stage for each in asked} == {"done"}
    assert len(floor.state.pricing.indications[AUG]) == len(asked)
