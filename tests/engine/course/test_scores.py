from decimal import Decimal

import pytest
from msgspec.structs import astuple

from hudex_desktop.training.scenarios.scenario_file import shipped_files
from hudex_engine.api import commands as c
from hudex_engine.core.course.exposure import open_mwh
from hudex_engine.model.prices import euros
from tests.engine.course.contest import wins
from tests.engine.course.rounds import MAKER, SPECULATOR, SUPPLIER, TOP, Classroom, event
from tests.support import AUG

HOURS = 744


@pytest.fixture
def room():
    return Classroom()


def fees(room, member="ALFA"):
    return euros(room.state.members[member].account.fees)


def mistakes(room, user="alfa1"):
    return {each.kind: each.cost for each in room.round(user, debrief=True).debrief.mistakes}


def test_the_manuals_example(room):
    room.start(TOP + SUPPLIER)
    room.enter("alfa1", "buy", 20, "60.10")
    room.wait(15)
    room.quote("58")
    room.enter("beta1", "buy", 20, "58.10")
    room.wait(15)
    fee, placings = fees(room), room.round().placings
    assert [(each.member, each.place, astuple(each.score)) for each in placings] == [
        ("ALFA", 1, (-1488 - fee, 0, 0, 0, 0, 0, 0)),
        ("BETA", 2, (-1488 - fee, 29760, 0, -28272 + fee, -8928, 0, 0)),
        ("GAMMA", 3, (0, 29760, 0, -29760, -17856, -44640, 0)),
    ]
    assert placings[2].score.result > placings[1].score.result > placings[0].score.result
    assert room.round("alfa1", debrief=True).debrief.plain_score == placings[0].score.total
    assert mistakes(room) == {}
    assert mistakes(room, "gamma1") == {"left_open": 44640, "risk": 17856}


def test_a_rise_costs_the_unhedged_and_not_the_hedged(room):
    room.start(TOP + SUPPLIER)
    room.enter("alfa1", "buy", 20, "60.10")
    room.quote("63")
    moves = [room.placing(each).score.price_moves for each in ("ALFA", "BETA")]
    assert moves == [0, -3 * 20 * HOURS]


def test_too_much_is_as_open_as_too_little_and_the_wrong_way_is_named(room):
    room.start(TOP + SUPPLIER)
    room.enter("alfa1", "buy", 25, "60.10")
    room.enter("beta1", "buy", 15, "60.10")
    room.enter("gamma1", "sell", 5, "59.90")
    room.wait(30)
    found = [room.placing(each) for each in ("ALFA", "BETA", "GAMMA")]
    assert [(e.open_mwh / HOURS, e.done_percent) for e in found] == [(5, 75), (5, 75), (25, 0)]
    assert mistakes(room, "gamma1")["wrong_way"] == Decimal("0.10") * 5 * HOURS


def test_a_sweep_is_set_against_the_price_before_it(room):
    room.do("maker1", c.CancelAllOrders())
    for side, quantity, price in (("buy", 9, "59.90"), ("sell", 5, "60.10"), ("sell", 99, "61")):
        room.enter("maker1", side, quantity, price)
    room.start(TOP + SUPPLIER)
    room.enter("alfa1", "buy", 20, "61")
    room.wait(30)
    assert room.placing().score.execution == -(Decimal("0.5") + 15) * HOURS - fees(room)
    assert mistakes(room) == {"dear_trade": Decimal("0.90") * 15 * HOURS}


@pytest.mark.parametrize(
    ("nets", "mwh"),
    [
        ({"BL Q4-21": 5, "BL Oct-21": -5, "BL Nov-21": -5, "BL Dec-21": -5}, 0),
        ({"BL Q4-21": 1, "BL Oct-21": -1}, 720 + 744),
        ({"BL Aug-21": 1, "PL Aug-21": -1}, 744 - 22 * 12),
        ({"BL Aug-21": 1, "BL Sep-21": -1}, 744 + 720),
        ({"BL Aug-21": 1, "Aug-21": -1}, 2 * 744),
    ],
)
def test_only_contracts_that_deliver_in_the_same_hours_are_netted(room, nets, mwh):
    assert open_mwh(room.ledger, nets) == mwh


def test_a_speculator_keeps_a_gain(room):
    room.start(TOP + SPECULATOR)
    room.enter("alfa1", "buy", 10, "60.10")
    room.quote("62")
    room.enter("alfa1", "sell", 10, "61.90")
    assert room.placing().score.total == Decimal("1.80") * 10 * HOURS - fees(room)


def test_a_cancelled_trade_leaves_the_score(room):
    room.start(TOP + SUPPLIER)
    room.enter("alfa1", "buy", 20, "60.10")
    room.operate(c.RefuseClearing(trade=room.state.last_trade))
    assert room.placing().score == room.placing("BETA").score
    assert room.round("alfa1").task.goals[0].held == 0


def test_two_classmates_cannot_pump_one_of_them():
    room = Classroom(seed=1)
    room.start(TOP + SPECULATOR)
    middle = euros(round(room.middle()))
    for _ in range(5):
        for buyer, seller, away in (("ALFA", "BETA", -2), ("BETA", "ALFA", 2)):
            deal = {"contract": AUG, "price": middle + away, "quantity": 10}
            room.operate(c.RegisterOtcTrade(buyer=buyer, seller=seller, **deal))
    score = room.placing().score
    assert score.result == 5 * 4 * 10 * HOURS - fees(room)
    assert score.total == -fees(room)


def test_a_friend_outside_the_round_is_no_cheaper_than_the_screen():
    room = Classroom(seed=1)
    room.start(TOP + SUPPLIER, ALFA="")
    bid, ask = map(euros, room.touch())
    deal = {"contract": AUG, "price": bid, "quantity": 20}
    room.operate(c.RegisterOtcTrade(buyer="ALFA", seller="MAKER", **deal))
    score = room.placing().score
    assert score.execution > 0
    assert score.total + fees(room) <= -(ask - bid) / 2 * 20 * HOURS


def test_a_loan_without_a_margin_call_is_a_mistake(room):
    text = TOP + SPECULATOR + "collateral = 50000\n" + event(minute=0, loan="L", percent=200, fee=1)
    room.start(text)
    room.do("alfa1", c.AnswerOffer(offer=1, accept=True))
    assert room.state.members["ALFA"].collateral.balance == 150_000_00
    room.wait(30)
    assert mistakes(room) == {"needless_loan": 1000}
    assert room.round("alfa1", debrief=True).debrief.plain_score == 0


def test_a_market_maker_pays_for_the_time_without_proper_quotes(room):
    room.start(TOP + MAKER)
    for user, quantity, ask in (
        ("alfa1", 5, "60.30"),
        ("beta1", 5, "60.31"),
        ("gamma1", 4, "60.3"),
    ):
        room.enter(user, "buy", quantity, "59.70")
        room.enter(user, "sell", quantity, ask)
    assert [each.off_target for each in room.monitor().values()][:3] == [False, True, True]
    room.wait(15)
    room.do("alfa1", c.CancelAllOrders())
    room.wait(15)
    found = [room.placing(each) for each in ("ALFA", "BETA", "GAMMA")]
    whole = 3 * 20 * HOURS
    assert [(each.done_percent, -each.score.missed) for each in found] == [
        (50, whole / 2),
        (0, whole),
        (0, whole),
    ]


def test_a_tender_counts_against_the_market_and_a_poor_answer_is_a_mistake(room):
    tender = {"minute": 1, "tender": "Deal?", "contract": "base_month"}
    text = TOP + SUPPLIER + event(**tender, net=5, premium=2) + event(**tender, net=-5, premium=-1)
    room.start(text)
    room.wait(1)
    assert [each.price for each in room.round("alfa1").task.offers] == [
        Decimal("61.20"),
        Decimal("60.60"),
    ]
    room.do("alfa1", c.AnswerOffer(offer=1, accept=True))
    room.do("beta1", c.AnswerOffer(offer=2, accept=True))
    assert room.send("alfa1", c.AnswerOffer(offer=1, accept=True)).codes == ["too_late"]
    assert [room.round(each).task.goals[0].wanted for each in ("alfa1", "beta1")] == [25, 15]
    assert [room.placing(each).score.offers for each in ("ALFA", "BETA")] == [4464, -2232]
    room.enter("alfa1", "buy", 5, "60.10")
    hedging = 372 + fees(room)
    room.wait(5)
    assert room.send("gamma1", c.AnswerOffer(offer=1, accept=True)).codes == ["too_late"]
    assert room.round("alfa1", debrief=True).debrief is None
    room.wait(30)
    found = mistakes(room, "beta1")
    assert (found["tender_let_go"], found["bad_tender"]) == (4464 - hedging, 2232 + hedging)


def test_places_are_stretched_to_the_class_and_averaged(room):
    room.start(TOP + SUPPLIER + SPECULATOR, ALFA="supplier", BETA="supplier", GAMMA="speculator")
    room.enter("alfa1", "buy", 20, "60.10")
    room.wait(30)
    assert [str(each.class_place) for each in room.round().placings] == ["1.25", "2.75", "2.00"]
    room.start(TOP + SUPPLIER)
    room.enter("beta1", "buy", 20, "60.10")
    room.wait(30)
    assert [str(each.class_place) for each in room.round().placings] == ["1.00", "2.50", "2.50"]
    room.start(TOP + SUPPLIER)
    room.operate(c.EndRound(counts=False))
    means = {name: (str(e.mean_place), e.rounds) for name, e in room.monitor().items() if e.rounds}
    assert means == {"ALFA": ("1.88", 2), "BETA": ("1.88", 2), "GAMMA": ("2.25", 2)}


def test_an_absent_member_is_not_placed(room):
    room.gateway.log_out("alfa1")
    room.start(TOP + SUPPLIER)
    room.wait(30)
    found = [(each.member, each.place, each.rivals) for each in room.round().placings]
    assert found == [("BETA", 1, 2), ("GAMMA", 1, 2), ("ALFA", None, 0)]


@pytest.mark.slow
@pytest.mark.parametrize("path", shipped_files(), ids=lambda each: each.stem)
def test_doing_the_task_beats_idling_and_gambling_on_nine_seeds_in_ten(path):
    assert min(wins(path, range(1, 11)).values()) >= 9
