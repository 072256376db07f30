"""Faults that the simulation found, each in its smallest form."""

import asyncio
from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace

import msgspec
from msgspec.structs import replace

from hudex_desktop.client import LocalExchange
from hudex_desktop.hosting.loopback import Loopback
from hudex_engine.api import commands, views
from hudex_engine.core.collateral.initial_margin import margin_of, net_positions
from hudex_engine.gateway.public_feed import PublicFeed
from hudex_engine.model.members import PUBLIC
from hudex_engine.runtime.host import Listener
from hudex_engine.transports.sessions import Credentials
from hudex_engine.transports.websocket import outbox, protocol, server
from tests.engine.core.test_procedures import OTC, answer, latest, opening
from tests.engine.course.rounds import SUPPLIER, TOP, Classroom
from tests.support import AUG, MONDAY, Floor, at, order

DEAF = Listener(lambda updates: None, lambda reason: None)


async def test_gathered_updates_end_with_the_latest_clock(monkeypatch):
    written = []
    monkeypatch.setattr(outbox.Outbox, "_write", lambda _, data: written.append(data))
    first, second, third = (views.Clock(now=at(f"2021-07-19T09:0{n}"), speed=0) for n in range(3))
    box = outbox.Outbox(None, None)
    for updates in ([first], [views.Throttle(used=0, limit=100), second], [third]):
        box.add(updates)
    box.flush()
    assert msgspec.json.decode(written[0], type=protocol.Updates).updates[-1] == third


def test_the_public_is_not_shown_more_for_a_move_of_the_clock_that_is_not_stored():
    floor, shown = Floor(), []
    feed = PublicFeed(floor.state)
    feed.readers.add(shown.extend)
    floor.gateway.subscribe(PUBLIC)
    floor.trade(1, "70")
    ((_, being_stored),) = floor.gateway.collect().deliveries
    floor.move_to("2021-07-19T10:00")
    feed.receive(being_stored)
    assert [each.now for each in shown] == [at(MONDAY) - timedelta(minutes=15)]
    feed.receive(floor.gateway.collect().deliveries[0][1])
    assert [each.number for each in shown if isinstance(each, views.Trade)] == [1]


def test_accounts_still_net_after_the_trading_hours_have_changed():
    floor = Floor()
    floor.set_prices({AUG: "70"})
    floor.trade(3, "70")
    floor.operate(commands.SetTradingHours(segment="power", opens="08:00", closes="16:50"))
    alfa = floor.state.members["ALFA"]
    closing = commands.SubmitOrder(contract=AUG, side="sell", price=Decimal(70), quantity=3)
    assert net_positions(alfa) == {floor.state.listings[AUG].contract: 3}
    floor.enter("beta1", "buy", 3, "70")
    floor.do("alfa1", replace(closing, account="ALFA-2"))
    assert margin_of(floor.state, alfa) == 0


def test_an_otc_offer_does_not_find_out_that_a_clearing_house_suspended_the_other():
    floor = Floor()
    floor.operate(commands.ArrangeClearing(member="BETA", excluded=True))
    assert "clearing house" in floor.send("beta1", order("buy", 1, "70")).message
    reply = floor.send("alfa1", opening("otc", **OTC))
    assert reply.codes == ["member_suspended"]
    assert "clearing" not in repr(reply.problems)


def test_an_otc_offer_does_not_find_out_a_rivals_position_in_a_round():
    room = Classroom()
    room.start(TOP + SUPPLIER)
    room.enter("maker1", "sell", 28, "60.10")
    room.enter("beta1", "buy", 28, "60.10")
    offer = {**OTC, "side": "sell", "price": Decimal(60)}
    room.do("maker1", opening("otc", **offer))
    refused = room.send("beta1", answer(latest(room, "beta1").number, "confirm"))
    assert refused.problems[0].facts["reach"] == "33"


async def test_the_public_can_come_the_moment_that_the_server_listens(monkeypatch):
    serve, snapshots = server.sockets.serve, []

    async def serve_and_admit(accept, *where, **options):
        early = SimpleNamespace(deliver=snapshots.extend, flush=lambda: None)
        session = accept.__self__._sessions.begin(early)
        await session.log_in(Credentials("public"))
        await session.close()
        return await serve(accept, *where, **options)

    monkeypatch.setattr(server.sockets, "serve", serve_and_admit)
    await (await Loopback.start(await LocalExchange.create(at=at(MONDAY)))).close()
    assert views.Status in map(type, snapshots)


async def test_a_clock_move_of_an_ended_program_does_not_swallow_the_next_ones_request(monkeypatch):
    monkeypatch.setattr("hudex_engine.runtime.clock._BURST_SECONDS", 0.0005)
    async with await LocalExchange.create(at=at(MONDAY)) as exchange:
        host = exchange._host
        old = await host.connect("operator", False, DEAF, series="old")
        move = commands.MoveClock(to=at("2021-08-19T09:00"))
        moving = asyncio.ensure_future(host.send(old, move, 1))
        await asyncio.sleep(0)
        await host.disconnect(old)
        new = await host.connect("operator", False, DEAF, series="new")
        assert not moving.done()
        await moving
        assert (await host.send(new, commands.HaltTrading(), 1)).ok
        assert host.gateway.exchange.state.halts


async def test_a_client_gets_back_in_after_changing_its_own_password():
    served = await Loopback.start(await LocalExchange.create(at=at(MONDAY)))
    try:
        alfa = await served.session.remote(1).connect("alfa1", await served.password("alfa1"))
        assert (await alfa.send(commands.SetPassword(user="alfa1", password="a new one"))).ok
        lost = asyncio.Event()
        alfa.subscribe(lambda updates: updates or lost.set())
        served.session.line_of("alfa1").cut()
        await lost.wait()
        await alfa.wait_until(lambda market: alfa.connected, timeout=60)
        await alfa.close()
    finally:
        await served.close()
