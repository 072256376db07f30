import asyncio
import random
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from itertools import count

import pytest

from hudex_desktop import client as hudex
from hudex_engine.transports.websocket import outbox
from tests.server.process import Relay
from tests.support import AUG, order, until

BUY = {"contract": AUG, "side": "buy", "price": "70", "quantity": 1}


def states(client):
    return [(each.state, each.cause) for each in client.market.orders.values()]


@pytest.mark.parametrize(("cancel", "state"), [(False, "withheld"), (True, "cancelled")])
async def test_a_lost_connection_takes_the_users_orders_off_the_market(server, cancel, state):
    async with Relay(server.port) as relay:
        alfa = await server.connect("alfa1", cancel, port=relay.port, reconnect_interval=0.2)
        colleague = await server.connect("alfa2")
        await alfa.send(order("buy", 1, "70"))
        await colleague.send(order("buy", 2, "69"))
        relay.down = True
        relay.cut()
        await colleague.wait_until(lambda market: len(market.bids(AUG)) == 1, timeout=30)
        await until(lambda: alfa.next_try is not None)
        with pytest.raises(hudex.NotConnectedError):
            await alfa.send(order("buy", 1, "70"))
        relay.down = False
        await alfa.wait_until(lambda market: True, timeout=30)
        assert states(alfa) == [(state, "disconnect"), ("firm", None)]


async def test_a_command_whose_reply_was_lost_takes_effect_once(server):
    async with Relay(server.port) as relay:
        alfa = await server.connect("alfa1", port=relay.port, reconnect_interval=1)
        beta = await server.connect("beta1")
        await beta.send(order("sell", 9, "70"))
        relay.deaf = True
        sending = asyncio.ensure_future(alfa.send(order("buy", 2, "70")))
        await beta.wait_until(lambda market: market.fills, timeout=30)
        relay.cut()
        assert [each.quantity for each in (await sending).fills] == [2]
        assert [each.quantity for each in alfa.market.asks(AUG)] == [7]


async def test_a_repeat_is_known_after_a_crash_but_only_within_its_series(server):
    first = await (await server.raw("alfa1", series="a")).ask("SubmitOrder", 5, **BUY)
    server.stop(kill=True)
    server.start()
    raw = await server.raw("alfa1", series="a")
    again = await raw.ask("SubmitOrder", 5, **BUY)
    await raw.socket.close()
    other = await (await server.raw("alfa1", series="b")).ask("SubmitOrder", 5, **BUY)
    assert [each["order"]["id"] for each in (first, again, other)] == [1, 1, 2]


async def test_a_repeated_backup_is_taken_once_within_its_series(server):
    first = await server.raw("operator", series="a")
    await first.write({"type": "Send", "id": 5, "request": {"command": "BackUp"}})
    await first.socket.close()
    raw = await server.raw("operator", series="a")
    named = {(await raw.ask("BackUp", 5))["saved_as"] for _ in range(2)}
    folder = server.journal.parent / "backups"
    assert named == {str(each) for each in folder.glob("*.hudex")}
    assert len(named) == 1
    await raw.socket.close()
    other = await (await server.raw("operator", series="b")).ask("BackUp", 5)
    assert other["saved_as"] not in named


async def test_a_repeated_password_does_not_undo_a_later_one(server):
    raw, operator = await server.raw("alfa1", series="a"), await server.connect("operator")
    refused = await raw.ask("SetPassword", 5, user="alfa1", password="short")
    own = {"user": "alfa1", "password": "the user's own"}
    first = await raw.ask("SetPassword", 5, **own)
    await operator.send(hudex.SetPassword(user="alfa1", password="the operator's"))
    again = await raw.ask("SetPassword", 5, **own)
    assert [each["status"] for each in (refused, first, again)] == ["rejected", "ok", "ok"]
    await raw.socket.close()
    client = await server.remote().connect("alfa1", "the operator's")
    await client.close()


async def test_after_a_crash_absent_users_orders_are_withheld(server):
    await (await server.connect("alfa1")).send(order("buy", 1, "70"))
    server.stop(kill=True)
    server.start()
    colleague = await server.connect("alfa2")
    await colleague.wait_until(lambda market: not market.bids(AUG), timeout=30)
    assert states(colleague) == [("withheld", "disconnect")]


async def test_kills_and_cuts_under_load_lose_and_double_nothing(server):
    operator, chance, refs = await server.connect("operator"), random.Random(1), count(1)
    await operator.send(hudex.SetThreshold(key="orders.messages_per_second", value=Decimal(9999)))
    acknowledged, trades, loop = {}, {}, asyncio.get_event_loop()

    async def trade(client, side):
        while True:
            ref, price = str(next(refs)), f"70.0{chance.randrange(4)}"
            with suppress(hudex.NotConnectedError):
                await client.wait_until(lambda market: True)
                reply = await client.send(order(side, chance.randint(1, 5), price, ref=ref))
                assert reply.ok, reply.message
                acknowledged[ref] = reply.order.id
                trades.update({each.trade: (each.price, each.quantity) for each in reply.fills})

    async with Relay(server.port) as relay:
        options = {"port": relay.port, "reconnect_interval": 0.2}
        clients = [await server.connect(each, **options) for each in ("alfa1", "beta1")]
        load = [
            asyncio.ensure_future(trade(*each)) for each in [*zip(clients, ("buy", "sell"))] * 3
        ]
        for step, fault in enumerate(("cut", "kill", "cut", "kill", None), 1):
            await until(lambda: len(acknowledged) > step * 50 or any(t.done() for t in load))  # noqa: B023
            if fault == "cut":
                relay.cut()
            elif fault:
                server.stop(kill=True)
                await loop.run_in_executor(None, server.start)
        for task in load:
            task.cancel()
        ends = await asyncio.gather(*load, return_exceptions=True)
    assert {type(each) for each in ends} == {asyncio.CancelledError}
    market = (await server.connect("operator")).market
    assert max(Counter(each.ref for each in market.orders.values()).values()) == 1
    assert acknowledged.items() <= {each.ref: each.id for each in market.orders.values()}.items()
    assert trades
    assert trades.items() <= {t.number: (t.price, t.quantity) for t in market.trades}.items()
    assert sum(each.net for each in market.positions) == 0


async def test_a_backup_taken_while_it_runs_opens_with_its_passwords(server, tmp_path):
    alfa = await server.connect("alfa1")
    await alfa.send(order("buy", 1, "70"))
    done = server.tool("backup")
    await alfa.send(order("buy", 2, "70"))
    await server.close()
    copies = (server.journal.parent / "backups").replace(tmp_path / "kept")
    for each in server.journal.parent.iterdir():
        each.unlink()
    for each in copies.iterdir():
        assert each.stem in done.stdout
        each.replace(server.journal.with_suffix(each.suffix))
    server.start()
    assert [each.remaining for each in (await server.connect("alfa1")).market.orders.values()] == [
        1
    ]


async def test_a_gap_makes_the_market_stale_until_it_is_repaired(inside):
    alfa, beta, seen = await inside.connect("alfa1"), await inside.connect("beta1"), []
    await alfa.send(hudex.Ping())
    alfa.subscribe(lambda updates: seen.append(alfa.connected))
    line = inside.session.line_of("alfa1").outbox
    line.silent = True
    await beta.send(order("sell", 4, "70"))
    line.flush()
    line.silent = False
    await alfa.wait_until(lambda market: market.asks(AUG), timeout=30)
    assert seen == [False, True]


async def test_a_silent_server_is_noticed(inside):
    remote = inside.session.remote()
    remote.keep_alive = 1
    alfa = await remote.connect("alfa1", await inside.password("alfa1"))
    inside.session.line_of("alfa1").outbox.silent = True
    with pytest.raises(hudex.NotConnectedError, match="stopped answering"):
        await alfa.wait_until(lambda market: False, timeout=30)


async def test_a_slow_reader_is_dropped_and_delays_nobody(inside, monkeypatch):
    monkeypatch.setattr(outbox, "MOST_UNREAD_BYTES", 2**16)
    monkeypatch.setattr(outbox, "PATIENCE_SECONDS", 0.1)
    slow, operator = await inside.connect("alfa1"), await inside.connect("operator")
    await slow.send(order("buy", 1, "70"))
    slow._transport._wire._socket.transport.pause_reading()
    flood = inside.session.line_of("alfa1").outbox
    for _ in range(5000):
        flood.add(tuple(slow.market.contracts.values()))
        flood.flush()
        assert (await operator.send(hudex.Ping())).ok
        if not operator.market.bids(AUG):
            break
    assert states(operator) == [("withheld", "disconnect")]


async def test_writing_to_a_line_that_has_just_been_lost_does_no_harm(inside):
    alfa = await inside.connect("alfa1")
    line = inside.session.line_of("alfa1")
    alfa._transport._wire.abort()
    while not line.closed.is_set():
        line.outbox.flush()
        await asyncio.sleep(0)
    line.outbox.flush()
    assert (await inside.connect("alfa1")).connected
