"""Warnings, refusals, the kill function, halts, and cancelled trades."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene
from hudex_desktop.conformance.steps import FailedError
from hudex_desktop.conformance.tap import TESTER

_PROBLEMS = "far_from_market,price_collar,bad_quantity,self_trade,member_limit,throttled"


async def _turned_back(scene: Scene, order: hudex.SubmitOrder, code: str) -> None:
    await scene.tell_to_send(order, "submit_wrong")
    await scene.expect(order, code)
    await scene.ask("problem", code, choices=_PROBLEMS)


async def _far_order(scene: Scene) -> hudex.SubmitOrder:
    await scene.rival("buy", scene.some(), scene.reference)
    return scene.order("sell", scene.some(), scene.above_reference(scene.terms.warning_percent + 1))


@case()
async def warning_heeded(scene: Scene) -> None:
    await _turned_back(scene, await _far_order(scene), "far_from_market")
    await scene.ask_live_orders()


@case()
async def warning_confirmed(scene: Scene) -> None:
    order = await _far_order(scene)
    await scene.tell_to_send(order, "submit_and_confirm")
    await scene.expect(order, "far_from_market")
    await scene.expect(replace(order, confirm=True))


@case()
async def price_collar(scene: Scene) -> None:
    highest = scene.terms.collar_high
    if highest is None:
        raise FailedError("seen_no_scene", cause="collar_percent")
    price = highest + scene.market.status.price_step
    await _turned_back(scene, scene.order("buy", scene.some(), price), "price_collar")


@case()
async def largest_quantity(scene: Scene) -> None:
    quantity = scene.market.status.max_quantity + 1
    await _turned_back(scene, scene.order("buy", quantity, scene.price()), "bad_quantity")


@case()
async def self_trade(scene: Scene) -> None:
    await scene.bench.as_colleague(scene.order("sell", scene.some(), scene.price()))
    await _turned_back(scene, scene.order("buy", scene.some(), scene.price()), "self_trade")


@case()
async def own_limit(scene: Scene) -> None:
    limits = hudex.TraderLimits(max_quantity=(most := scene.some()))
    # FIX has no message for it, so a colleague sets it at a desktop.
    send = scene.bench.as_colleague if "fix" in scene.traits else scene.have
    await send(hudex.SetTraderLimits(trader=TESTER, limits=limits))
    await _turned_back(scene, scene.order("buy", most + 1, scene.price()), "member_limit")


@case()
async def kill_function(scene: Scene) -> None:
    await scene.bid()
    for withheld in (False, True):
        await scene.bench.as_colleague(scene.order("sell", 5, scene.price(9), withheld=withheld))
    await scene.ask_live_orders()
    await scene.have(hudex.CancelAllOrders())


async def _stopped(scene: Scene, kind: Any) -> None:
    resting = await scene.enter("buy", scene.some(), scene.price(-5))
    await scene.operate(hudex.HaltTrading(contract=scene.contract, kind=kind))
    scene.tap.note("fault", f"Halt kind={kind}")
    await scene.ask_state(resting)
    order = scene.order("buy", scene.some(), scene.price())
    await scene.tell_to_send(order, "submit_when_allowed")
    if kind == "suspension":
        # Its end is announced, but has not come.
        await scene.operate(hudex.ResumeTrading(contract=scene.contract))
    if scene.market.status.halts:
        await scene.forbid("during_halt")
        await scene.resume(scene.contract)
    scene.tap.note("fault", "The halt ends")
    await scene.expect(order)
    await scene.have(hudex.FirmOrder(order_id=resting.id))


@case()
async def halt(scene: Scene) -> None:
    await _stopped(scene, "technical")


@case()
async def suspended_contract(scene: Scene) -> None:
    await _stopped(scene, "suspension")


async def _trade(scene: Scene, price: Decimal) -> int:
    order = await scene.enter("buy", scene.some(), price)
    return (await scene.rival("sell", order.remaining, price)).fills[0].trade


def erroneous_price(scene: Scene) -> Decimal:
    percent = scene.rules.products[scene.terms.product].error_percent
    if percent is None:
        raise FailedError("seen_no_scene", cause="error_percent")
    return scene.above_reference(percent)


@case()
async def cancelled_trade(scene: Scene) -> None:
    trade = await _trade(scene, erroneous_price(scene))
    await scene.ask_position()
    await scene.bench.rival.send(hudex.CancelTrade(trade=trade))
    scene.tap.note("fault", f"The counterparty has trade {trade} cancelled as an obvious error")
    await scene.ask_position()


@case("own_protocol")
async def cancellation_request(scene: Scene) -> None:
    await scene.have(hudex.CancelTrade(trade=await _trade(scene, erroneous_price(scene))))
    await scene.ask_position()


@case("own_protocol")
async def cancellation_consent(scene: Scene) -> None:
    trade = await _trade(scene, scene.price())
    await scene.bench.rival.send(hudex.CancelTrade(trade=trade))
    await scene.have(hudex.AnswerCancellation(trade=trade, agree=scene.chance.random() < 0.5))
    await scene.ask_position()
