from datetime import datetime
from decimal import Decimal

import pytest

from hudex_engine.api import commands
from hudex_engine.model.members import TraderLimits
from tests.support import AUG, Floor, encoded, order


def test_the_first_failing_check_is_the_answer():
    floor = Floor("2021-07-19T07:00")
    floor.set_prices({AUG: "70"})
    floor.do("alfa1", limits(max_quantity=5))
    floor.operate(commands.SuspendMember(member="ALFA"))
    floor.operate(commands.HaltTrading())
    fields = {"contract": "BL Jan-20", "price": "0", "quantity": 0, "client_id": "?"}
    cures = {
        "unknown_contract": lambda: fields.update(contract=AUG),
        "member_suspended": lambda: floor.operate(commands.ReinstateMember(member="ALFA")),
        "halted": lambda: floor.operate(commands.ResumeTrading()),
        "market_closed": lambda: (
            floor.move_to("2021-07-19T08:00"),
            [floor.enter("alfa2", "sell", 1, "70") for _ in range(100)],
        ),
        "throttled": lambda: floor.move_to("2021-07-19T08:00:01"),
        "bad_price": lambda: fields.update(price="99"),
        "bad_quantity": lambda: fields.update(quantity=6),
        "bad_order": lambda: fields.update(client_id=None),
        "member_limit": lambda: fields.update(quantity=5),
        "price_collar": lambda: fields.update(price="80"),
        "self_trade": lambda: fields.update(price="60"),
        "far_from_market": lambda: fields.update(price="69"),
    }
    for code, cure in cures.items():
        before = encoded(floor.state)
        assert floor.codes("alfa1", "buy", **fields) == [code]
        counted = floor.state.users["alfa1"].refusals.pop(code, 0)
        assert counted == (code != "far_from_market")
        assert encoded(floor.state) == before
        cure()
    assert floor.codes("alfa1", "buy", **fields) == []


@pytest.mark.parametrize("price", ["NaN", "sNaN", "Infinity", "1e999999", "1e-999999", "1000.01"])
def test_absurd_prices_are_bad_prices(price):
    assert Floor().codes("alfa1", "buy", 1, price) == ["bad_price"]


@pytest.mark.parametrize(
    ("contract", "rules", "low", "high"),
    [
        ("BL YR-22", "2021", "17.00", "23.00"),
        ("PL Q4-21", "2021", "17.00", "23.00"),
        (AUG, "2021", "16.00", "24.00"),
        (AUG, "2019", "17.00", "23.00"),
        ("BL Wk30-21", "2021", "15.00", "25.00"),
        ("BL 20/07/2021", "2021", "0.01", "60.00"),
        ("Aug-21", "2021", "15.00", "25.00"),
        ("Winter-21", "2021", "10.00", "30.00"),
    ],
)
def test_the_collar_lets_its_own_edge_through(contract, rules, low, high):
    floor = Floor(rules=rules)
    floor.set_prices({contract: "20"})
    for price in (low, high):
        floor.enter("alfa1", "buy", 1, price, contract, withheld=True)
    reply = floor.send("alfa1", order("buy", 1, Decimal(high) + Decimal("0.01"), contract))
    assert reply.codes == ["price_collar"]
    assert f"from {low} to {high}" in reply.message


def test_a_bom_has_no_collar():
    floor = Floor()
    floor.set_prices({"BoM 21 Jul-21": "6"})
    assert floor.codes("alfa1", "buy", 1, "24.99", "BoM 21 Jul-21") == []


def test_a_warning_gives_its_figures():
    floor = Floor()
    floor.enter("beta1", "buy", 1, "70.00")
    (warning,) = floor.send("alfa1", order("sell", 1, "73.51", withheld=True)).problems
    assert warning.facts == {
        "price": "73.51",
        "reference": "70.00",
        "deviation": "5.02",
        "threshold": "5",
    }


def test_a_smaller_quantity_is_not_checked_against_the_collar_but_a_larger_one_is():
    floor = Floor()
    mine = floor.enter("alfa1", "buy", 5, "70.00")
    floor.set_prices({AUG: "40"})
    assert floor.send("alfa1", commands.ModifyOrder(order_id=mine, quantity=4)).ok
    larger = commands.ModifyOrder(order_id=mine, quantity=5)
    assert floor.send("alfa1", larger).codes == ["price_collar"]


def test_the_operator_changes_a_threshold():
    floor = Floor()
    floor.operate(commands.SetThreshold(key="power.sane_high", value=Decimal(200)))
    assert floor.codes("alfa1", "buy", 1, "150") == []
    wrong = commands.SetThreshold(key="power.sane_high", value=Decimal(5))
    assert "must be above sane_low" in floor.send("operator", wrong).message


@pytest.mark.parametrize(
    "fields",
    [
        {"type": "fill_and_kill", "withheld": True},
        {"validity": "gtd"},
        {"validity": "gtd", "until": datetime(2021, 7, 19, 9)},
        {"validity": "gtd", "until": datetime(2022, 3, 27, 2, 30)},
        {"until": datetime(2021, 7, 20)},
        {"client_id": "529900T8BM49AURSDO56"},
        {"algo_id": "NEW"},
        {"liquidity_provision": True},
        {"decision_maker": "not a code"},
        {"account": "line\nbreak"},
    ],
)
def test_bad_orders(fields):
    assert Floor().codes("alfa1", "buy", 1, "70", **fields) == ["bad_order"]


def test_mifid_fields_default_and_an_algo_replaces_both_makers():
    floor = Floor()
    plain = floor.do("alfa2", order("buy", 1, "70")).order
    assert (plain.purpose, plain.client_id) == ("speculative", "")
    assert plain.decision_maker == plain.execution_maker == "HU19900101ALFA#TWO##"
    floor.operate(commands.RegisterAlgo(member="MAKER", algo_id="A1"))
    quoted = floor.do("maker1", order("buy", 1, "70", algo_id="A1", liquidity_provision=True)).order
    assert quoted.decision_maker == quoted.execution_maker == "A1"
    assert floor.codes("alfa1", "buy", 1, "70", algo_id="A1") == ["bad_order"]


def test_the_hudex_client_front_end_cannot_choose_mifid_fields():
    floor = Floor("2021-07-19T07:00", seed=1)
    fields = {"withheld": True, "confirm": True}
    price = floor.state.settlement_prices[AUG] / Decimal(100)
    assert floor.do("sim-producer", order("buy", 1, price, **fields)).order.purpose == "hedging"
    reply = floor.send("sim-producer", order("buy", 1, price, client_id="C1", **fields))
    assert "client id on an order needs the Joule" in reply.message


def limits(**values):
    return commands.SetTraderLimits(trader="alfa1", limits=TraderLimits(**values))


@pytest.mark.parametrize(
    ("limit", "allowed", "refused"),
    [
        ({"contracts": ("bl aug-21",)}, (1, "70"), (1, "70", "BL Sep-21")),
        ({"max_quantity": 5}, (5, "70"), (6, "70")),
        ({"max_value": Decimal(744 * 70)}, (1, "70"), (1, "70.01")),
        ({"min_price": Decimal(70)}, (1, "70"), (1, "69.99")),
        ({"max_price": Decimal(70)}, (1, "70"), (1, "70.01")),
        ({"max_net_position": 5}, (5, "70"), (1, "70")),
        ({"max_messages_per_second": 1}, (1, "70"), (2, "70")),
        ({"max_repeated_orders": 1}, (1, "70"), (1, "70")),
    ],
)
def test_a_members_limit_binds_that_trader_only(limit, allowed, refused):
    floor = Floor()
    floor.do("alfa2", limits(**limit))
    assert floor.codes("alfa1", "buy", *allowed) == []
    assert floor.codes("alfa1", "buy", *refused) == ["member_limit"]
    assert floor.codes("alfa2", "buy", *refused) == []


def test_a_position_past_the_limit_can_be_reduced():
    floor = Floor()
    floor.trade(10, "70")
    floor.do("alfa1", limits(max_net_position=2))
    assert floor.codes("alfa1", "sell", 13, "70") == ["member_limit"]
    assert floor.codes("alfa1", "sell", 3, "70") == []


def test_no_member_sets_anothers_limits():
    assert Floor().send("beta1", limits(max_quantity=1)).codes == ["bad_request"]


def test_a_traders_message_limit_counts_changes_and_cancellations_but_lets_orders_out():
    floor = Floor()
    first, second, third = (floor.enter("alfa2", "buy", 5, "70") for _ in range(3))
    floor.do("alfa1", limits(max_messages_per_second=3))
    floor.do("alfa1", commands.ModifyOrder(order_id=first, quantity=4))
    floor.do("alfa1", commands.WithholdOrder(order_id=first))
    floor.do("alfa1", commands.CancelOrder(order_id=first))
    assert floor.codes("alfa1", "buy", 1, "70") == ["member_limit"]
    smaller = commands.ModifyOrder(order_id=second, quantity=4)
    assert floor.send("alfa1", smaller).codes == ["member_limit"]
    floor.do("alfa1", commands.CancelOrder(order_id=third))
    floor.move_to("2021-07-19T09:00:01")
    floor.do("alfa1", smaller)
