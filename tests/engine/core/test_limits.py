"""What the scripts in tests/cases/limits-*.jsonl cannot reach."""

from decimal import Decimal

import pytest
from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.core.course.events import SlateWiped
from hudex_engine.model.members import MemberLimit
from tests.support import Floor


def test_a_member_whose_only_supervisor_is_deregistered_is_not_locked_out():
    floor, limit = Floor(), commands.SetMemberLimit(limit=MemberLimit(exposure=744))
    floor.do("alfa1", commands.NameSupervisors(traders=("alfa2",)))
    assert floor.send("alfa1", limit).codes == ["not_supervisor"]
    gone = replace(floor.state.users["alfa2"].user, registered=False)
    floor.operate(commands.SaveUser(user=gone))
    floor.do("alfa1", limit)
    assert floor.codes("alfa1", "buy", 2, "70") == ["member_limit"]
    assert not floor.send("alfa1", commands.NameSupervisors(traders=("alfa2",))).ok


def test_positions_that_a_class_scenario_takes_away_are_no_exposure():
    floor = Floor()
    floor.do("alfa1", commands.SetMemberLimit(limit=MemberLimit(exposure=9000)))
    floor.trade(10, "70")
    floor.ledger.record(SlateWiped("ALFA", "MAKER"))
    floor.trade(1, "70")
    floor.do("alfa1", commands.SetMemberLimit(limit=MemberLimit(trader="alfa1", exposure=9000)))
    (record,) = floor.do("alfa1", commands.DescribeMembers()).members
    assert [each.exposure for each in record.limits] == [744, 744]


@pytest.mark.parametrize(
    "figures",
    [
        {"exposure": -1},
        {"exposure": 10**30},
        {"order_value": Decimal("NaN")},
        {"order_value": Decimal("1E+999999")},
        {"order_collar_percent": Decimal("0.001")},
        {"exposure": 1, "period_minutes": 0},
        {"exposure": 1, "product": "base_months"},
        {"exposure": 1, "trader": "beta1"},
        {"exposure": 1, "client": "two words"},
    ],
    ids=str,
)
def test_a_wrong_limit_is_refused(figures):
    floor = Floor()
    reply = floor.send("alfa1", commands.SetMemberLimit(limit=MemberLimit(**figures)))
    assert (reply.status, floor.state.members["ALFA"].limits) == ("rejected", [])
