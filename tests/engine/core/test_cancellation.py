from decimal import Decimal

import pytest
from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.commands import AnswerCancellation, CancelTrade
from hudex_engine.gateway import projection
from hudex_engine.imports.rulebook_file import load_rulebook
from tests.support import AUG, Floor, at


def outcome(floor, trade, user="alfa1"):
    reply = floor.send(user, CancelTrade(trade=trade))
    return reply.codes[0] if reply.codes else reply.fills[0].request or reply.fills[0].status


@pytest.mark.parametrize(
    ("prices", "contract", "obvious", "not_quite"),
    [
        ({AUG: "70"}, AUG, "63.00", "63.01"),
        ({"BL Wk30-21": "70"}, "BL Wk30-21", "84.00", "83.99"),
        ({"BL 20/07/2021": "40"}, "BL 20/07/2021", "80.00", "79.99"),
        ({"Aug-21": "20"}, "Aug-21", "24.00", "23.99"),
        ({"Y-2022": "20"}, "Y-2022", "15.00", "15.01"),
        # From here on, against the benchmark. Week 29 is in delivery, so it does not count.
        ({"BL Wk29-21": "10", "BL Wk30-21": "60", "BL Wk31-21": "68"}, "BL Wk33-21", "80", "79.99"),
        # (2209 x 80 + 745 x 70) / 2954 = 77.478
        ({"BL Q4-21": "80", "BL Oct-21": "70", "PL Q4-21": "9"}, "BL Nov-21", "89.10", "89.09"),
        ({"BL YR-22": "60", "BL Q1-22": "60", "BL Q4-21": "9"}, "BL Q4-22", "69.00", "68.99"),
        ({"Q4-21": "16", "Q1-22": "16", "Y-2022": "9"}, "Q3-22", "20.00", "19.99"),
        ({"Winter-21": "20", "Summer-22": "9"}, "Winter-22", "10.00", "10.01"),
        ({"BL YR-23": "60", "BL YR-25": "9"}, "BL YR-24", "69.00", "68.99"),
        ({"BoM 19 Jul-21": "5", "BoM 20 Jul-21": "11"}, "BoM 21 Jul-21", "22.00", "21.99"),
    ],
)
def test_an_obvious_error_reaches_its_threshold(prices, contract, obvious, not_quite):
    floor = Floor()
    floor.set_prices(prices)
    assert outcome(floor, floor.trade(1, obvious, contract)) == "cancelled"
    assert outcome(floor, floor.trade(1, not_quite, contract)) == "asked"


def test_a_day_without_a_price_has_no_benchmark():
    floor = Floor()
    floor.set_prices({"BL 20/07/2021": "10"})
    assert outcome(floor, floor.trade(1, "99", "BL 21/07/2021")) == "asked"


def test_after_the_close_a_trade_is_still_judged_by_the_day_befores_price():
    floor = Floor("2021-07-19T16:55")
    floor.set_prices({AUG: "70"})
    trade = floor.trade(7, "77")
    floor.move_to("2021-07-19T17:05")
    assert outcome(floor, trade) == "cancelled"
    assert floor.price() == "77.00"
    floor.operate(commands.RerunSettlement(segment="power"))
    assert floor.price() == "70.00"


def test_a_rerun_withdraws_a_price_that_rested_on_the_cancelled_trade_alone():
    floor = Floor("2021-07-19T16:55")
    trade = floor.trade(7, "77", "BL Dec-21")
    floor.move_to("2021-07-19T17:05")
    outcome(floor, trade)
    floor.do("beta1", AnswerCancellation(trade=trade, agree=True))
    floor.operate(commands.RerunSettlement(segment="power"))
    assert floor.price("BL Dec-21") is None


def test_a_cancelled_trade_leaves_everything_but_the_record():
    floor = Floor()
    floor.set_prices({AUG: "70"})
    floor.trade(2, "71")
    wrong = floor.trade(5, "80")
    assert outcome(floor, wrong) == "cancelled"
    contract = floor.do("alfa1", commands.DescribeContract(contract=AUG)).contract
    assert (contract.last, contract.volume, contract.open_interest) == (71, 2, 2)
    otr = projection.otr(floor.state, "ALFA", None)[0]
    assert (otr.inserts, otr.trades, otr.traded_volume) == (2, 1, 2)
    assert floor.state.trades[wrong].status == "cancelled"
    assert floor.queue("sell") == []
    assert outcome(floor, wrong, "beta1") == "bad_order"
    floor.move_to("2021-07-19T17:00")
    assert [each.price for each in floor.why().inputs] == [71]
    (alfa,), (beta,) = floor.clearing("alfa1").statements, floor.clearing("beta1").statements
    assert (alfa.trade_fees, alfa.administration_fees) == (Decimal("37.20"), 100)
    assert (beta.trade_fees, beta.administration_fees) == (0, 0)


def test_consent_can_be_refused_or_come_at_the_last_instant():
    floor = Floor()
    refused, agreed, ignored = (floor.trade(1, "70") for _ in range(3))
    assert [outcome(floor, each) for each in (refused, agreed, ignored)] == ["asked"] * 3
    assert "ALFA" not in str(floor.notices("consent_asked"))
    floor.do("beta1", AnswerCancellation(trade=refused, agree=False))
    assert outcome(floor, refused) == outcome(floor, refused, "beta1") == "bad_order"
    floor.move_to("2021-07-19T09:30")
    floor.do("beta1", AnswerCancellation(trade=agreed, agree=True))
    floor.move_to("2021-07-19T09:30:00.000001")
    late = floor.send("beta1", AnswerCancellation(trade=ignored, agree=True))
    assert (late.codes, floor.net("ALFA")) == (["unknown_trade"], 2)
    assert floor.clearing().statements[0].administration_fees == 300


def test_the_operator_can_allow_a_late_request():
    floor = Floor()
    floor.set_prices({AUG: "70"})
    trade = floor.trade(7, "77")
    floor.move_to("2021-07-21T09:00")
    assert outcome(floor, trade) == "too_late"
    floor.operate(commands.AllowLateRequest(trade=trade))
    assert outcome(floor, trade) == "cancelled"
    floor.move_to("2021-07-21T17:00")
    assert (floor.holdings(), floor.state.members["ALFA"].account.margin) == ({}, 0)


@pytest.mark.parametrize(("days", "last"), [(None, "07-30"), (2, "07-20"), (15, "08-06")])
def test_the_rulebook_says_for_how_long_a_late_request_can_be_allowed(days, last):
    rules = load_rulebook("2021")
    if days:
        rules = replace(rules, cancellation=replace(rules.cancellation, late_request_days=days))
    floor, contract = Floor(rules=rules), "BL Oct-21"
    floor.set_prices({contract: "70"})
    in_time, too_old = floor.trade(1, "77", contract), floor.trade(1, "77", contract)
    floor.move_to(f"2021-{last}T23:59")
    for trade in (in_time, too_old):
        floor.operate(commands.AllowLateRequest(trade=trade))
    assert outcome(floor, in_time) == "cancelled"
    floor.move_to(f"{floor.ledger.catalogue.calendars['power'].shift(floor.state.day, 1)}T09:00")
    assert outcome(floor, too_old) == "too_late"


def test_a_malfunction_lets_either_party_cancel_alone_and_free():
    floor = Floor()
    inside, kept = floor.trade(1, "70"), floor.trade(1, "70")
    floor.move_to("2021-07-19T09:10")
    outside = floor.trade(1, "70")
    floor.move_to("2021-07-19T12:00")
    period = {"start": at("2021-07-19T08:50"), "end": at("2021-07-19T09:00")}
    floor.operate(commands.DeclareMalfunction(**period))
    told = {each.member: each.facts["trades"] for each in floor.notices("malfunction_trades")}
    assert told == {"ALFA": "1, 2", "BETA": "1, 2"}
    floor.move_to("2021-07-19T12:30")
    assert [outcome(floor, each, "beta1") for each in (inside, outside)] == [
        "cancelled",
        "too_late",
    ]
    assert floor.clearing("beta1").statements[0].administration_fees == 0
    floor.move_to("2021-07-19T12:30:01")
    assert outcome(floor, kept) == "too_late"


def test_cancelling_after_the_cascade_takes_out_the_cascaded_positions():
    floor = Floor("2021-12-28T16:55")
    floor.set_prices({"BL YR-22": "70"})
    floor.trade(2, "70", "BL YR-22")
    wrong = floor.trade(5, "80", "BL YR-22")
    floor.move_to("2021-12-28T17:05")
    assert set(floor.holdings().values()) == {7}
    assert outcome(floor, wrong) == "cancelled"
    assert set(floor.holdings().values()) == {2}
    assert len(floor.holdings()) == 6
    gain = (floor.state.settlement_prices["BL YR-22"] - 7000) * 2 * 8760
    assert floor.state.members["ALFA"].portfolio.realised == gain


def test_the_terms_say_whether_a_trade_qualifies():
    floor = Floor()
    floor.set_prices({AUG: "70"})
    trade = floor.trade(1, "76.99")
    terms = floor.do("alfa1", commands.DescribeCancellation(trade=trade)).cancellation
    assert (terms.ground, str(terms.deviation), terms.threshold) == ("consent", "9.98", 10)
    assert terms.deadline == at("2021-07-19T09:20")
    stranger = floor.send("gamma1", commands.DescribeCancellation(trade=trade))
    assert stranger.codes == ["unknown_trade"]
