from decimal import Decimal

import pytest

from hudex_engine.api.commands import CancelOrder, FirmOrder, ModifyOrder, WithholdOrder
from hudex_engine.core.orders.events import OrderQueued, TradeMade
from hudex_engine.errors import BrokenInvariantError
from tests.support import AUG, Floor, order


def test_a_sweep_emits_these_events():
    floor = Floor()
    near = floor.enter("beta1", "sell", 2, "70.00")
    far = floor.enter("gamma1", "sell", 3, "70.10")
    floor.gateway.log_in("alfa1")
    floor.ledger.take_changes()
    taker = floor.enter("alfa1", "buy", 9, "70.20")
    assert floor.ledger.take_changes().events[1:] == [
        TradeMade(1, AUG, 7000, 2, taker, near, "buy", buy_fee=3720),
        TradeMade(2, AUG, 7010, 3, taker, far, "buy", buy_fee=5580),
        OrderQueued(taker, 3, 4),
    ]


@pytest.mark.parametrize(
    ("resting", "incoming", "limit"), [("buy", "sell", "69.00"), ("sell", "buy", "71.00")]
)
def test_an_exact_fill_prints_at_the_resting_price_and_empties_the_book(resting, incoming, limit):
    floor = Floor()
    floor.enter("beta1", resting, 5, "70.00")
    reply = floor.do("alfa1", order(incoming, 5, limit))
    assert [(fill.price, fill.quantity) for fill in reply.fills] == [(Decimal("70.00"), 5)]
    assert floor.queue("buy") == floor.queue("sell") == []
    assert floor.net("ALFA") == -floor.net("BETA") == (5 if incoming == "buy" else -5)


def test_a_partly_filled_order_keeps_its_place_and_a_new_one_takes_no_gap():
    floor = Floor()
    first, second, third = (floor.enter("beta1", "buy", 5, "70.00") for _ in range(3))
    floor.enter("alfa1", "sell", 2, "70.00")
    floor.do("beta1", CancelOrder(order_id=second))
    last = floor.enter("gamma1", "buy", 5, "70.00")
    assert floor.queue("buy") == [(first, "70.00", 3), (third, "70.00", 5), (last, "70.00", 5)]


def test_an_iceberg_loses_hidden_quantity_first():
    floor = Floor()
    iceberg = floor.enter("beta1", "buy", 20, "70.00", type="iceberg", visible=5)
    behind = floor.enter("gamma1", "buy", 1, "70.00")
    floor.do("beta1", ModifyOrder(order_id=iceberg, quantity=6))
    assert floor.queue("buy") == [(iceberg, "70.00", 5), (behind, "70.00", 1)]
    floor.do("beta1", ModifyOrder(order_id=iceberg, quantity=3))
    assert floor.queue("buy") == [(iceberg, "70.00", 3), (behind, "70.00", 1)]


def test_self_trade_is_judged_by_the_order_in_which_slices_would_trade():
    floor = Floor()
    iceberg = floor.enter("beta1", "sell", 10, "70.00", type="iceberg", visible=2)
    own = floor.enter("alfa1", "sell", 1, "70.00")
    assert floor.codes("alfa2", "buy", 3, "70.00") == ["self_trade"]
    assert floor.queue("sell") == [(iceberg, "70.00", 2), (own, "70.00", 1)]
    floor.do("alfa1", ModifyOrder(order_id=own, price=Decimal("70.01")))
    assert floor.codes("alfa2", "buy", 11, "70.01") == ["self_trade"]
    assert floor.codes("alfa2", "buy", 10, "70.01") == []
    assert floor.net("ALFA") == 10


def test_an_amendment_that_crosses_a_fill_does_not_overfill():
    floor = Floor()
    mine = floor.enter("alfa1", "buy", 10, "70.00")
    floor.enter("beta1", "sell", 6, "70.00")
    reply = floor.send("alfa1", ModifyOrder(order_id=mine, quantity=8, if_remaining=10))
    assert reply.codes == ["bad_order"]
    assert floor.queue("buy") == [(mine, "70.00", 4)]


def test_firming_is_a_new_submission():
    floor = Floor()
    mine = floor.enter("alfa1", "buy", 1, "70.00")
    other = floor.enter("beta1", "buy", 1, "70.00")
    floor.do("alfa2", WithholdOrder(order_id=mine))
    floor.do("alfa2", WithholdOrder(order_id=mine))
    floor.do("alfa2", FirmOrder(order_id=mine))
    assert floor.queue("buy") == [(other, "70.00", 1), (mine, "70.00", 1)]
    assert floor.send("alfa1", FirmOrder(order_id=mine)).codes == ["bad_order"]


def test_an_event_that_would_cross_the_book_is_not_applied():
    floor = Floor()
    floor.enter("beta1", "sell", 1, "70.00")
    hidden = floor.enter("alfa1", "buy", 1, "71.00", withheld=True)
    with pytest.raises(BrokenInvariantError):
        floor.ledger.record(OrderQueued(hidden, 99, 1))
