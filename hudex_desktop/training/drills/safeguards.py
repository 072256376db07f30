"""Drills on warnings, refusals and things going wrong. Their texts are in safeguards.toml."""

from __future__ import annotations

from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt, UnfitRulesError
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.crowd import carry_out, let_pass, place
from hudex_desktop.training.drills.marking import (
    Outcome,
    new_order,
    require,
    resting_order,
    working,
)
from hudex_engine.wording import sentence


async def _stopped_by(attempt: Attempt, code: str) -> None:
    """A whole step, until the exchange has answered an order with this warning or refusal."""
    await attempt.ask()
    while True:
        act = await attempt.next_act()
        if act and code in act.reply.codes:
            return
        require(not attempt.act, "not_stopped")


def _slip(attempt: Attempt, percent: Decimal | None) -> Decimal:
    """A price that is well past this threshold, and inside the collar."""
    collar = attempt.rules.products[attempt.listing.product].collar_percent
    if not percent or (collar and collar <= percent):
        raise UnfitRulesError
    room = min(collar - percent, percent) if collar else percent
    percent += room * attempt.dice.randint(60, 90) / 100
    return attempt.others.on_step(attempt.settlement * (100 + percent) / 100)


async def fat_finger(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    price, quantity = attempt.resting_price("buy"), attempt.dice.randint(12, 24)
    slip = _slip(attempt, attempt.listing.warning_percent)
    segment = attempt.market.status.segments["power"]
    attempt.facts.update(
        price=price,
        slip=slip,
        quantity=quantity,
        threshold=attempt.listing.warning_percent,
        sane_low=segment.sane_low,
        sane_high=segment.sane_high,
    )
    if attempt.guided:
        await _stopped_by(attempt, "far_from_market")
    else:
        await attempt.own("buy", quantity, slip, withheld=True)
    await attempt.ask()
    while True:
        act = await attempt.accepted()
        if getattr(act.command, "confirm", False):
            bought = [each for each in act.reply.fills if each.side == "buy"]
            excess = sum((each.price - price) * each.quantity * each.hours for each in bought)
            require(not bought, "confirmed", excess=excess)
        require(act.reply.order and act.reply.order.contract == attempt.contract)
        if isinstance(act.command, hudex.SubmitOrder):
            resting_order(act, attempt.contract, "buy", quantity, price)
            require(sum(each.live for each in attempt.market.orders.values()) == 1, "duplicate")
        require(not act.reply.fills, "wrong_price")
        if firm := working(attempt):
            require(firm[0].price == price, "wrong_price")
            require(firm[0].remaining == quantity, "wrong_quantity", wanted=quantity)
            return Outcome(orders=firm[:1])


async def collar(attempt: Attempt) -> Outcome:
    await attempt.others.quote(attempt.contract)
    listing, quantity = attempt.listing, attempt.dice.randint(2, 12)
    percent = attempt.rules.products[listing.product].collar_percent
    if not (percent and percent < 100 and listing.collar_low and listing.collar_high):
        raise UnfitRulesError
    low = attempt.others.on_step(listing.collar_low)
    attempt.facts.update(
        quantity=quantity,
        wish=attempt.others.on_step(low * attempt.dice.randint(85, 97) / 100),
        low=low,
        high=listing.collar_high,
        percent=percent,
        settlement=attempt.settlement,
    )
    if attempt.guided:
        await _stopped_by(attempt, "price_collar")
    await attempt.ask()
    order = new_order(await attempt.accepted(), attempt.contract, "buy", quantity)
    require(order.price == low, "not_lowest")
    require(order.state == "firm", "dropped")
    return Outcome(orders=[order])


async def _two_orders(attempt: Attempt) -> list[hudex.Order]:
    await attempt.others.quote(attempt.contract)
    bid = await attempt.own("buy", attempt.dice.randint(2, 9), attempt.resting_price("buy"))
    ask = await attempt.own("sell", attempt.dice.randint(2, 9), attempt.resting_price("sell"))
    attempt.facts.update(bid=bid.price, ask=ask.price)
    return [bid, ask]


async def halt(attempt: Attempt) -> Outcome:
    kept, stale = attempt.dice.sample(await _two_orders(attempt), 2)
    await attempt.watched(
        minutes=attempt.rules.halts.suspension_notice_minutes,
        kept=word(kept.side),
        stale=word(stale.side),
        stale_price=stale.price,
    )
    await carry_out(attempt.operator, hudex.HaltTrading(segment="power"))
    await attempt.ask()
    while await attempt.next_act():
        require(attempt.now(kept).live, "cancelled")
    await let_pass(attempt.operator, minutes=attempt.dice.randint(5, 25))
    await carry_out(attempt.operator, hudex.ResumeTrading(segment="power"))
    move = attempt.others.unit * attempt.dice.randint(18, 24)
    await attempt.others.quote(attempt.contract, move=move if kept.side == "buy" else -move)
    await attempt.ask()
    while attempt.now(kept).state != "firm" or attempt.now(stale).state != "cancelled":
        act = await attempt.accepted()
        require(not attempt.now(stale).filled, "stale_order_traded")
        require(not isinstance(act.command, hudex.SubmitOrder), "duplicate")
        require(attempt.now(kept).state != "cancelled", "cancelled")
        require(not attempt.market.fills and attempt.now(stale).state != "firm")
    return Outcome(orders=[kept])


async def kill(attempt: Attempt) -> Outcome:
    others, dice = attempt.others, attempt.dice
    await others.quote(attempt.contract)
    colleague = await attempt.exchange.connect("alfa2")
    await attempt.own("buy", dice.randint(2, 9), attempt.resting_price("buy"))
    await attempt.own("sell", dice.randint(2, 9), attempt.resting_price("sell"), withheld=True)
    for product in ("base_month", "base_quarter", "peak_quarter", "gas_month", "gas_quarter"):
        name = attempt.pick(attempt.listed(product)).name
        for behind in range(dice.randint(1, 3)):
            price = others.resting_price(name, "buy") - behind * others.unit
            await place(colleague, name, "buy", 10 * dice.randint(3, 8), price)
    await attempt.ask(count=len(attempt.market.orders), member=attempt.market.identity.member)
    command = (await attempt.accepted()).command
    require(not isinstance(command, hudex.WithholdOrder), "only_withheld")
    require(not isinstance(command, hudex.CancelOrder), "one_by_one")
    require(not any(each.live for each in attempt.market.orders.values()))
    return Outcome()


async def lost_connection(attempt: Attempt) -> Outcome:
    orders = await _two_orders(attempt)
    await attempt.watched()
    await attempt.trader.close(sentence("The connection to the exchange has dropped."))
    await attempt.ask()
    await attempt.pressed()
    await attempt.log_in()
    await attempt.ask()
    while any(attempt.now(each).state != "firm" for each in orders):
        act = await attempt.accepted()
        require(not isinstance(act.command, hudex.SubmitOrder), "duplicate")
        require(not attempt.market.fills)
        require(all(attempt.now(each).live for each in orders), "cancelled")
    return Outcome(orders=orders)


async def erroneous_trade(attempt: Attempt) -> Outcome:
    percent, dice = attempt.rules.products[attempt.listing.product].error_percent, attempt.dice
    usual = dice.sample(range(-6, 7), dice.randint(3, 5))
    prices = [attempt.settlement + attempt.others.unit * each for each in usual]
    slipped = dice.randrange(len(prices))
    prices[slipped] = _slip(attempt, percent)
    allowed = attempt.rules.cancellation.request_minutes
    for price in prices:
        await attempt.own_trade(attempt.contract, dice.randint(2, 9), price)
        await let_pass(attempt.operator, minutes=allowed / 20)
    await attempt.others.quote(attempt.contract)
    wrong = attempt.market.fills[slipped]
    query = hudex.DescribeCancellation(trade=wrong.trade)
    terms = (await carry_out(attempt.trader, query)).cancellation
    assert terms is not None
    assert terms.deadline is not None
    assert terms.deviation is not None
    assert percent is not None
    attempt.deadline = terms.deadline, "too_late"
    kept = sum(each.quantity for each in attempt.market.fills) - wrong.quantity
    await attempt.ask(
        slip=wrong.price,
        settlement=attempt.settlement,
        deviation=terms.deviation,
        percent=percent,
        minutes=allowed,
        consent_minutes=terms.consent_minutes,
        deadline=terms.deadline,
        fee=terms.fee,
        speed=attempt.drill.speed,
    )
    act = await attempt.accepted()
    require(isinstance(act.command, hudex.CancelTrade), "traded_instead")
    require(act.reply.fills[0].trade == wrong.trade, "wrong_trade")
    return Outcome({attempt.contract: kept})
