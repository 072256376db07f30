"""Drills that take a day's view: ratios, hedges and duties. Their texts are in positions.toml."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt, MistakeError
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.crowd import (
    CENT,
    carry_out,
    changes_to_reach,
    churn,
    let_pass,
    place,
)
from hudex_desktop.training.drills.marking import average_price, dealt, require
from hudex_desktop.training.drills.orders import INSIDE

_ROUND_MINUTES = 10


async def _move_to(attempt: Attempt, day: date, hour: int) -> None:
    await carry_out(attempt.operator, hudex.MoveClock(to=datetime.combine(day, time(hour))))


async def otr(attempt: Attempt) -> None:
    market, rules, name, quantity = attempt.market, attempt.rules, attempt.contract, 10
    limit = market.otr("power").number_limit
    assert limit is not None
    await attempt.crowd.quote(name)
    await attempt.own("buy", quantity, attempt.settlement - INSIDE)
    await attempt.crowd.order(name, "buy", 5, attempt.settlement - INSIDE + CENT)
    algorithm = await attempt.exchange.connect("alfa2")
    restless = await place(algorithm, name, "buy", 1, attempt.settlement - 1)
    changes = changes_to_reach(limit - 3, market.otr("power"), rules)
    await churn(algorithm, attempt.operator, restless, changes)
    await carry_out(algorithm, hudex.CancelOrder(order_id=restless.id))
    await let_pass(attempt.operator, minutes=5)
    await attempt.ask(
        quantity=quantity,
        limit=limit,
        start=market.otr("power").by_number,
        insert=rules.otr.insert_weight,
        remove=rules.otr.remove_weight,
        update=rules.otr.update_weight,
    )
    while await attempt.next_act():
        await _outbid(attempt)
    closing = market.status.segments["power"].next_change
    await carry_out(attempt.operator, hudex.MoveClock(to=closing))
    ratio = market.otr("power")
    attempt.facts.update(ratio=ratio.by_number, volume=ratio.by_volume, trades=ratio.trades)
    if ratio.over_limit:
        # So that the learner gets the exchange's own warning.
        await _move_to(attempt, attempt.drill.starts.date() + timedelta(1), 0)
    require(not ratio.over_limit, "breach", volume_limit=ratio.volume_limit or 0)
    held = sum(each.net for each in market.positions if each.contract == name)
    require(held == quantity, "not_bought", sent=held)


async def _outbid(attempt: Attempt) -> None:
    market, name = attempt.market, attempt.contract
    own = {each.entry for each in market.orders.values() if each.state == "firm"}
    for bid, ask in zip(market.bids(name)[:1], market.asks(name)):
        if bid.entry in own and bid.price + CENT < ask.price:
            await attempt.crowd.order(name, "buy", 5, bid.price + CENT)


def _by_day(
    parts: Iterable[tuple[hudex.Contract | hudex.Position, int]],
) -> Counter[tuple[date, str]]:
    megawatts: Counter[tuple[date, str]] = Counter()
    for period, quantity in parts:
        for ahead in range((period.last_day - period.first_day).days + 1):
            megawatts[period.first_day + timedelta(ahead), period.profile] += quantity
    return megawatts


async def hedge(attempt: Attempt) -> None:
    attempt.contract, market = "BL Dec-21", attempt.market
    base, extra, peak = 10, 5, 4
    profile = {"BL Q4-21": base, "BL Dec-21": extra, "PL Q4-21": peak}
    await attempt.crowd.quote()
    needed = [(market.contracts[name], quantity) for name, quantity in profile.items()]
    await attempt.ask(
        base=base,
        extra=extra,
        december=base + extra,
        peak=peak,
        energy=sum(contract.hours * quantity for contract, quantity in needed),
        peak_starts=attempt.rules.delivery.peak_starts_hour,
        peak_ends=attempt.rules.delivery.peak_ends_hour,
    )
    await attempt.pressed(free=True)
    wanted, held = _by_day(needed), _by_day((each, each.net) for each in market.positions)
    for key in sorted({*wanted, *held}):
        require(
            held[key] == wanted[key],
            "over_hedged" if held[key] > wanted[key] else "under_hedged",
            day=key[0],
            profile=word(key[1]),
            sent=held[key],
            wanted=wanted[key],
        )
    require(not any(each.state == "firm" for each in market.orders.values()), "orders_left")


async def cascade(attempt: Attempt) -> None:
    attempt.contract, market, quantity = "BL YR-22", attempt.market, 5
    year, last_day = attempt.contract, attempt.listing.last_trading_day
    await _move_to(attempt, last_day, attempt.drill.starts.hour)
    await attempt.crowd.publish_prices()
    await attempt.crowd.quote()
    await attempt.ask(year=year, quantity=quantity, last_day=last_day, hours=attempt.listing.hours)
    attempt.facts["paid"] = average_price(await dealt(attempt, "buy", quantity))
    await attempt.ask()
    await attempt.pressed()
    await _move_to(attempt, last_day + timedelta(1), attempt.drill.starts.hour)
    await attempt.crowd.quote()
    notice = next(each for each in market.notices if each.kind == "cascaded")
    attempt.contract = "BL Feb-22"
    await attempt.ask(
        into=", ".join(each.contract for each in market.positions if each.cascaded),
        price=Decimal(notice.facts["price"]),
    )
    await dealt(attempt, "sell", quantity)


async def market_maker(attempt: Attempt) -> None:
    starts = attempt.drill.starts
    agreement = hudex.Agreement(
        contracts=(attempt.contract,),
        least_quantity=5,
        widest_spread=Decimal("0.40"),
        starts=f"{starts:%H:%M}",
        ends=f"{starts + timedelta(minutes=2 * _ROUND_MINUTES):%H:%M}",
    )
    member = replace((await _standing(attempt)).member, agreement=agreement)
    await carry_out(attempt.operator, hudex.SaveMember(member=member))
    await attempt.crowd.quote(attempt.contract, "wide")
    await attempt.ask(
        quantity=agreement.least_quantity,
        spread=agreement.widest_spread,
        starts=agreement.starts,
        ends=agreement.ends,
        minutes=_ROUND_MINUTES,
        bid=attempt.settlement - agreement.widest_spread / 2,
        ask=attempt.settlement + agreement.widest_spread / 2,
        factor=attempt.rules.otr.market_maker_factor,
    )
    await _quote_a_round(attempt, agreement)
    await _lift_most_of_the_offer(attempt, agreement)
    await attempt.ask()
    await _quote_a_round(attempt, agreement)


async def _standing(attempt: Attempt) -> hudex.MemberRecord:
    return (await carry_out(attempt.trader, hudex.DescribeMembers())).members[0]


def _own_quotes(attempt: Attempt, side: hudex.Side, least: int) -> list[hudex.Quote]:
    market = attempt.market
    own = {each.entry for each in market.orders.values() if each.state == "firm"}
    quotes = (market.bids if side == "buy" else market.asks)(attempt.contract)
    return [each for each in quotes if each.entry in own and each.quantity >= least]


async def _quote_a_round(attempt: Attempt, agreement: hudex.Agreement) -> None:
    """The exchange's own measure of compliance decides. The book only tells why it fell short."""
    await attempt.pressed(free=True)
    await let_pass(attempt.operator, minutes=_ROUND_MINUTES)
    kept = (await _standing(attempt)).compliance[0]
    attempt.facts.update(quoted=kept.quoted_seconds // 60, due=kept.due_seconds // 60)
    if kept.quoted_seconds < kept.due_seconds:
        sides: tuple[hudex.Side, ...] = ("buy", "sell")
        require(all(_own_quotes(attempt, each, 1) for each in sides), "one_sided")
        least = agreement.least_quantity
        require(all(_own_quotes(attempt, each, least) for each in sides), "too_small")
        raise MistakeError("too_wide")


async def _lift_most_of_the_offer(attempt: Attempt, agreement: hudex.Agreement) -> None:
    offer = _own_quotes(attempt, "sell", agreement.least_quantity)[0]
    asks = attempt.market.asks(attempt.contract)
    for quote in asks[: asks.index(offer) + 1]:
        left = agreement.least_quantity // 2 if quote == offer else 0
        await attempt.crowd.deal(attempt.contract, "buy", quote.quantity - left, quote.price)
