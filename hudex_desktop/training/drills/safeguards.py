"""Drills on warnings, refusals and things going wrong. Their texts are in safeguards.toml."""

from __future__ import annotations

from decimal import ROUND_CEILING, Decimal

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt
from hudex_desktop.training.drills.crowd import CENT, carry_out, let_pass, place
from hudex_desktop.training.drills.marking import new_order, require, resting_order, value_of
from hudex_desktop.training.drills.orders import INSIDE
from hudex_engine.wording import sentence


async def _stopped_by(attempt: Attempt, code: str) -> None:
    """Waits until the exchange has answered an order with this warning or refusal."""
    while True:
        act = await attempt.next_act()
        if act and code in act.reply.codes:
            return
        require(not (act and act.reply.ok), "not_stopped")


async def fat_finger(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    price, quantity = attempt.settlement - INSIDE, 20
    segment = attempt.market.status.segments["power"]
    await attempt.ask(
        price=price,
        slip=price + 10,
        quantity=quantity,
        threshold=attempt.listing.warning_percent,
        sane_low=segment.sane_low,
        sane_high=segment.sane_high,
    )
    await _stopped_by(attempt, "far_from_market")
    await attempt.ask()
    act = await attempt.accepted()
    if fills := [each for each in act.reply.fills if each.side == "buy"]:
        excess = value_of(fills) - price * sum(each.quantity * each.hours for each in fills)
        require(not getattr(act.command, "confirm", False), "confirmed", excess=excess)
    resting_order(act, attempt.contract, "buy", quantity, price)


async def collar(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    low, high, quantity = attempt.listing.collar_low, attempt.listing.collar_high, 5
    percent = attempt.rules.products[attempt.listing.product].collar_percent
    assert low is not None
    assert high is not None
    assert percent is not None
    await attempt.ask(
        quantity=quantity,
        wish=low - 6,
        low=low,
        high=high,
        percent=percent,
        settlement=attempt.settlement,
    )
    await _stopped_by(attempt, "price_collar")
    await attempt.ask()
    order = new_order(await attempt.accepted(), attempt.contract, "buy", quantity)
    require(order.price == low, "not_lowest", sent=order.price)
    require(order.state == "firm", "dropped")


async def _two_orders(attempt: Attempt) -> tuple[hudex.Order, hudex.Order]:
    await attempt.crowd.quote(attempt.contract)
    bid = await attempt.own("buy", 5, attempt.settlement - INSIDE)
    ask = await attempt.own("sell", 4, attempt.settlement + 4 * INSIDE)
    await attempt.ask(bid=bid.price, ask=ask.price)
    await attempt.pressed()
    return bid, ask


async def halt(attempt: Attempt) -> None:
    attempt.facts["minutes"] = attempt.rules.halts.suspension_notice_minutes
    bid, ask = await _two_orders(attempt)
    await carry_out(attempt.operator, hudex.HaltTrading(segment="power"))
    await attempt.ask()
    await attempt.pressed(free=True)
    require(attempt.now(bid).live, "cancelled")
    await let_pass(attempt.operator, minutes=12)
    await carry_out(attempt.operator, hudex.ResumeTrading(segment="power"))
    await attempt.crowd.quote(attempt.contract, move=Decimal(1))
    await attempt.ask()
    while attempt.now(bid).state != "firm" or attempt.now(ask).state != "cancelled":
        act = await attempt.accepted()
        require(not attempt.now(ask).filled, "stale_order_traded")
        require(not isinstance(act.command, hudex.SubmitOrder), "duplicate")
        require(attempt.now(bid).state != "cancelled", "cancelled")
        require(not attempt.market.fills, "unasked")


async def kill(attempt: Attempt) -> None:
    await attempt.crowd.quote(attempt.contract)
    colleague = await attempt.exchange.connect("alfa2")
    await attempt.own("buy", 5, attempt.settlement - INSIDE)
    await attempt.own("sell", 5, attempt.settlement + 1, withheld=True)
    for name in (attempt.contract, "BL Sep-21", "BL Q4-21", "PL Q4-21", "Aug-21", "Q4-21"):
        best = attempt.market.bids(name)[0].price
        for ticks in (1, 2):
            await place(colleague, name, "buy", 50, best + ticks * CENT)
    await attempt.ask(count=len(attempt.market.orders), member=attempt.market.identity.member)
    command = (await attempt.accepted()).command
    require(not isinstance(command, hudex.WithholdOrder), "only_withheld")
    require(not isinstance(command, hudex.CancelOrder), "one_by_one")
    require(not any(each.live for each in attempt.market.orders.values()), "unasked")


async def lost_connection(attempt: Attempt) -> None:
    orders = await _two_orders(attempt)
    await attempt.trader.close(sentence("The connection to the exchange has dropped."))
    await attempt.ask()
    await attempt.pressed()
    await attempt.log_in()
    await attempt.ask()
    while any(attempt.now(each).state != "firm" for each in orders):
        act = await attempt.accepted()
        require(not isinstance(act.command, hudex.SubmitOrder), "duplicate")
        require(not attempt.market.fills, "unasked")
        require(all(attempt.now(each).live for each in orders), "cancelled")


async def erroneous_trade(attempt: Attempt) -> None:
    percent = attempt.rules.products[attempt.listing.product].error_percent
    assert percent is not None
    slip = (attempt.settlement * (1 + percent / 100) + 1).quantize(CENT, ROUND_CEILING)
    allowed = attempt.rules.cancellation.request_minutes
    for price in (attempt.settlement + INSIDE, slip, attempt.settlement + 2 * INSIDE):
        await attempt.crowd.order(attempt.contract, "sell", 5, price)
        await attempt.own("buy", 5, price)
        await let_pass(attempt.operator, minutes=allowed / 10)
    await attempt.crowd.quote(attempt.contract)
    wrong = next(each for each in attempt.market.fills if each.price == slip)
    query = hudex.DescribeCancellation(trade=wrong.trade)
    terms = (await carry_out(attempt.trader, query)).cancellation
    assert terms is not None
    assert terms.deadline is not None
    assert terms.deviation is not None
    attempt.deadline = terms.deadline, "too_late"
    await attempt.ask(
        slip=slip,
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
    require(act.reply.fills[0].trade == wrong.trade, "wrong_trade", sent=act.reply.fills[0].price)
    require(act.reply.fills[0].cancelled, "too_late")
