"""Drills on entering, changing and trading orders. Their texts are in orders.toml."""

from __future__ import annotations

from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt
from hudex_desktop.training.drills.marking import (
    average_price,
    dealt,
    new_order,
    require,
    resting_order,
)

# From the settlement price to a price that is better than every other member's.
INSIDE = Decimal("0.05")


async def first_order(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    price, quantity, taken = attempt.settlement - INSIDE, 5, 2
    await attempt.ask(price=price, quantity=quantity, taken=taken, rest=quantity - taken)
    order = resting_order(await attempt.accepted(), attempt.contract, "buy", quantity, price)
    require(order.type == "firm", "wrong_type")
    await attempt.ask()
    await attempt.pressed()
    await attempt.crowd.deal(attempt.contract, "sell", taken, price)
    await attempt.ask()
    await attempt.accepted()
    require(attempt.now(order).state == "cancelled", "not_cancelled")


async def hit_and_lift(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    market, quantity = attempt.market, 2
    bid, ask = market.bids(attempt.contract)[0].price, market.asks(attempt.contract)[0].price
    hours, fees = attempt.listing.hours, attempt.rules.products[attempt.listing.product]
    await attempt.ask(
        quantity=quantity,
        bid=bid,
        ask=ask,
        hours=hours,
        loss=(ask - bid) * quantity * hours,
        aggressor_fee=fees.aggressor_fee,
        initiator_fee=fees.initiator_fee,
    )
    await dealt(attempt, "buy", quantity)
    await attempt.ask()
    await dealt(attempt, "sell", quantity)


async def sweep(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    asks = attempt.market.asks(attempt.contract)
    quantity, limit = asks[0].quantity + asks[1].quantity + 3, asks[2].price
    await attempt.ask(quantity=quantity, limit=limit, best=asks[0].price, first=asks[0].quantity)
    fills = await dealt(attempt, "buy", quantity)
    sent = attempt.market.orders[fills[0].order_id].price
    require(sent <= limit, "limit_too_high", sent=sent)
    attempt.facts.update(trades=len(fills), average=average_price(fills))


async def keep_priority(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    price, before, quantity = attempt.settlement - INSIDE, 10, 6
    order = await attempt.own("buy", before, price)
    for behind in (8, 5):
        await attempt.crowd.order(attempt.contract, "buy", behind, price)
    await attempt.ask(price=price, before=before, quantity=quantity)
    while attempt.now(order).remaining > quantity:
        act = await attempt.accepted()
        require(not isinstance(act.command, hudex.SubmitOrder), "new_order")
        require(attempt.now(order).entry == order.entry, "lost_place")
    left = attempt.now(order).remaining
    require(left == quantity, "wrong_quantity", sent=left, wanted=quantity)
    await attempt.ask()
    await attempt.pressed()
    await attempt.crowd.deal(attempt.contract, "sell", quantity, price)


async def iceberg(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    price, quantity, visible, rival, bought = attempt.settlement + INSIDE, 30, 5, 4, 7
    await attempt.ask(price=price, quantity=quantity, visible=visible, rival=rival, bought=bought)
    order = resting_order(await attempt.accepted(), attempt.contract, "sell", quantity, price)
    shown = order.visible or quantity
    require(shown == visible, "wrong_slice", sent=shown)
    await attempt.crowd.order(attempt.contract, "sell", rival, price)
    await attempt.ask()
    await attempt.pressed()
    await attempt.crowd.deal(attempt.contract, "buy", bought, price)


async def fill_and_kill(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    first, second = attempt.market.asks(attempt.contract)[:2]
    limit, available = second.price, first.quantity + second.quantity
    quantity = available + 3
    await attempt.ask(limit=limit, quantity=quantity, traded=available, rest=quantity - available)
    order = new_order(await attempt.accepted(), attempt.contract, "buy", quantity)
    require(order.price <= limit, "limit_too_high", sent=order.price)
    require(not order.live, "rests", sent=order.remaining)
    require(order.filled == available, "wrong_price", sent=order.price, wanted=limit)


async def withhold_and_firm(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    price, quantity = attempt.settlement - INSIDE, 5
    order = await attempt.own("buy", quantity, price)
    await attempt.crowd.order(attempt.contract, "buy", 12, price)
    await attempt.ask(price=price, quantity=quantity)
    await attempt.accepted()
    require(attempt.now(order).live, "cancelled")
    require(attempt.now(order).state == "withheld", "unasked")
    await attempt.ask()
    await attempt.pressed()
    await attempt.crowd.deal(attempt.contract, "sell", quantity, price)
    await attempt.ask()
    act = await attempt.accepted()
    require(attempt.now(order).live, "cancelled")
    require(not isinstance(act.command, hudex.SubmitOrder), "duplicate")
    require(attempt.now(order).state == "firm", "unasked")
