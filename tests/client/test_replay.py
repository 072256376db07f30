from copy import deepcopy
from datetime import date, datetime

import pytest

from hudex_desktop import client as hudex
from hudex_engine.store import journal, snapshots
from tests.support import AUG, at, order


def snapshot(market):
    books = {name: (market.bids(name), market.asks(name)) for name in market.contracts}
    return deepcopy(
        (market.contracts, books, market.orders, market.fills, market.positions, market.trades)
    )


@pytest.mark.parametrize("from_snapshots", [False, True])
async def test_a_replay_shows_what_was_on_the_screen_in_any_order(
    tmp_path, monkeypatch, from_snapshots
):
    if from_snapshots:
        monkeypatch.setattr(snapshots, "_EVERY_EVENTS", 3000)
        monkeypatch.setattr(journal, "_KEEP_AFTER_BYTES", 1)
    path = tmp_path / "a.hudex"
    async with await hudex.LocalExchange.create(path, at=date(2021, 7, 19), seed=2) as exchange:
        alfa, operator = await exchange.connect("alfa1"), await exchange.connect("operator")
        seen = {}
        for hour in (9, 12, 19):
            await operator.send(hudex.MoveClock(to=datetime(2021, 7, 20, hour)))
            for ask in alfa.market.asks(AUG)[:1]:
                await alfa.send(order("buy", 1, ask.price))
            seen[alfa.market.clock.now] = snapshot(alfa.market)
        await operator.send(hudex.MoveClock(to=datetime(2021, 7, 22, 9)))
        live = snapshot(alfa.market)
        replay = await alfa.replay(date(2021, 7, 20))
        async with replay.client as past:
            for instant in (*seen, *reversed(seen)):
                await replay.seek(instant)
                assert snapshot(past.market) == seen[instant]
            assert (await past.send(hudex.CancelAllOrders())).codes == ["not_permitted"]
            assert (await past.send(hudex.DescribeContract(contract=AUG))).ok
        assert snapshot(alfa.market) == live
        for day in (date(2021, 7, 1), date(2021, 8, 1)):
            with pytest.raises(hudex.HudexError, match="no record"):
                await alfa.replay(day)


async def test_a_replay_of_today_is_the_same_on_any_transport(exchange):
    alfa, operator = await exchange.connect("alfa1"), await exchange.connect("operator")
    await operator.send(hudex.MoveClock(to=datetime(2021, 7, 19, 10)))
    await alfa.send(order("buy", 1, "70"))
    replay = await alfa.replay(date(2021, 7, 19))
    await replay.seek(at("2021-07-19T09:30"))
    assert not replay.client.market.orders
    await replay.seek(replay.end)
    assert snapshot(replay.client.market) == snapshot(alfa.market)


async def test_a_deregistered_trader_is_disconnected(opened):
    async with opened() as exchange:
        alfa, operator = await exchange.connect("alfa1"), await exchange.connect("operator")
        await alfa.send(order("buy", 1, "70"))
        gone = hudex.User("alfa1", "ALFA", short_code="A", registered=False)
        await operator.send(hudex.SaveUser(user=gone))
        with pytest.raises(hudex.NotConnectedError, match="alfa1 is deregistered"):
            await alfa.wait_until(lambda market: False, timeout=30)
        assert operator.market.orders[1].state == "withheld"


async def test_a_new_user_replays_their_first_day_from_when_they_were_added(exchange):
    operator = await exchange.connect("operator")
    await operator.send(hudex.MoveClock(to=datetime(2021, 7, 20, 11)))
    new = hudex.User("dora", "ALFA", short_code="D")
    assert (await operator.send(hudex.SaveUser(user=new))).ok
    dora = await exchange.connect("dora")
    await operator.send(hudex.MoveClock(to=datetime(2021, 7, 20, 12)))
    await dora.send(order("buy", 1, "70"))
    replay = await dora.replay(date(2021, 7, 20))
    assert (replay.start, replay.client.market.orders) == (at("2021-07-20T11:00"), {})
    await replay.seek(replay.end)
    assert snapshot(replay.client.market) == snapshot(dora.market)
    with pytest.raises(hudex.HudexError, match="dora was not yet a user on 2021-07-19"):
        await dora.replay(date(2021, 7, 19))
