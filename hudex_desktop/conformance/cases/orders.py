"""An order's life, its types and validities, and its fills."""

from __future__ import annotations

from datetime import timedelta

from hudex_desktop import client as hudex
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene, order_in
from hudex_desktop.conformance.steps import FailedError, worded
from hudex_desktop.conformance.tap import described


async def _buy_and_sell(scene: Scene) -> None:
    await scene.enter("buy", scene.some(), scene.price(-5))
    await scene.enter("sell", scene.some(), scene.price(5))


@case("power")
async def submit_power(scene: Scene) -> None:
    await _buy_and_sell(scene)


@case("gas")
async def submit_gas(scene: Scene) -> None:
    await _buy_and_sell(scene)


@case()
async def modify(scene: Scene) -> None:
    order, price = await scene.bid(), scene.price(scene.some())
    for change, quantity in (
        (hudex.ModifyOrder(order_id=order.id, price=price), order.remaining),
        (hudex.ModifyOrder(order_id=order.id, quantity=1), 1),
    ):
        changed = order_in(await scene.have(change))
        if (changed.price, changed.remaining) != (price, quantity):
            raise FailedError("seen_order", quantity=changed.remaining, price=changed.price)


@case()
async def withhold_and_firm(scene: Scene) -> None:
    order = await scene.bid()
    await scene.have(hudex.WithholdOrder(order_id=order.id))
    await scene.ask_state(order)
    await scene.have(hudex.FirmOrder(order_id=order.id))


@case()
async def enter_withheld(scene: Scene) -> None:
    await scene.rival("sell", 20, scene.price())
    order = await scene.bid(withheld=True)
    await scene.have(hudex.FirmOrder(order_id=order.id))
    await scene.ask_state(order)


@case()
async def cancel(scene: Scene) -> None:
    first = await scene.enter("buy", scene.some(), scene.price(-5))
    second = await scene.bid()
    await scene.have(hudex.CancelOrder(order_id=scene.chance.choice([first, second]).id))
    await scene.ask_live_orders()


@case()
async def fill_and_kill(scene: Scene) -> None:
    await scene.rival("sell", scene.some(), scene.price())
    order = await scene.enter("buy", scene.some(10, 15), scene.price(), type="fill_and_kill")
    await scene.ask("filled", order.filled, order_id=order.id)
    await scene.ask_live_orders()


@case()
async def iceberg(scene: Scene) -> None:
    order = await scene.enter("buy", scene.some(20, 40), scene.price(), type="iceberg", visible=5)
    await scene.rival("sell", scene.some(6, 14), scene.price())
    await scene.ask_remaining(order)


async def _past_the_close(scene: Scene, validity: str) -> None:
    order = await scene.bid(validity=validity)
    await scene.move_to(scene.market.status.segments[scene.segment].next_change)
    await scene.next_opening()
    await scene.ask_state(order)


@case()
async def validity_day(scene: Scene) -> None:
    await _past_the_close(scene, "day")


@case()
async def validity_session(scene: Scene) -> None:
    await _past_the_close(scene, "session")


@case()
async def validity_gtc(scene: Scene) -> None:
    await _past_the_close(scene, "gtc")


@case()
async def validity_gtd(scene: Scene) -> None:
    until = scene.market.clock.now.replace(minute=0, second=0, microsecond=0) + timedelta(hours=2)
    order = await scene.bid(validity="gtd", until=until)
    await scene.move_to(until)
    await scene.ask_state(order)


@case()
async def partial_fills(scene: Scene) -> None:
    order = await scene.enter("buy", scene.some(20, 30), scene.price())
    for _ in range(2):
        await scene.rival("sell", scene.some(), scene.price(-3))
    await scene.ask_remaining(order)
    await scene.rival("sell", 30, scene.price())
    await scene.ask_state(order)
    await scene.ask_position()


@case()
async def sweep(scene: Scene) -> None:
    for steps in (0, 2, 9):
        await scene.rival("buy", scene.some(), scene.price(-steps))
    order = await scene.enter("sell", 20, scene.price(-5))
    await scene.ask("filled", order.filled, order_id=order.id)
    await scene.ask("last_price", scene.price(-2), contract=scene.contract)


@case()
async def amendment_crosses_fill(scene: Scene) -> None:
    order, total = await scene.enter("buy", 20, scene.price()), scene.some(12, 16)

    def overtake() -> None:
        scene.tap.note("fault", "A fill overtakes the change")
        scene.bench.at_once(scene.order("sell", scene.some(), scene.price(), confirm=True))

    scene.tap.before_change = overtake
    await scene.tell("reduce", order_id=order.id, total=total)
    while True:
        sent, reply = await scene.request()
        if not isinstance(sent, hudex.ModifyOrder) or sent.order_id != order.id:
            raise FailedError("seen_other", message=described(sent))
        if [each.reason for each in reply.problems] != ["order_changed"]:
            break
    found = scene.now_is(order)
    expected = worded("expected_total", total=total)
    if found.filled + found.remaining != total:
        raise FailedError("seen_total", expected, filled=found.filled, remaining=found.remaining)
    scene.met(expected)
