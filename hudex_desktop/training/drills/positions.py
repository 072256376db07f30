"""Drills that take a day's view: ratios, hedges and duties. Their texts are in positions.toml."""

from __future__ import annotations

from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt, MistakeError
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.crowd import carry_out, changes_to_reach, churn, let_pass, place
from hudex_desktop.training.drills.marking import (
    Outcome,
    held,
    require,
    require_delivery,
    require_orders,
    require_positions,
    working,
)
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.times import BUDAPEST, at_local
from hudex_engine.resources import EDITIONS

_ROUND_MINUTES = 10


async def otr(attempt: Attempt) -> Outcome:
    market, rules, name = attempt.market, attempt.rules, attempt.contract
    limit, quantity = await _otr_limit(attempt), attempt.dice.randint(6, 14)
    await attempt.others.quote(name)
    price = (await attempt.own("buy", quantity, attempt.resting_price("buy"))).price
    await attempt.others.order(name, "buy", 5, price + market.status.price_step)
    algorithm = await attempt.exchange.connect("alfa2")
    restless = await place(algorithm, name, "buy", 1, price - 1)
    # What is left allows for one order, and for the cancellation of the bid.
    room = rules.otr.insert_weight + 2 * rules.otr.remove_weight
    changes = changes_to_reach(limit - room, market.otr("power"), rules)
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
    # The close ends a day order, which could have traded until then.
    left = working(attempt)
    await attempt.move_to(market.status.segments["power"].next_change)
    ratio = market.otr("power")
    if ratio.over_limit:
        # So that the learner gets the exchange's own warning.
        await attempt.move_to(at_local(attempt.today + timedelta(1)))
        if ratio.by_number > limit:
            raise MistakeError("breach", ratio=ratio.by_number)
        raise MistakeError("volume_breach", ratio=ratio.by_volume, limit=ratio.volume_limit or 0)
    require_positions(attempt, {name: quantity})
    require_orders(left)
    return Outcome(None)


async def _otr_limit(attempt: Attempt) -> int:
    """Where the rules publish none, the drill borrows the latest edition's, and says so."""
    attempt.facts["borrowed"] = ""
    if limit := attempt.rules.power.otr_limit_by_number:
        return limit
    limit = load_rulebook(EDITIONS[0]).power.otr_limit_by_number
    assert limit is not None
    borrowing = hudex.SetThreshold(key="power.otr_limit_by_number", value=Decimal(limit))
    await carry_out(attempt.operator, borrowing)
    attempt.facts["borrowed"] = word("borrowed_limit", edition=EDITIONS[0])
    return limit


async def _outbid(attempt: Attempt) -> None:
    market, name, step = attempt.market, attempt.contract, attempt.market.status.price_step
    own = {each.entry for each in working(attempt)}
    for bid, ask in zip(market.bids(name)[:1], market.asks(name)):
        if bid.entry in own and bid.price + step < ask.price:
            await attempt.others.order(name, "buy", 5, bid.price + step)


def base_and_peak(attempt: Attempt, base: hudex.Contract) -> tuple[hudex.Contract, hudex.Contract]:
    twins = [e for e in attempt.listed(f"peak_{base.period}") if e.first_day == base.first_day]
    attempt.facts.update(
        first=base.first_day,
        last=base.last_day,
        peak_starts=attempt.rules.delivery.peak_starts_hour,
        peak_ends=attempt.rules.delivery.peak_ends_hour,
    )
    return base, attempt.pick(twins)


async def hedge(attempt: Attempt) -> Outcome:
    months = [e for e in attempt.market.contracts.values() if e.product == "base_month"]

    def months_of(quarter: hudex.Contract) -> list[hudex.Contract]:
        found = (e for e in months if quarter.first_day <= e.first_day <= quarter.last_day)
        return sorted(found, key=lambda each: each.first_day)

    quarters = [each for each in attempt.listed("base_quarter") if months_of(each)]
    quarter, peak_quarter = base_and_peak(attempt, attempt.pick(quarters))
    month, dice = attempt.pick(months_of(quarter)), attempt.dice
    base, extra, peak = dice.randint(6, 12), dice.randint(2, 6), dice.randint(2, 8)
    needed = [(quarter, base), (month, extra), (peak_quarter, peak)]
    attempt.contract = month.name
    await attempt.others.quote(*(each.name for each, _ in needed), book="plain")
    await attempt.ask(
        base=base,
        extra=extra,
        raised=base + extra,
        peak=peak,
        quarter=quarter.name,
        peak_quarter=peak_quarter.name,
        month_first=month.first_day,
        month_last=month.last_day,
        energy=sum(contract.hours * quantity for contract, quantity in needed),
    )
    await attempt.pressed()
    require_delivery(attempt, needed)
    return Outcome(None)


def expiring(attempt: Attempt, *products: str) -> hudex.Contract:
    listed = (each for each in attempt.market.contracts.values() if each.product in products)
    last = (each for each in listed if each.last_trading_day == attempt.today)
    return attempt.pick(sorted(last, key=lambda each: each.name))


async def cascade(attempt: Attempt) -> Outcome:
    year, quantity = expiring(attempt, "base_year", "peak_year"), attempt.dice.randint(2, 12)
    catalogue = Catalogue(attempt.rules)
    parts = [each.name for each in catalogue.cascade(catalogue.named(year.name))]
    shut = attempt.pick([e for name in parts if (e := attempt.market.contracts.get(name))])
    attempt.contract = year.name
    await attempt.others.quote(year.name, book="plain")
    await attempt.ask(
        year=year.name,
        quantity=quantity,
        today=attempt.today,
        hours=year.hours,
        first=shut.first_day,
        last=shut.last_day,
        into=", ".join(parts),
    )
    await attempt.pressed()
    net = held(attempt)[year.name]
    require(net == quantity, "not_carried", sent=net)
    require_orders(working(attempt))
    await attempt.next_morning()
    await attempt.others.quote(shut.name, book="plain")
    notice = next(each for each in attempt.market.notices if each.kind == "cascaded")
    attempt.contract = shut.name
    await attempt.ask(price=Decimal(notice.facts["price"]))
    await attempt.pressed()
    return Outcome({name: 0 if name == shut.name else quantity for name in parts})


async def market_maker(attempt: Attempt) -> Outcome:
    half = attempt.others.unit * attempt.dice.randint(3, 5)
    agreement = hudex.Agreement(
        contracts=(attempt.contract,),
        least_quantity=attempt.dice.randint(4, 10),
        widest_spread=2 * half,
        starts=f"{attempt.market.clock.now.astimezone(BUDAPEST):%H:%M}",
        ends=attempt.rules.power.closes,
    )
    member = replace((await _standing(attempt)).member, agreement=agreement)
    await carry_out(attempt.operator, hudex.SaveMember(member=member))
    await attempt.others.quote(attempt.contract, book="wide")
    await attempt.ask(
        quantity=agreement.least_quantity,
        spread=agreement.widest_spread,
        minutes=_ROUND_MINUTES,
        bid=attempt.settlement - half,
        ask=attempt.settlement + half,
        factor=attempt.rules.otr.market_maker_factor,
    )
    await _quote_a_round(attempt, agreement)
    await _lift_most_of_the_offer(attempt, agreement)
    await attempt.ask()
    await _quote_a_round(attempt, agreement)
    fills = [e for e in attempt.market.fills if e.contract == attempt.contract and not e.aggressor]
    return Outcome(
        {attempt.contract: sum(e.quantity if e.side == "buy" else -e.quantity for e in fills)},
        [each for each in working(attempt) if each.contract == attempt.contract],
    )


async def _standing(attempt: Attempt) -> hudex.MemberRecord:
    return (await carry_out(attempt.trader, hudex.DescribeMembers())).members[0]


async def _quoted_seconds(attempt: Attempt) -> int:
    return sum(each.quoted_seconds for each in (await _standing(attempt)).compliance)


def _own_quotes(attempt: Attempt, side: hudex.Side, least: int) -> list[hudex.Quote]:
    own = {each.entry for each in working(attempt)}
    quotes = (attempt.market.bids if side == "buy" else attempt.market.asks)(attempt.contract)
    return [each for each in quotes if each.entry in own and each.quantity >= least]


async def _quote_a_round(attempt: Attempt, agreement: hudex.Agreement) -> None:
    """The exchange's own measure of compliance decides. The book only tells why it fell short."""
    await attempt.pressed()
    before = await _quoted_seconds(attempt)
    await let_pass(attempt.operator, minutes=_ROUND_MINUTES)
    if round((await _quoted_seconds(attempt) - before) / 60) >= _ROUND_MINUTES:
        return
    sides: tuple[hudex.Side, ...] = ("buy", "sell")
    for side in sides:
        largest = max((each.quantity for each in _own_quotes(attempt, side, 1)), default=0)
        require(largest, "one_sided", side=word(side))
        require(largest >= agreement.least_quantity, "too_small", side=word(side), sent=largest)
    bid, ask = (_own_quotes(attempt, each, agreement.least_quantity)[0] for each in sides)
    raise MistakeError("too_wide", sent=ask.price - bid.price)


async def _lift_most_of_the_offer(attempt: Attempt, agreement: hudex.Agreement) -> None:
    offer = _own_quotes(attempt, "sell", agreement.least_quantity)[0]
    asks = attempt.market.asks(attempt.contract)
    for quote in asks[: asks.index(offer) + 1]:
        left = agreement.least_quantity // 2 if quote == offer else 0
        await attempt.others.take(attempt.contract, "buy", quote.quantity - left, quote.price)
