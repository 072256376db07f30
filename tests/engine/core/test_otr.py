import pytest

from hudex_engine.api import commands
from hudex_engine.core.orders.otr import Tally, ratios
from hudex_engine.gateway import projection
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.members import Member
from tests.support import AUG, Floor


def otr(floor, member="ALFA", contract=None):
    views = projection.otr(floor.state, member, None)
    return next(each for each in views if (each.segment, each.contract) == ("power", contract))


def counted(floor):
    found = otr(floor)
    return found.weighted_actions, found.action_volume


def test_what_counts():
    floor = Floor()
    iceberg = floor.enter("alfa1", "buy", 10, "70", type="iceberg", visible=2, withheld=True)
    floor.do("alfa1", commands.ModifyOrder(order_id=iceberg, quantity=20))
    assert counted(floor) == (0, 0)
    floor.do("alfa1", commands.FirmOrder(order_id=iceberg))
    floor.enter("beta1", "sell", 3, "70")
    assert counted(floor) == (1, 20)
    floor.do("alfa1", commands.WithholdOrder(order_id=iceberg))
    floor.do("alfa1", commands.CancelOrder(order_id=iceberg))
    assert counted(floor) == (2, 37)
    floor.enter("beta1", "sell", 1, "70")
    floor.enter("alfa1", "buy", 5, "70", type="fill_and_kill")
    assert counted(floor) == (4, 46)
    assert (str(otr(floor).by_number), str(otr(floor).by_volume)) == ("0.33", "10.50")


def test_halts_disconnects_and_expiry_do_not_count():
    floor = Floor()
    floor.enter("alfa1", "buy", 1, "70")
    floor.gateway.log_out("alfa1")
    floor.enter("alfa2", "buy", 1, "70")
    floor.operate(commands.HaltTrading(contract=AUG))
    floor.enter("alfa2", "buy", 1, "70", "BL Sep-21")
    floor.move_to("2021-07-19T23:59")
    assert counted(floor) == (3, 3)
    assert otr(floor, contract=AUG).inserts == 2
    floor.move_to("2021-07-20T00:00")
    assert counted(floor) == (0, 0)


def test_a_breach_is_warned_of_and_the_figures_follow_monthly():
    floor = Floor()
    for user in ("alfa1", "maker1"):
        for _ in range(6):
            floor.enter(user, "buy", 1000, "70")
    assert (otr(floor).over_limit, otr(floor, "MAKER").over_limit) == (True, False)
    floor.move_to("2021-08-01T00:00")
    assert [each.member for each in floor.notices("otr_breach")] == ["ALFA"]
    assert floor.notices("otr_month")[0].facts["figures"] == "2021-07-19: 6.00 / 6000.00"


def test_edition_2019_has_no_limit():
    floor = Floor(rules="2019")
    for _ in range(6):
        floor.enter("alfa1", "buy", 1000, "70")
    assert (otr(floor).volume_limit, otr(floor).over_limit) == (None, False)


@pytest.mark.parametrize(
    ("ordered", "traded", "shown", "is_over"),
    [
        (9, 8, "0.13", False),
        (7, 8, "-0.13", False),
        (999, 1000, "0.00", False),
        (5000, 0, "5000.00", False),
        (5_001_000, 1000, "5000.00", False),
        (5_001_001, 1000, "5000.00", True),
    ],
)
def test_a_ratio_is_shown_rounded_and_judged_exactly(ordered, traded, shown, is_over):
    tally = Tally(action_volume=ordered, traded_volume=traded)
    found = ratios(tally, load_rulebook("2021"), "power", Member("ALFA"))
    assert (str(found.by_volume), found.over_limit) == (shown, is_over)
