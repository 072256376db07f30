from decimal import Decimal

import pytest

from hudex_engine.api import commands
from hudex_engine.gateway import projection
from hudex_engine.model.members import TraderLimits
from tests.support import AUG, Floor

SEP = "BL Sep-21"


@pytest.fixture
def floor():
    floor = Floor()
    floor.operate(commands.SetSpreads(on=True))
    floor.enter("beta1", "sell", 10, "70.00", AUG, type="iceberg", visible=2)
    floor.enter("gamma1", "buy", 3, "69.50", SEP)
    floor.enter("gamma1", "buy", 3, "69.00", SEP)
    return floor


def spread(price, quantity, first=AUG, second=SEP, side="buy", **fields):
    return commands.DealSpread(
        first=first, second=second, side=side, price=Decimal(price), quantity=quantity, **fields
    )


def test_legs_step_together_through_an_iceberg_and_are_linked(floor):
    reply = floor.do("alfa1", spread("1.00", 8, ref="roll"))
    assert [(each.contract, each.side, each.quantity) for each in reply.fills] == [
        (contract, side, quantity)
        for quantity in (2, 1, 1, 2)
        for contract, side in ((AUG, "buy"), (SEP, "sell"))
    ]
    assert {each.spread for each in reply.fills} == {reply.order.id}
    assert (reply.order.state, reply.order.filled, reply.order.ref) == ("cancelled", 6, "roll")
    assert {each.spread for each in projection.fills("BETA", floor.state.trades.values())} == {0}


@pytest.mark.parametrize("price", ["0.50", "0.49"])
def test_it_is_one_message_and_two_fill_and_kill_orders(floor, price):
    floor.do("alfa1", spread(price, 5))
    twin = Floor()
    twin.enter("beta1", "sell", 3, "70.00", AUG, type="iceberg", visible=2)
    for quantity in (2, 1):
        twin.enter("gamma1", "buy", quantity, "69.50", SEP)
    miss = Decimal("0.50") - Decimal(price)
    twin.enter("alfa1", "buy", 5, 70 - miss, AUG, type="fill_and_kill")
    twin.enter("alfa1", "sell", 5, Decimal("69.50") + miss, SEP, type="fill_and_kill")
    ours, theirs = (list(projection.otr(each.state, "ALFA", None)) for each in (floor, twin))
    assert ours == theirs
    assert floor.state.members["ALFA"].messages.count(floor.state.now) == 1


@pytest.mark.parametrize(
    ("command", "code"),
    [
        (spread("0.505", 1), "bad_price"),
        (spread("-1000.01", 1), "bad_price"),
        (spread("1", 0), "bad_quantity"),
        (spread("1", 1, second=AUG), "bad_order"),
        (spread("1", 1, second="BL Sep-31"), "unknown_contract"),
        (spread("1", 1, second="Aug-21"), "spreads_off"),
        (spread("1", 1, algo_id="NONE"), "bad_order"),
    ],
)
def test_a_wrong_deal_is_refused(floor, command, code):
    assert floor.send("alfa1", command).codes == [code]
    assert not floor.state.trades


def test_the_second_legs_collar_or_limit_refuses_both(floor):
    floor.set_prices({SEP: "86.50"})
    assert floor.send("alfa1", spread("1.00", 6, confirm=True)).codes == ["price_collar"]
    floor.do(
        "alfa1", commands.SetTraderLimits(trader="alfa1", limits=TraderLimits(contracts=(AUG,)))
    )
    assert floor.send("alfa1", spread("0.50", 1)).codes == ["member_limit"]
    assert not floor.state.trades


def test_an_own_order_counts_only_if_the_deal_gets_to_it(floor):
    floor.enter("alfa2", "sell", 5, "70.01", AUG)
    assert floor.do("alfa1", spread("5", 20)).order.filled == 6
    floor.enter("gamma1", "buy", 5, "69.00", SEP)
    assert floor.send("alfa1", spread("5", 20)).codes == ["self_trade"]


def test_a_legs_warning_holds_back_both_until_it_is_confirmed(floor):
    floor.enter("gamma1", "sell", 1, "80.00", SEP)
    reply = floor.send("alfa1", spread("0.50", 1))
    assert (reply.status, reply.codes, floor.holdings()) == ("warning", ["far_from_market"], {})
    floor.do("alfa1", spread("0.50", 1, confirm=True))
    assert floor.holdings() == {AUG: 1, SEP: -1}


def test_empty_books_trade_nothing(floor):
    assert floor.do("alfa1", spread("0", 1, "BL YR-23", "PL YR-23")).fills == ()


def test_the_operator_switches_them_off_with_a_notice(floor):
    floor.operate(commands.SetSpreads(on=False))
    assert floor.send("alfa1", spread("1", 1)).codes == ["spreads_off"]
    assert len(floor.notices("spreads_off")) == 1
    assert not projection.status(floor.ledger).spreads
