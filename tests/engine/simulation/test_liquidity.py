from decimal import Decimal

import pytest

from hudex_engine.api import commands
from hudex_engine.model.prices import euros
from tests.benchmarks import robots
from tests.support import AUG, Floor, order

MORNING = "2021-07-19T10:30"
GAS = "Aug-21"


def hit_the_bid(floor, contract, quantity):
    bid = floor.touch(contract)[0]
    sell = order("sell", quantity, euros(bid or 1), contract, type="fill_and_kill", confirm=True)
    return sum(each.quantity for each in floor.send("alfa1", sell).fills) if bid else 0


def sell(floor, contract, quantity):
    """Returns the seconds that it took."""
    began = floor.state.now
    while quantity:
        sold = hit_the_bid(floor, contract, quantity)
        quantity -= sold
        if not sold:
            floor.run(10, 10)
    return (floor.state.now - began).seconds


def test_selling_into_a_thin_market_moves_it_and_its_neighbours_and_that_fades():
    floor, twin = Floor(MORNING, seed=3), Floor(MORNING, seed=3)
    for each in (floor, twin):
        each.operate(commands.SetMood(mood="thin"))
        each.run(2)
    assert 600 < sell(floor, GAS, 320) < 2400

    def gaps():
        twin.move_to(floor.state.now.isoformat())
        names = GAS, "Sep-21", "Y-2023", AUG
        ours, theirs = (each.simulation.outlook.opinions for each in (floor, twin))
        return [1 - ours[name].fair / theirs[name].fair for name in names]

    own, neighbour, far, power = gaps()
    assert own > 0.025
    assert own > neighbour > own / 8
    assert far == pytest.approx(0, abs=1e-5)
    assert power == 0
    floor.move_to("2021-07-19T14:00")
    assert gaps()[0] < own / 8


def test_impact_goes_by_mwh():
    def pushed(contract):
        floor = Floor(MORNING, seed=3)
        sell(floor, contract, 20)
        opinion = floor.simulation.outlook.opinions[AUG]
        return opinion.value - opinion.fair

    assert pushed(AUG) > 20 * pushed("BL 21/07/2021") > 0


def test_makers_come_back_slowly_after_a_sweep_and_stop_at_their_limits():
    floor = Floor(MORNING, seed=3)
    for _ in range(2):
        while hit_the_bid(floor, AUG, 100):
            pass
        floor.run(2)
    assert floor.touch()[0] is None
    floor.run(120, 10)
    assert floor.touch()[0]
    for _ in range(150):
        hit_the_bid(floor, AUG, 100)
        floor.run(10, 10)
    held = [floor.net(f"SIM-MAKER-{number}") for number in (1, 2, 3)]
    assert 45 < max(held) <= 90
    floor.run(20, 10)
    fair = floor.simulation.outlook.opinions[AUG].fair
    quotes = {"buy": [], "sell": []}
    for each in floor.ledger.index.books[AUG]:
        quotes[each.terms.side] += [each.price] * each.terms.member.startswith("SIM-MAKER")
    assert 0 < min(quotes["sell"]) - fair < fair - max(quotes["buy"], default=0)


@pytest.mark.parametrize("contract", [AUG, "PL YR-26", "Summer-22"])
def test_a_clearly_generous_order_is_taken(contract):
    floor = Floor(MORNING, seed=4)
    mine = floor.enter("alfa1", "buy", 20, euros(floor.touch(contract)[1] * 104 // 100), contract)
    floor.run(15)
    assert floor.order_state(mine) == "filled"


def test_a_trade_that_can_be_cancelled_alone_pushes_no_price():
    floor = Floor(MORNING, seed=4)
    floor.enter("alfa1", "buy", 200, euros(floor.state.settlement_prices[AUG] * 115 // 100))
    opinion = floor.simulation.outlook.opinions[AUG]
    from_the_sweep = opinion.fair - opinion.value
    floor.run(10)
    assert floor.net("ALFA") == 200
    assert opinion.fair - opinion.value <= from_the_sweep


def test_consent_is_refused_for_a_trade_that_has_gone_the_other_sides_way():
    floor = Floor(MORNING, seed=4)
    floor.enter("alfa1", "buy", 1, euros(floor.touch()[1]))
    trade = floor.state.trades[floor.state.last_trade]
    floor.operate(commands.ShockPrices(percent=Decimal(-2), headline="Mild weather"))
    floor.do("alfa1", commands.CancelTrade(trade=trade.number))
    floor.move_to("2021-07-19T10:31")
    assert (trade.status, len(floor.notices("consent_refused"))) == ("pending", 2)


def test_no_stale_quote_can_be_hit_after_a_shock_in_a_pause():
    floor = Floor(MORNING, seed=4)
    ask = euros(floor.touch()[1])
    floor.operate(commands.ShockPrices(percent=Decimal(5), headline="Outage"))
    assert floor.do("alfa1", order("buy", 5, ask, type="fill_and_kill", confirm=True)).fills == ()


@pytest.mark.parametrize("robot", robots.MANIPULATORS, ids=lambda each: each.__name__)
@pytest.mark.slow
def test_a_manipulator_loses_and_is_flagged(robot):
    mean, _, flags = robots.play(robot, 2)
    assert mean < 0
    assert all(robots.MANIPULATORS[robot] in each for each in flags)


@pytest.mark.parametrize("robot", robots.OTHERS, ids=lambda each: each.__name__)
@pytest.mark.slow
def test_no_other_robot_earns(robot):
    assert robots.play(robot, 2)[0] <= 0


@pytest.mark.slow
def test_patience_beats_crossing_the_spread():
    patient, hurried = robots.wait_at_the_best_price, robots.cross_the_spread
    assert robots.play(patient, 2)[0] > robots.play(hurried, 2)[0]
