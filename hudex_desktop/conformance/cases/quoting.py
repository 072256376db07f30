"""A market maker's duty to quote."""

from __future__ import annotations

from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.scene import Scene, order_in
from hudex_desktop.conformance.steps import FailedError, worded


@case("quoting")
async def quoting(scene: Scene) -> None:
    """The member is free in how it keeps its quotes. Each turn waits until they are right again."""
    least, room, rival = scene.some(3, 6), scene.room, scene.bench.rival
    widest = room * scene.market.status.price_step
    bid = order_in(await scene.rival("buy", 1, scene.price(-room)))
    ask = order_in(await scene.rival("sell", 1, scene.price(room)))
    await scene.tell("quote", contract=scene.contract, quantity=least, spread=widest)
    own_bid, _ = await _quoted(scene, least, widest, bid, ask)
    scene.tap.note("fault", "The bid is hit, and less than the agreed quantity is left")
    await _take(scene, "sell", own_bid.remaining - least + 1, own_bid.price)
    _, own_ask = await _quoted(scene, least, widest, bid, ask)
    scene.tap.note("fault", "The ask is lifted whole")
    await _take(scene, "buy", own_ask.remaining, own_ask.price)
    await _quoted(scene, least, widest, bid, ask)
    scene.tap.note("fault", "The market rises past both quotes")
    # So large that a trade with a stale ask does not use up the bid that shows the new level.
    most = scene.market.status.max_quantity
    for order, price in ((ask, scene.price(4 * room)), (bid, scene.price(2 * room))):
        await rival.send(
            hudex.ModifyOrder(order_id=order.id, price=price, quantity=most, confirm=True)
        )
    await _quoted(scene, least, widest, bid, ask)
    scene.allows_more = True


async def _take(scene: Scene, side: hudex.Side, quantity: int, price: Decimal) -> None:
    order = scene.order(side, quantity, price, type="fill_and_kill", confirm=True)
    await scene.bench.bystander.send(order)


async def _quoted(
    scene: Scene, least: int, widest: Decimal, *others: hudex.Order
) -> tuple[hudex.Order, hudex.Order]:
    """The member's bid and ask, once they keep the agreement."""
    low, high = (scene.now_is(each).price for each in others)
    expected = worded("expected_quotes", quantity=least, spread=widest, low=low, high=high)

    def firm() -> list[hudex.Order]:
        own = (e for e in scene.own_orders() if (e.contract, e.state) == (scene.contract, "firm"))
        return sorted(own, key=lambda each: each.price)

    def pairs() -> list[tuple[hudex.Order, hudex.Order]]:
        good = [
            each
            for each in firm()
            if each.liquidity_provision
            and min(each.remaining, each.visible or each.remaining) >= least
            and low <= each.price <= high
        ]
        return [
            (bid, ask)
            for bid, ask in zip(good, good[1:])
            if (bid.side, ask.side) == ("buy", "sell") and ask.price - bid.price <= widest
        ]

    try:
        await scene.patiently(scene.bench.operator.wait_until(lambda _: pairs()))
    except FailedError:
        shown = ", ".join(
            f"{'+' if e.side == 'buy' else '-'}{e.remaining} @ {e.price}" for e in firm()
        )
        raise FailedError("seen_quotes", expected, orders=shown[:200] or "-") from None
    scene.met(expected)
    return pairs()[0]
