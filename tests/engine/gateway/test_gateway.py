import msgspec
import pytest

from hudex_engine.api import commands, views
from hudex_engine.core.state import KEPT_ENDED_ORDERS, KEPT_MARKET_TRADES, KEPT_MEMBER_TRADES
from hudex_engine.errors import LoginError
from tests.support import AUG, Floor, order


def sent(floor):
    return [each for _, updates in floor.gateway.collect().deliveries for each in updates]


@pytest.mark.parametrize("late", [False, True])
def test_nothing_about_another_member_reaches_a_user(late):
    floor = Floor()
    if not late:
        floor.gateway.subscribe(floor.gateway.log_in("alfa1"))
    updates = sent(floor)
    secrets = {"ref": "SECRET-1", "account": "SECRET-2", "client_id": "SECRET-3"}
    floor.enter("beta1", "sell", 987, "70", type="iceberg", visible=3, **secrets)
    floor.enter("beta1", "sell", 654, "71", withheld=True)
    for _ in range(6):
        floor.enter("beta1", "buy", 1000, "60", "BL Sep-21")
    reply = floor.do("alfa2", order("buy", 1, "70"))
    updates += sent(floor)
    floor.operate(commands.HaltTrading())
    floor.move_to("2021-07-20T09:00")
    if late:
        updates = []
        floor.gateway.subscribe(floor.gateway.log_in("alfa1"))
    updates += sent(floor)
    wire = msgspec.json.encode([updates, reply]).decode()
    assert '"quantity":2' in wire
    for secret in ("BETA", "beta1", "SECRET", ":987", ":986", ":654", "otr_breach"):
        assert secret not in wire


def test_whoever_logs_in_during_a_halt_sees_the_last_book():
    floor = Floor()
    floor.enter("beta1", "buy", 5, "70")
    floor.operate(commands.HaltTrading(segment="power"))
    floor.gateway.subscribe(floor.gateway.log_in("alfa1"))
    updates = sent(floor)
    contract = next(u for u in updates if isinstance(u, views.Contract) and u.name == AUG)
    assert contract.phase == "halt"
    assert [(each.side, each.quantity) for each in contract.halted_book] == [("buy", 5)]
    assert not any(isinstance(each, views.Quote) for each in updates)


def test_a_second_login_and_an_unknown_user_are_refused():
    gateway = Floor().gateway
    gateway.log_in("alfa1")
    with pytest.raises(LoginError, match="already logged in"):
        gateway.log_in("alfa1")
    with pytest.raises(LoginError, match="no user"):
        gateway.log_in("nobody")


def test_roles_are_enforced():
    floor = Floor()
    assert floor.send("alfa1", commands.HaltTrading()).codes == ["not_permitted"]
    assert floor.send("operator", order("buy", 1, "70")).codes == ["not_permitted"]


def test_histories_are_bounded_and_a_quiet_members_trades_outlast_the_markets():
    floor = Floor()
    first = floor.trade(1, "70", buyer="alfa1", seller="maker1")
    for _ in range(KEPT_MARKET_TRADES // 1000 + 1):
        floor.enter("beta1", "sell", 1000, "70", type="iceberg", visible=1)
        floor.enter("gamma1", "buy", 1000, "70")
    assert len(floor.state.trades) == KEPT_MARKET_TRADES + 1
    assert first in floor.state.trades
    assert len(floor.state.members["BETA"].trades) == KEPT_MEMBER_TRADES
    for minute in range(6):
        floor.move_to(f"2021-07-19T10:0{minute}")
        for _ in range(100):
            floor.enter("beta1", "sell", 1, "70", type="fill_and_kill")
    assert len(floor.state.members["BETA"].ended_orders) == KEPT_ENDED_ORDERS
