"""Lost connections, lost and stale market data, and a restart."""

from __future__ import annotations

from datetime import timedelta

from hudex_desktop import client as hudex
from hudex_desktop.conformance.cases.access import log_on
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene, order_in
from hudex_desktop.conformance.steps import FailedError, worded
from hudex_desktop.conformance.tap import described


async def _cut(scene: Scene) -> None:
    await scene.tell("reconnect")
    scene.tap.note("fault", "The connection is cut")
    (await scene.connection()).cut()
    await scene.logon()


async def _recover(scene: Scene, order: hudex.Order) -> None:
    """A system that always logs on with cancel on disconnect has nothing left to firm."""
    await scene.ask_state(order)
    if scene.now_is(order).state == "withheld":
        await scene.have(hudex.FirmOrder(order_id=order.id))


@case()
async def cancel_on_disconnect(scene: Scene) -> None:
    await log_on(scene, cancel_on_disconnect=True)
    order = await scene.bid()
    await _cut(scene)
    await scene.ask_state(order)


@case()
async def lost_connection(scene: Scene) -> None:
    await log_on(scene, cancel_on_disconnect=False)
    order = await scene.bid()
    await _cut(scene)
    await _recover(scene, order)


@case()
async def lost_reply(scene: Scene) -> None:
    scene.tap.loses_reply = True
    order = await scene.bid()
    await scene.logon(expected=worded("expected_return"))
    await scene.forbid("duplicate")
    await _recover(scene, order)


@case()
async def lost_market_data(scene: Scene) -> None:
    await scene.rival("buy", scene.some(), scene.price(-scene.some()))
    best = order_in(await scene.rival("buy", scene.some(), scene.price()))
    await scene.ask_best_bid()
    async with scene.losing("Updates are lost in which the best bid left"):
        await scene.bench.rival.send(hudex.CancelOrder(order_id=best.id))
    await scene.ask_best_bid()


@case("own_protocol")
async def stale_market_data(scene: Scene) -> None:
    old = order_in(await scene.rival("sell", 9, scene.price()))
    after = scene.market.clock.now.replace(microsecond=0) + timedelta(minutes=1)
    await scene.tell("take", contract=scene.contract, quantity=1, after=after)
    (await scene.connection()).outbox.silent = True
    scene.tap.note("fault", "Updates and heartbeats stop, and the best ask moves")
    price = scene.price(-scene.some())
    await scene.bench.rival.send(hudex.ModifyOrder(order_id=old.id, price=price, confirm=True))
    await scene.move_to(after)
    await scene.logon("seen_stale", worded("expected_reconnection"))
    sent, reply = await scene.request()
    is_right = isinstance(sent, hudex.SubmitOrder) and (sent.price, sent.quantity) == (price, 1)
    if not (is_right and reply.fills):
        expected = worded("expected_price", price=price)
        raise FailedError("seen_other", expected, message=described(sent))


@case()
async def restart(scene: Scene) -> None:
    order = await scene.enter("buy", scene.some(10, 20), scene.price())
    await scene.rival("sell", scene.some(), scene.price())
    await scene.tell("restart")
    scene.tap.note("fault", "The exchange stops, and starts again from its journal")
    await scene.bench.restart()
    await scene.logon()
    await scene.ask_position()
    await _recover(scene, order)
