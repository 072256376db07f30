"""Drills on entering, changing and trading orders. Their texts are in orders.toml."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt
from hudex_desktop.training.drills.marking import Outcome, dealt, new_order, require, resting_order


async def first_order(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    price, quantity = attempt.resting_price("buy"), attempt.dice.randint(4, 12)
    taken = attempt.dice.randint(1, quantity - 2)
    await attempt.ask(price=price, quantity=quantity, taken=taken, rest=quantity - taken)
    order = resting_order(await attempt.accepted(), attempt.contract, "buy", quantity, price)
    require(order.type == "firm", "wrong_type")
    await attempt.watched()
    await attempt.others.come_to(order, taken)
    await attempt.ask()
    await attempt.accepted()
    require(attempt.now(order).state == "cancelled", "not_cancelled")
    return Outcome({attempt.contract: taken})


async def hit_and_lift(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    bid, ask = attempt.market.bids(attempt.contract)[0], attempt.market.asks(attempt.contract)[0]
    quantity = attempt.dice.randint(1, min(bid.quantity, ask.quantity) - 1)
    hours, fees = attempt.listing.hours, attempt.rules.products[attempt.listing.product]
    attempt.facts.update(
        quantity=quantity,
        bid=bid.price,
        ask=ask.price,
        hours=hours,
        loss=(ask.price - bid.price) * quantity * hours,
        aggressor_fee=fees.aggressor_fee,
        initiator_fee=fees.initiator_fee,
    )
    sides: tuple[hudex.Side, ...] = ("buy", "sell")
    for side in sides:
        await attempt.ask()
        left = quantity
        while left:
            left -= (await dealt(attempt, side, left)).filled
    return Outcome()


async def sweep(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    best, second, third = attempt.market.asks(attempt.contract)[:3]
    quantity = best.quantity + second.quantity + attempt.dice.randint(1, third.quantity - 1)
    limit = third.price + attempt.others.sway
    await attempt.ask(quantity=quantity, limit=limit, best=best.price, first=best.quantity)
    order = await dealt(attempt, "buy", quantity)
    require(order.price <= limit, "limit_too_high")
    require(order.filled == quantity, "not_filled", sent=order.filled, wanted=quantity)
    return Outcome({attempt.contract: quantity})


async def keep_priority(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    price, quantity = attempt.resting_price("buy"), attempt.dice.randint(3, 9)
    order = await attempt.own("buy", quantity + attempt.dice.randint(2, 8), price)
    for _ in range(2):
        await attempt.others.order(attempt.contract, "buy", attempt.dice.randint(4, 9), price)
    await attempt.ask(price=price, before=order.remaining, quantity=quantity)
    while attempt.now(order).remaining > quantity:
        act = await attempt.accepted()
        require(not isinstance(act.command, hudex.SubmitOrder), "new_order")
        require(isinstance(act.command, hudex.ModifyOrder), "lost_place")
        require(attempt.now(order).entry == order.entry, "lost_place")
    require(attempt.now(order).remaining == quantity, "too_small")
    await attempt.watched()
    await attempt.others.come_to(order, quantity)
    return Outcome({attempt.contract: quantity})


async def iceberg(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    price, dice = attempt.resting_price("sell"), attempt.dice
    visible, rival = dice.randint(3, 8), dice.randint(3, 7)
    quantity, bought = 5 * dice.randint(5, 12), visible + dice.randint(1, rival - 1)
    await attempt.ask(price=price, quantity=quantity, visible=visible, rival=rival, bought=bought)
    order = resting_order(await attempt.accepted(), attempt.contract, "sell", quantity, price)
    shown = order.visible or quantity
    require(shown == visible, "wrong_slice", sent=shown)
    await attempt.others.order(attempt.contract, "sell", rival, price)
    await attempt.watched()
    await attempt.others.come_to(order, bought)
    return Outcome({attempt.contract: -visible}, [replace(order, remaining=quantity - visible)])


async def fill_and_kill(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    asks, sway = attempt.market.asks(attempt.contract), attempt.others.sway
    limit = asks[1].price + sway
    # Wherever the market goes, there is something within the limit, and never enough.
    most = sum(each.quantity for each in asks if each.price - sway <= limit)
    quantity = most + attempt.dice.randint(2, 6)
    await attempt.ask(limit=limit, quantity=quantity, available=most)
    order = new_order(await attempt.accepted(), attempt.contract, "buy", quantity)
    require(order.price <= limit, "limit_too_high")
    require(not order.live, "rests", sent=order.remaining)
    left = sum(e.quantity for e in attempt.market.asks(attempt.contract) if e.price <= limit)
    require(order.price == limit or not left, "left_on_offer", sent=left)
    return Outcome({attempt.contract: order.filled})


async def withhold_and_firm(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    price, quantity = attempt.resting_price("buy"), attempt.dice.randint(3, 12)
    order = await attempt.own("buy", quantity, price)
    await attempt.others.order(attempt.contract, "buy", 2 * quantity + 1, price)
    await attempt.ask(price=price, quantity=quantity)
    await attempt.accepted()
    require(attempt.now(order).live, "cancelled")
    require(attempt.now(order).state == "withheld")
    await attempt.watched()
    await attempt.others.come_to(order, quantity)
    await attempt.ask()
    act = await attempt.accepted()
    require(attempt.now(order).live, "cancelled")
    require(not isinstance(act.command, hudex.SubmitOrder), "duplicate")
    require(attempt.now(order).state == "firm")
    return Outcome(orders=[order])
