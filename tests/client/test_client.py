import asyncio
import re
import subprocess
import sys
from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from hudex_desktop import client as hudex
from hudex_desktop.hosting.loopback import Loopback
from hudex_engine.core.orders import handlers
from tests.support import AUG, CHECKOUT, at, order

START = datetime(2021, 7, 19, 9)


async def test_a_reply_comes_after_the_market_shows_its_effects(exchange):
    alfa, beta = await exchange.connect("alfa1"), await exchange.connect("beta1")
    await beta.send(order("sell", 5, "70"))
    reply = await alfa.send(order("buy", 2, "71"))
    assert alfa.market.fills == list(reply.fills)
    assert [(each.price, each.quantity) for each in alfa.market.asks(AUG)] == [(70, 3)]
    (position,) = alfa.market.positions
    assert (position.net, position.profit_at(Decimal("70.50"))) == (2, 744)
    await beta.send(hudex.Ping())
    assert beta.market.positions[0].profit_at(Decimal("70.50")) == -744
    assert alfa.market.throttle.used == 1


async def test_a_members_traders_see_its_messages_stop_counting_one_by_one(exchange):
    alfa, colleague = await exchange.connect("alfa1"), await exchange.connect("alfa2")
    beta, operator = await exchange.connect("beta1"), await exchange.connect("operator")
    seen = []
    for milliseconds in range(400, 2001, 400):
        if milliseconds <= 800:
            await alfa.send(order("buy", 1, "60"))
        await operator.send(hudex.MoveClock(to=START + timedelta(milliseconds=milliseconds)))
        for client in (alfa, colleague, beta):
            await client.send(hudex.Ping())
        seen.append([each.market.throttle.used for each in (alfa, colleague, beta)])
    assert seen == [[1, 1, 0], [2, 2, 0], [1, 1, 0], [0, 0, 0], [0, 0, 0]]


async def test_a_long_watch_and_a_fresh_login_give_the_same_snapshot(opened):
    async with opened("2021-07-28T10:00", seed=1) as exchange:
        early, operator = await exchange.connect("alfa1"), await exchange.connect("operator")
        for name in (AUG, "BL Q4-21", "Q4-21"):
            await early.send(order("buy", 3, early.market.asks(name)[0].price, name))
        await operator.send(hudex.MoveClock(to=datetime(2021, 8, 2, 9)))
        late = await exchange.connect("alfa2")
        await early.send(hudex.Ping())
        seen, fresh = early.market, late.market
        for part in ("contracts", "orders", "trades", "fills", "positions", "notices", "status"):
            assert getattr(seen, part) == getattr(fresh, part), part
        assert seen.otr_by_contract() == fresh.otr_by_contract()
        for name in fresh.contracts:
            assert (seen.bids(name), seen.asks(name)) == (fresh.bids(name), fresh.asks(name))


async def test_logging_out_withholds_and_frees_the_login(exchange):
    async with await exchange.connect("alfa1") as first:
        await first.send(order("buy", 1, "70"))
        with pytest.raises(hudex.LoginError):
            await exchange.connect("alfa1")
    with pytest.raises(hudex.NotConnectedError):
        await first.send(hudex.CancelAllOrders())
    again = await exchange.connect("alfa1")
    assert (again.market.orders[1].state, again.market.orders[1].cause) == (
        "withheld",
        "disconnect",
    )


async def test_a_failing_subscriber_harms_nobody(exchange, caplog):
    alfa, heard = await exchange.connect("alfa1"), []
    alfa.subscribe(lambda updates: 1 / 0)
    alfa.subscribe(heard.extend)
    assert (await alfa.send(order("buy", 1, "70"))).ok
    assert any(isinstance(each, hudex.Quote) for each in heard)
    assert "ZeroDivisionError" in caplog.text


async def test_a_field_of_the_wrong_kind_is_a_type_error_and_plain_numbers_are_prices(exchange):
    alfa = await exchange.connect("alfa1")
    with pytest.raises(TypeError, match="side"):
        await alfa.send(order("long", 1, "70"))
    for price in (70.1, "70.10"):
        command = hudex.SubmitOrder(contract=AUG, side="buy", price=price, quantity=1)
        assert (await alfa.send(command)).order.price == Decimal("70.10")


async def test_a_cancelled_sender_does_not_cost_others_their_updates(exchange):
    alfa, beta = await exchange.connect("alfa1"), await exchange.connect("beta1")
    sending = asyncio.ensure_future(alfa.send(order("buy", 1, "70")))
    await asyncio.sleep(0)
    sending.cancel()
    await beta.wait_until(lambda market: market.bids(AUG), timeout=30)
    assert (await beta.send(order("sell", 1, "70"))).fills


async def test_waiting_ends_with_the_connection_or_the_timeout(exchange):
    alfa = await exchange.connect("alfa1")
    with pytest.raises(asyncio.TimeoutError):
        await alfa.wait_until(lambda market: market.trades, timeout=0.01)
    waiting = asyncio.ensure_future(alfa.wait_until(lambda market: market.trades))
    await exchange.close()
    with pytest.raises(hudex.NotConnectedError):
        await waiting


async def test_the_clock_runs_pauses_and_skips(exchange):
    operator = await exchange.connect("operator")
    await operator.send(hudex.SetClockSpeed(speed=600))
    later = at("2021-07-19T09:00") + timedelta(minutes=3)
    await operator.wait_until(lambda market: market.clock.now > later, timeout=30)
    await operator.send(hudex.SetClockSpeed(speed=0))
    stops = []
    for _ in range(3):
        await operator.send(hudex.SkipToNextPhase())
        stops.append(operator.market.clock.now)
    assert stops == [at("2021-07-19T17:00"), at("2021-07-19T18:00"), at("2021-07-20T08:00")]
    assert (await operator.send(hudex.MoveClock(to=START))).codes == ["bad_request"]
    trader = await exchange.connect("alfa1")
    assert (await trader.send(hudex.SkipToNextPhase())).codes == ["not_permitted"]


@pytest.mark.parametrize("remote", [False, True])
async def test_an_internal_error_stops_the_exchange_before_it_is_stored(
    remote, tmp_path, monkeypatch
):
    exchange = await hudex.LocalExchange.create(tmp_path / "a.hudex", at=START)
    exchange = await Loopback.start(exchange) if remote else exchange
    alfa = await exchange.connect("alfa1")
    await alfa.send(order("buy", 1, "70"))
    with monkeypatch.context() as patch:
        patch.setattr(handlers, "match", lambda ledger, incoming: 1 / 0)
        with pytest.raises(hudex.NotConnectedError, match=r"internal error|before the reply came"):
            await alfa.send(order("buy", 2, "70"))
    assert "internal error" in alfa.disconnect_reason
    await exchange.close()
    async with await hudex.LocalExchange.open(tmp_path / "a.hudex") as reopened:
        assert list((await reopened.connect("alfa1")).market.orders) == [1]


def test_the_manuals_example_runs_and_loads_no_qt():
    manual = (CHECKOUT / "docs" / "python-client.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1]
    check = "\nimport sys; assert not [m for m in sys.modules if m.startswith(('PySide', 'qtpy'))]"
    done = subprocess.run(
        [sys.executable, "-c", example + check], cwd=CHECKOUT, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.strip() in manual


def test_the_manual_names_everything_public():
    manual = (CHECKOUT / "docs" / "python-client.md").read_text(encoding="utf-8")
    assert [name for name in hudex.__all__ if f"`{name}" not in manual] == []
