from collections import Counter
from decimal import Decimal

import msgspec
import pytest

from hudex_desktop.training.scenarios.scenario_file import read_scenario, shipped_files
from hudex_engine.api import commands as c
from hudex_engine.core.course.records import KEPT_DEBRIEFS
from hudex_engine.model.members import PUBLIC, Member, User
from hudex_engine.model.times import stamp
from tests.engine.course.contest import enrol, play_out
from tests.engine.course.rounds import MAKER, SPECULATOR, SUPPLIER, TOP, Classroom, event
from tests.faults.checks import check_sums
from tests.robots import styles
from tests.support import AUG, CHECKOUT

SHIPPED = {each.stem[2:]: read_scenario(each).text for each in shipped_files()}


@pytest.fixture
def room():
    return Classroom()


def reasons(reply):
    return [each.reason for each in reply.problems]


def test_a_round_starts_clean_even_for_a_member_in_default(room):
    room.operate(c.Deposit(member="ALFA", amount=Decimal(1)))
    room.enter("alfa1", "buy", 50, "60.10")
    room.move_to("2021-07-20T10:00")
    room.enter("beta1", "buy", 1, "50")
    assert room.state.members["ALFA"].suspended_in
    room.quote("60")
    room.start(TOP + SUPPLIER.replace("max_position", "collateral = 5000\nmax_position"))
    member = room.state.members["ALFA"]
    assert (room.holdings(), member.suspended_in, member.collateral.balance) == ({}, (), 500_000)
    assert not room.ledger.index.by_member["BETA"]
    book = room.do("alfa1", c.DescribeHedgeBook()).hedge_book
    assert (sum(each.load for each in book.lines), book.futures_profit) == (-20 * 744, 0)
    assert room.net("SIM-HOUSE") == 50
    room.enter("alfa1", "buy", 20, "60.10")
    room.move_to("2021-09-02T10:00")
    check_sums(room.state)


def test_a_trade_from_before_the_round_cannot_come_back_as_a_position(room):
    for _ in range(2):
        room.enter("alfa1", "buy", 5, "60.10")
    room.do("alfa1", c.CancelTrade(trade=1))
    room.start(TOP + SUPPLIER)
    refused = (
        room.send("maker1", c.AnswerCancellation(trade=1, agree=True)),
        room.send("alfa1", c.CancelTrade(trade=2)),
        room.send("maker1", c.CancelTrade(trade=2)),
        room.send("operator", c.RefuseClearing(trade=2)),
    )
    assert [reasons(each) for each in refused] == [["no_request"], *[["before_round"]] * 3]
    assert (room.holdings(), room.placing().score.execution) == ({}, 0)


def test_a_role_is_kept_within_its_limits_and_refusals_show(room):
    room.start(TOP + SUPPLIER)
    room.enter("alfa1", "buy", 20, "60.10")
    resting = room.enter("alfa1", "buy", 10, "59")
    room.do("alfa1", c.ModifyOrder(order_id=resting, price=Decimal("59.50")))
    assert room.codes("alfa1", "buy", 1, "59") == ["member_limit"]
    assert room.codes("alfa1", "buy", 1, "59", "BL Sep-21") == ["member_limit"]
    assert room.codes("alfa1", "buy", 0, "59") == ["bad_quantity"]
    otc = c.RegisterOtcTrade(
        buyer="ALFA", seller="MAKER", contract=AUG, price=Decimal(60), quantity=1
    )
    assert room.send("operator", otc).codes == ["member_limit"]
    room.enter("maker1", "buy", 50, "50", "BL Sep-21")
    room.wait(10)
    placing, seen = room.placing(), room.monitor()
    assert (placing.refusals, placing.score.breaches) == (3, -2000)
    assert seen["ALFA"].last_refusal.code == "bad_quantity"
    assert [(seen[e].idle, seen[e].off_target) for e in ("ALFA", "BETA")] == [(0, 0), (1, 1)]
    room.wait(20)
    assert not room.ledger.index.by_member["ALFA"]
    room.enter("alfa1", "buy", 50, "50", "BL Sep-21")


def test_a_learner_is_told_nothing_of_another_role_or_of_what_is_to_come(room):
    text = TOP + SUPPLIER + SPECULATOR + event(minute=20, announce="Later")
    text += event(minute=1, role="supplier", news="Colder", contract="base_quarter", net=2)
    text += event(minute=1, role="supplier", tender="Mill", contract="base_month", net=1, premium=1)
    room.start(text, ALFA="supplier", BETA="speculator")
    room.enter("alfa1", "buy", 20, "60.10")
    room.wait(10)
    secrets = ["Buy quietly", "Colder", "Mill", "ALFA", "Supplier", "Q4-21", "Later"]

    def told(user, **fields):
        queries = c.DescribeRound(debrief=True, **fields), c.DescribeCourse()
        said = msgspec.json.encode([room.do(user, each) for each in queries]).decode()
        return [each for each in secrets if each in said]

    assert told("alfa1") == told("operator", member="ALFA") == secrets[:-1]
    assert told("beta1") == told("gamma1") == []
    assert told("operator") == ["ALFA", "Supplier"]
    assert room.send("beta1", c.DescribeRound(member="ALFA")).codes == ["not_permitted"]
    assert room.send("beta1", c.AnswerOffer(offer=1, accept=True)).codes == ["too_late"]
    room.operate(c.EndRound())
    assert told("beta1") == told("gamma1") == []


def test_each_round_draws_its_own_turn_and_times_and_roles(room):
    text = TOP + SUPPLIER.replace("max_", "share = 2\nmax_") + SPECULATOR
    text += "".join(event(minute=0, within=9, turn=each, announce=each) for each in "abc")
    turns, times, speculators = Counter(), set(), set()
    for _ in range(KEPT_DEBRIEFS + 1):
        room.start(text)
        room.wait(10)
        (news,), found = room.round().news, room.round()
        turns[news.text.en] += 1
        times.add(news.at - found.sessions[0][0])
        (speculator,) = (each.member for each in found.placings if each.job == "speculator")
        speculators.add(speculator)
        room.operate(c.EndRound())
    assert (sorted(turns), len(speculators)) == (["a", "b", "c"], 3)
    assert len(times) > 15
    first, second = (room.round("alfa1", number=each, debrief=True) for each in (1, 2))
    assert (first.debrief, len(first.placings)) == (None, 1)
    assert second.debrief.prices


def test_the_end_undoes_what_the_round_did_to_the_market():
    room = Classroom(seed=1)
    text = TOP + "speed = 7\n" + event(minute=1, halt="power") + event(minute=1, mood="thin")
    room.start(text)
    room.wait(2)
    assert (len(room.state.halts), room.state.world.mood, room.state.speed) == (1, "thin", 7)
    room.operate(c.EndRound())
    assert (room.state.halts, room.state.world.mood, room.state.speed) == ([], "normal", 0)


def test_nobody_can_deal_on_the_prices_from_before_a_shock():
    room = Classroom(seed=1)
    room.start(TOP + event(minute=1, shock=5, headline="Up"))
    ask = room.touch()[1]
    room.exchange.schedule.advance(room.state.course.running.steps[5].at)
    assert room.round().news
    room.enter("alfa1", "buy", 1, Decimal(ask + 50) / 100, type="fill_and_kill")
    assert room.net("ALFA") == 0


def test_a_round_that_would_meet_the_close_waits_for_the_morning(room):
    room.move_to("2021-07-23T16:45")
    room.operate(c.StartRound(scenario=TOP + SUPPLIER, members={"ALFA": ""}, reading_seconds=30))
    found = room.round("alfa1")
    assert (found.phase, stamp(found.sessions[0][0])) == ("waiting", "2021-07-26 08:01:30")
    assert [(each.contract, each.wanted) for each in found.task.goals] == [(AUG, 20)]
    assert room.codes("alfa1", "buy", 1, "60") == ["market_closed"]
    room.operate(c.EndRound())
    assert not room.round().counts


def test_a_hedge_stays_a_hedge_through_cascading():
    room = Classroom("2021-09-27T10:00", seed=1)
    room.start(SHIPPED["cascade"], ALFA="supplier")
    room.gateway.log_out("alfa1")
    enrol(room, "ALFA")
    play_out(room, {"ALFA": styles(1)["task"]})
    goals = {each.contract: (each.wanted, each.held) for each in room.round("alfa1").task.goals}
    assert goals == {"BL Oct-21": (6, 6), "BL Nov-21": (10, 10), "BL Dec-21": (10, 10)}
    assert room.holdings() == {name: held for name, (_, held) in goals.items()}
    assert room.placing().score.missed == 0
    check_sums(room.state)


def test_in_the_crisis_a_hedged_producer_must_borrow_or_default():
    room = Classroom("2022-08-22T09:00", seed=1, market="crisis")
    task, near = styles(1)["task"], []

    def never_borrows(sight):
        near.append(room.monitor()["PROUD"].near_call)
        return (each for each in task(sight) if not isinstance(each, c.AnswerOffer))

    for name in ("WISE", "PROUD"):
        enrol(room, name)
    room.start(SHIPPED["crisis-2022"], WISE="producer", PROUD="producer")
    play_out(room, {"WISE": task, "PROUD": never_borrows})
    wise, proud = room.round().placings
    assert (wise.member, wise.score.breaches) == ("WISE", 0)
    assert wise.score.offers < 0 == proud.score.offers
    found = room.round("proud", debrief=True).debrief.mistakes
    assert [each.code for each in found if each.kind == "breach"] == ["margin_call"]
    assert (near[0], near[-1]) == (False, True)
    assert not room.state.members["PROUD"].suspended_in


def test_robots_play_the_roles_that_nobody_has():
    room = Classroom(seed=1)
    room.operate(c.SaveMember(member=Member("Robot-1")))
    start = c.StartRound(scenario=SHIPPED["whole-market"], members={"ALFA": "maker"}, robots=True)
    room.operate(start)
    play_out(room, {})
    robots = [each for each in room.round().placings if each.robot]
    assert [each.member for each in robots] == ["ROBOT-2", "ROBOT-3", "ROBOT-4"]
    assert all(each.trades and not each.open_mwh and each.place is None for each in robots)
    assert "ROBOT-2" not in room.monitor()


@pytest.mark.parametrize("name", ["1-hedge", "2-halt", "3-thin-gas"])
def test_a_released_scenario_file_plays_and_the_hedger_wins(name):
    room = Classroom(seed=2)
    enrol(room, "KEEN")
    text, scenario = read_scenario(CHECKOUT / "tests" / "stored" / "scenarios-1" / f"{name}.toml")
    room.start(text, KEEN="", ALFA="")
    play_out(room, {"KEEN": styles(1)["task"]})
    keen, idle = room.round().placings
    missed = sum(
        abs(goal.wanted) * room.ledger.catalogue.named(goal.contract).hours * target.miss_cost
        for goal, target in zip(room.round("alfa1").task.goals, scenario.roles[0].targets)
    )
    assert (keen.member, keen.score.missed, idle.score.missed) == ("KEEN", 0, -missed)
    assert len(room.round().news) == sum(each.text is not None for each in scenario.cues)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"scenario": TOP + "sped = 2"}, "round_file"),
        ({"scenario": TOP + event(minute=1, mood="thin")}, "round_unsimulated"),
        ({"scenario": TOP + SUPPLIER.replace('"base_month"', '"BL Jan-21"')}, "round_unlisted"),
        ({"scenario": TOP + event(minute=1, halt="BL Jan-21")}, "round_unlisted"),
        ({"robots": True}, "round_unsimulated"),
        ({"members": {}}, "round_empty"),
        ({"members": {"NOBODY": ""}}, "unknown_member"),
        ({"members": {"ALFA": "king"}}, "round_role"),
        ({"reading_seconds": 301}, "round_reading"),
        (
            {"scenario": TOP.replace("30", "480\nspeed = 60"), "reading_seconds": 99},
            "round_too_long",
        ),
    ],
)
def test_a_round_that_cannot_start_changes_nothing(room, fields, reason):
    room.enter("alfa1", "buy", 1, "60.10")
    start = c.StartRound(**{"scenario": TOP + MAKER, "members": {"ALFA": ""}, **fields})
    assert reasons(room.send("operator", start)) == [reason]
    assert (room.net("ALFA"), room.round()) == (1, None)


def test_a_raised_hand_stays_up_until_the_instructor_answers(room):
    room.do("alfa1", c.SetHand(raised=True))
    assert room.monitor()["ALFA"].hand_raised_at == room.state.now
    room.operate(c.SendMessage(member="ALFA", text="Look at the asks."))
    assert room.monitor()["ALFA"].hand_raised_at is None
    assert [each.member for each in room.notices("private_message")] == ["ALFA"]


@pytest.mark.parametrize(
    ("command", "roles"),
    [
        (c.StartRound(scenario="", members={}), {"operator"}),
        (c.EndRound(), {"operator"}),
        (c.LowerHand(member="ALFA"), {"operator"}),
        (c.SendMessage(member="ALFA", text="Hello"), {"operator"}),
        (c.AnswerOffer(offer=1, accept=True), {"trader"}),
        (c.SetHand(raised=True), {"trader"}),
        (c.DescribeRound(), {"operator", "trader"}),
        (c.DescribeCourse(), {"operator", "trader"}),
    ],
    ids=lambda each: type(each).__name__,
)
def test_who_may_send_what(room, command, roles):
    users = [PUBLIC, User("v", role="vendor"), User("b", "ALFA", "back_office")]
    users += [room.state.users[each].user for each in ("operator", "alfa1")]
    handle = room.gateway.handle
    assert {e.role for e in users if handle(e, command).codes != ["not_permitted"]} == roles
