"""Throttling, and a stressed market."""

from __future__ import annotations

import asyncio
import math
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.conformance.bench import MAKERS, MEMBER
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene, order_in
from hudex_desktop.conformance.steps import FailedError, worded
from hudex_desktop.conformance.tap import described

_THROTTLE = "orders.messages_per_second"
_BURST_LIMIT, _BURST_ORDERS, _BURST_REFUSALS = 5, 12, 3
_WAVES, _TICKS, _TICK_SECONDS, _OTR_ROOM = 3, 40, 0.03, 60


@case()
async def throttle(scene: Scene) -> None:
    """The throttle counts by the exchange's clock, so with that paused even a person meets it."""
    await scene.operate(hudex.SetClockSpeed(speed=0))
    await scene.change_threshold(_THROTTLE, 1)
    await scene.enter("buy", scene.some(), scene.price(-5))
    order = scene.order("buy", scene.some(), scene.price())
    await scene.tell_to_send(order, "submit_when_allowed")
    scene.tap.note("fault", "The throttle is full")
    await scene.forbid("hammering", tolerated=math.ceil(scene.pace.hold) + 1)
    await scene.operate(hudex.SetClockSpeed(speed=1))
    scene.tap.note("fault", "The throttle opens within a second")
    await scene.expect(order, tolerated=2)


@case("algorithmic")
async def throttle_burst(scene: Scene) -> None:
    await scene.change_threshold(_THROTTLE, _BURST_LIMIT)
    order = scene.order("buy", 1, scene.price())
    await scene.tell_to_send(order, "submit_many", count=_BURST_ORDERS, limit=_BURST_LIMIT)
    for _ in range(_BURST_ORDERS):
        await scene.expect(order, tolerated=_BURST_REFUSALS)


@case()
async def stressed_market(scene: Scene) -> None:
    def ratio() -> hudex.Otr:
        return scene.market.otr(scene.segment, member=MEMBER)

    # On a new day the ratio starts afresh.
    await scene.move_to(scene.market.status.segments[scene.segment].next_change)
    await scene.next_opening()
    await scene.operate(hudex.SetSettlementPrices(prices={scene.contract: scene.reference}))
    factor = scene.rules.otr.market_maker_factor if scene.traits & MAKERS else 1
    await scene.change_threshold(f"{scene.segment}.otr_limit_by_number", _OTR_ROOM // factor)
    quote = order_in(await scene.rival("buy", 10, scene.price()))
    await scene.tell("follow", contract=scene.contract, quantity=1, limit=ratio().number_limit)
    await _followed(scene, scene.price(-1))
    expected = worded("expected_ratio", limit=ratio().number_limit)
    for wave in range(1, _WAVES + 1):
        scene.tap.note("fault", f"Wave {wave} of {_WAVES} of orders and trades")
        await _followed(scene, await _wave(scene, quote, scene.room * wave))
        if ratio().over_limit:
            raise FailedError("seen_ratio", expected, ratio=ratio().by_number)
    scene.met(expected)
    scene.allows_more = True


async def _wave(scene: Scene, quote: hudex.Order, level: int) -> Decimal:
    """Returns where the member's bid belongs, once the best bid has come to rest."""
    rival, bystander = scene.bench.rival, scene.bench.bystander
    for _ in range(_TICKS):
        price = scene.price(level + scene.some(0, scene.room))
        offer = scene.price(level + scene.room + scene.some(1, scene.room // 2))
        await rival.send(hudex.ModifyOrder(order_id=quote.id, price=price, confirm=True))
        await rival.send(scene.order("sell", 1, offer, confirm=True))
        await bystander.send(scene.order("buy", 1, offer, type="fill_and_kill", confirm=True))
        await asyncio.sleep(_TICK_SECONDS)
    return scene.now_is(quote).price - scene.market.status.price_step


async def _followed(scene: Scene, price: Decimal) -> None:
    def is_there(market: hudex.Market) -> bool:
        found = [(o.contract, o.side, o.state, o.remaining, o.price) for o in scene.own_orders()]
        return found == [(scene.contract, "buy", "firm", 1, price)]

    def is_lost(market: hudex.Market) -> bool:
        return market.otr(scene.segment, member=MEMBER).over_limit

    try:
        await scene.patiently(scene.bench.operator.wait_until(lambda m: is_there(m) or is_lost(m)))
    except FailedError:
        _none_refused(scene)
        if not (orders := scene.own_orders()):
            raise
        otr = scene.market.otr(scene.segment, member=MEMBER)
        raise FailedError(
            "seen_behind",
            worded("expected_bid", price=price),
            count=len(orders),
            quantity=orders[-1].remaining,
            price=orders[-1].price,
            ratio=otr.by_number,
            limit=otr.number_limit,
        ) from None
    _none_refused(scene)


def _none_refused(scene: Scene) -> None:
    for sent, reply in scene.unread():
        if not reply.ok:
            raise FailedError(
                "seen_refused", message=described(sent), outcome=", ".join(reply.codes)
            )
