from datetime import datetime

from hudex_engine.api import commands
from hudex_engine.api.commands import HaltTrading, ResumeTrading
from tests.support import AUG, Floor, at, order


def test_halts_nest_and_each_is_ended_on_its_own():
    floor = Floor()
    for scope in ({"contract": AUG}, {"product": "base_month"}, {"segment": "power"}):
        floor.operate(HaltTrading(**scope))
    names = (AUG, "BL Sep-21", "BL Q4-21", "Aug-21")
    assert [floor.ledger.phase(name) for name in names] == ["halt", "halt", "halt", "open"]
    floor.operate(ResumeTrading(segment="power"))
    assert [floor.ledger.phase(name) for name in names] == ["halt", "halt", "open", "open"]
    assert floor.send("operator", ResumeTrading()).codes == ["not_halted"]
    floor.operate(ResumeTrading(product="base_month"))
    assert [floor.ledger.phase(name) for name in names] == ["halt", "open", "open", "open"]


def test_a_suspension_ends_fifteen_minutes_after_its_notice_in_the_phase_then_due():
    floor = Floor("2021-07-19T16:50")
    floor.operate(HaltTrading(kind="suspension"))
    floor.operate(ResumeTrading())
    assert floor.notices("resuming")[0].facts["at"] == "2021-07-19 17:05:00"
    floor.move_to("2021-07-19T17:04:59")
    assert floor.ledger.phase(AUG) == "halt"
    floor.move_to("2021-07-19T17:05")
    assert (floor.ledger.phase(AUG), floor.ledger.phase("Aug-21")) == ("closed", "open")


def test_a_halt_covers_contracts_listed_during_it_and_outlasts_session_orders():
    floor = Floor()
    session = floor.enter("alfa1", "buy", 1, "70", validity="session")
    floor.operate(HaltTrading(segment="power"))
    assert floor.order_state(session) == "withheld"
    floor.move_to("2021-07-20T09:00")
    assert floor.order_state(session) == "expired"
    assert floor.ledger.phase("BL 26/07/2021") == "halt"


def test_a_day_order_entered_after_the_close_lasts_to_the_next_one():
    floor = Floor("2021-07-23T17:00")
    entered = floor.do("alfa1", order("buy", 1, "70", withheld=True)).order
    assert entered.expires_at == at("2021-07-26T17:00")


def test_no_order_outlives_its_contract():
    entered = (
        Floor().do("alfa1", order("buy", 1, "70", validity="gtd", until=datetime(2030, 1, 1))).order
    )
    assert entered.expires_at == at("2021-07-29T17:00")


def test_the_repeated_autumn_hour_is_lived_through():
    floor = Floor("2021-10-31T01:00")
    until = at("2021-10-31T02:30+01:00")
    fields = {"withheld": True, "validity": "gtd", "until": until}
    waiting = floor.enter("alfa1", "buy", 1, "70", "BL Dec-21", **fields)
    floor.move_to("2021-10-31T02:45+02:00")
    assert floor.order_state(waiting) == "withheld"
    floor.move_to("2021-10-31T02:30+01:00")
    assert floor.order_state(waiting) == "expired"


def test_a_closed_market_takes_only_withheld_orders_and_removals():
    floor = Floor()
    resting = floor.enter("alfa1", "buy", 5, "70", validity="gtc")
    floor.move_to("2021-07-19T17:00")
    smaller = commands.ModifyOrder(order_id=resting, quantity=4)
    assert floor.send("alfa1", smaller).codes == ["market_closed"]
    floor.do("alfa1", commands.WithholdOrder(order_id=resting))
    floor.do("alfa1", smaller)
    assert floor.send("alfa1", commands.FirmOrder(order_id=resting)).codes == ["market_closed"]


def test_suspension_from_one_segment_leaves_the_other():
    floor = Floor()
    power = floor.enter("alfa1", "buy", 1, "70", withheld=True)
    gas = floor.enter("alfa1", "buy", 1, "18", "Aug-21")
    floor.operate(commands.SuspendMember(member="ALFA", segment="power"))
    assert (floor.order_state(power), floor.order_state(gas)) == ("cancelled", "firm")
    assert floor.codes("alfa1", "buy", 1, "70") == ["member_suspended"]
    assert floor.notices("member_suspended")[0].member is None


def test_cancel_on_disconnect():
    floor = Floor()
    floor.gateway.log_in("alfa1", cancel_on_disconnect=True)
    firm = floor.enter("alfa1", "buy", 1, "70")
    withheld = floor.enter("alfa1", "buy", 1, "70", withheld=True)
    floor.gateway.log_out("alfa1")
    assert (floor.order_state(firm), floor.order_state(withheld)) == ("cancelled", "withheld")
