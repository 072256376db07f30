"""Drills on what follows a trade: delivery, margin and reports. Texts: back_office.toml."""

from __future__ import annotations

from datetime import date, time, timedelta
from decimal import Decimal
from math import ceil

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt, UnfitRulesError
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.crowd import CENT, carry_out
from hudex_desktop.training.drills.marking import (
    Outcome,
    held,
    position,
    require,
    require_orders,
    require_outcome,
    working,
)
from hudex_desktop.training.drills.phrases import Filled
from hudex_desktop.training.drills.positions import expiring
from hudex_engine.model.calendar import Calendar
from hudex_engine.model.times import at_local

_ROUND_SUM = 1000


async def gas_nomination(attempt: Attempt) -> Outcome:
    month, dice = expiring(attempt, "gas_month"), attempt.dice
    attempt.contract, sign = month.name, dice.choice((1, -1))
    net, before = sign * dice.randint(7, 16), dice.choice((1, -1)) * dice.randint(2, 5)
    await carry_out(attempt.trader, hudex.SetNominating(automatic=False))
    await attempt.own_trade(month.name, before)
    await attempt.others.quote(month.name, book="plain")
    hour = attempt.rules.delivery.gas_day_starts_hour
    await attempt.ask(
        before=position(before),
        after=position(net),
        flow=_flow(net),
        quantity=abs(net),
        traded=abs(net - before),
        column=word("ask_column" if net > before else "bid_column"),
        direction=word("take_choice" if net > 0 else "give_choice"),
        first=month.first_day,
        hour=hour,
        hours=month.hours,
        energy=abs(net) * month.hours,
    )
    await attempt.pressed()
    outcome = Outcome({month.name: net})
    require_outcome(attempt, outcome)
    begins = at_local(month.first_day, time(hour))
    await attempt.move_to(at_local(month.first_day - timedelta(1), time(12)))
    await attempt.others.quote()
    attempt.deadline = begins, "too_late"
    await attempt.ask()
    await attempt.pressed()
    require_orders(working(attempt))
    await attempt.move_to(begins)
    clearing = (await carry_out(attempt.trader, hudex.DescribeClearing())).clearing
    assert clearing is not None
    require(not clearing.nominates_automatically, "automatic")
    sent = next((e.sent for e in clearing.nominations if e.gas_day == month.first_day), None)
    require(sent == net, "mismatch", sent=_flow(sent or 0))
    return outcome


def _flow(net: int) -> Filled:
    return word("take" if net > 0 else "give" if net else "no_gas", quantity=abs(net))


async def margin_call(attempt: Attempt) -> Outcome:
    sign = attempt.dice.choice((1, -1))
    quantity = attempt.dice.randint(14, 24)
    attempt.contract = attempt.pick(attempt.listed("base_month", "base_quarter")).name
    balance = await _bring_a_call(attempt, sign * quantity)
    margin, collateral = balance.initial_margin, balance.collateral
    if not (
        margin and collateral and balance.call_due and attempt.market.clock.now < balance.call_due
    ):
        raise UnfitRulesError
    cash = balance.call * attempt.dice.randint(25, 50) / 100 // _ROUND_SUM * _ROUND_SUM + _ROUND_SUM
    each = (margin / quantity).quantize(CENT)
    closed = ceil((balance.call - cash) / each)
    # One MW to spare, so that a learner who rounds up generously passes.
    keep = quantity - closed - 1
    attempt.deadline = balance.call_due, "missed"
    await attempt.ask(
        before=position(sign * quantity),
        least=position(sign * keep),
        loss=-balance.margin,
        margin=margin,
        collateral=collateral,
        call=balance.call,
        due=balance.call_due,
        cash=cash,
        rest=balance.call - cash,
        each=each,
        closed=closed,
        column=word("bid_column" if sign > 0 else "ask_column"),
    )
    await attempt.pressed()
    await carry_out(attempt.operator, hudex.Deposit(member=balance.member, amount=cash))
    await attempt.ask()
    await attempt.pressed()
    # The exchange lets a call stay met when the position is bought back, so this asks afresh.
    short = (attempt.market.balance().initial_margin or 0) - collateral - cash
    net = held(attempt)[attempt.contract]
    require(short <= 0, "still_short", sent=position(net), short=short)
    require(sign * net >= keep, "closed_too_much", sent=position(net))
    return Outcome({attempt.contract: net})


async def _bring_a_call(attempt: Attempt, net: int) -> hudex.Balance:
    """A position with just enough collateral meets a bad close. Ends at the next opening."""
    await attempt.own_trade(attempt.contract, net)
    balance = attempt.market.balance()
    margin = balance.initial_margin or Decimal(0)
    amount = Decimal(ceil((margin + balance.fees) / _ROUND_SUM) * _ROUND_SUM)
    await carry_out(attempt.operator, hudex.Deposit(member=balance.member, amount=amount))
    loss = margin * attempt.dice.randint(35, 50) / 100
    move = attempt.others.on_step(-loss / net / attempt.listing.hours)
    await attempt.others.quote(move=move)
    calendar = Calendar(attempt.rules.power)
    await attempt.move_to(calendar.next_opening(attempt.market.clock.now))
    await attempt.others.quote(attempt.contract, book="plain")
    return attempt.market.balance()


async def position_report(attempt: Attempt) -> Outcome:
    dice = attempt.dice
    hedged, other, outside = (
        attempt.pick(attempt.listed(each)).name
        for each in dice.sample(("base_month", "base_quarter", "peak_quarter", "base_year"), 3)
    )
    nets = {hedged: dice.randint(8, 20), other: -dice.randint(2, 9)}
    part, otc = dice.randint(2, nets[hedged] - 2), dice.choice((1, -1)) * dice.randint(2, 9)
    for name, net in nets.items():
        await attempt.own_trade(name, net)
    attempt.contract, day = hedged, attempt.today
    opening = Calendar(attempt.rules.power).next_opening(attempt.market.clock.now)
    await attempt.move_to(opening)
    await attempt.others.quote(hedged)
    draft = await _report(attempt, day)
    attempt.deadline = draft.due, "too_late"
    attempt.facts.update(
        day=day,
        due=draft.due,
        quantity=nets[hedged],
        part=part,
        outside=outside,
        otc=position(otc),
        otc_quantity=abs(otc),
        side=word("buy_choice" if otc > 0 else "sell_choice"),
    )
    wanted = {
        (hedged, False, "HUDX"): nets[hedged] - part,
        (hedged, True, "HUDX"): part,
        (other, False, "HUDX"): nets[other],
    }
    if attempt.guided:
        await attempt.ask()
        await attempt.pressed()
        _require_lines(await _report(attempt, day), wanted, only="HUDX")
    await attempt.ask()
    await attempt.pressed()
    await attempt.move_to(draft.due)
    wanted[outside, False, hudex.PositionLine.EQUIVALENT_OTC] = otc
    _require_lines(await _report(attempt, day), wanted)
    return Outcome(nets)


async def _report(attempt: Attempt, day: date) -> hudex.PositionReport:
    reporting = (await carry_out(attempt.trader, hudex.DescribeReporting())).reporting
    assert reporting is not None
    return next(each for each in reporting.reports if each.day == day)


def _require_lines(
    report: hudex.PositionReport, wanted: dict[tuple[str, bool, str], int], only: str = ""
) -> None:
    """`wanted` has the MW by contract, risk reducing and venue. `only` is a venue."""
    lines: dict[tuple[str, bool, str], Decimal] = {}
    for each in report.lines:
        require(each.holder == report.entity, "wrong_holder", sent=each.holder)
        if only in ("", each.venue):
            lines[each.contract, each.risk_reducing, each.venue] = each.quantity
    # A line that should not be there, or a wrong hedge, says more than what is missing for it.
    for key in sorted({*lines, *wanted}, key=lambda each: (each in wanted, not each[1], each)):
        require(
            lines.get(key, 0) == wanted.get(key, 0),
            "wrong_line",
            name=key[0],
            purpose=word("risk_reducing" if key[1] else "not_risk_reducing"),
            venue=key[2],
            sent=lines.get(key, 0),
            wanted=wanted.get(key, 0),
        )
