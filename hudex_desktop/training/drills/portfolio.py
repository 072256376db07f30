"""Drills on positions that belong together. Their texts are in portfolio.toml."""

from __future__ import annotations

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.crowd import CENT, carry_out
from hudex_desktop.training.drills.marking import (
    Outcome,
    position,
    require,
    require_delivery,
    require_positions,
)
from hudex_desktop.training.drills.positions import base_and_peak
from hudex_engine.model.contracts import days_of


async def calendar_spread(attempt: Attempt) -> Outcome:
    product = attempt.dice.choice(("base_month", "peak_month", "base_quarter"))
    listed = attempt.listed(product)
    first = attempt.pick(listed[:-1])
    second, sign = listed[listed.index(first) + 1], attempt.dice.choice((1, -1))
    attempt.contract, quantity = first.name, attempt.dice.randint(2, 12)
    await attempt.others.quote(first.name, second.name, book="plain")
    offer = attempt.market.implied(first.name, second.name, "sell" if sign > 0 else "buy")
    assert offer is not None
    # Each leg of a moving market may go against the learner.
    limit = offer[0] + sign * 2 * attempt.others.sway
    legs = {first.name: sign * quantity, second.name: -sign * quantity}
    await attempt.ask(
        first=first.name,
        second=second.name,
        quantity=quantity,
        limit=limit,
        side=word("buy" if sign > 0 else "sell"),
        column=word("ask_column" if sign > 0 else "bid_column"),
        bound=word("at_most" if sign > 0 else "at_least"),
        view=word("rise" if sign > 0 else "fall"),
        first_leg=position(legs[first.name]),
        second_leg=position(legs[second.name]),
        first_energy=quantity * first.hours,
        second_energy=quantity * second.hours,
        manner=word("at_once" if attempt.market.status.spreads else "leg_by_leg"),
    )
    await attempt.pressed()
    require_positions(attempt, legs)
    difference = _cost(attempt, first) - _cost(attempt, second)
    require(sign * difference <= sign * limit, "bad_difference", sent=difference)
    return Outcome(legs)


def _cost(attempt: Attempt, contract: hudex.Contract) -> Decimal:
    """The price of the net position, with the result of any trades that were undone."""
    parts = [each for each in attempt.market.positions if each.contract == contract.name]
    value = -sum((each.profit_at(Decimal(0)) for each in parts), Decimal(0))
    return (value / sum(each.net for each in parts) / contract.hours).quantize(CENT, ROUND_HALF_UP)


async def hedge_load(attempt: Attempt) -> Outcome:
    base, peak = base_and_peak(attempt, attempt.pick(attempt.listed("base_quarter")))
    off_peak, extra = attempt.dice.randint(4, 12), attempt.dice.randint(2, 8)
    attempt.contract = base.name
    assert peak.settlement is not None
    energies = off_peak * base.hours, extra * peak.hours
    cost = (energies[0] * attempt.settlement + energies[1] * peak.settlement) / sum(energies)
    price = Decimal(int(cost) + attempt.dice.randint(3, 7)).quantize(CENT)
    load = {"peak": off_peak + extra, "off_peak": off_peak}
    months = [day for day in days_of(base.first_day, base.last_day) if day.day == 1]
    await attempt.others.quote(base.name, peak.name, book="plain")
    attempt.facts.update(
        load,
        extra=extra,
        price=price,
        months=len(months),
        peak_quarter=peak.name,
        energy=sum(energies),
    )
    # A guided learner has the entry checked before they trade on it.
    for _ in attempt.form.steps:
        await attempt.ask()
        await attempt.pressed()
        await _require_load(attempt, months, load, price)
    require_delivery(attempt, [(base, off_peak), (peak, extra)])
    return Outcome(None)


async def _require_load(
    attempt: Attempt, months: list[date], load: dict[str, int], price: Decimal
) -> None:
    book = (await carry_out(attempt.trader, hudex.DescribeHedgeBook())).hedge_book
    assert book is not None
    require(book.exposures, "no_entry")
    require(all(e.kind == "sale" and e.segment == "power" for e in book.exposures), "wrong_kind")
    lines = [each for each in book.lines if each.load]
    entered: dict[tuple[date, str], Decimal] = {
        (each.month, each.block): -each.load / each.hours for each in lines
    }
    asked = {(month, block): quantity for month in months for block, quantity in load.items()}
    for key in sorted({*entered, *asked}):
        sent, wanted = round(entered.get(key, Decimal(0)), 2), asked.get(key, 0)
        hours = word(f"{key[1]}_hours")
        require(sent == wanted, "wrong_load", day=key[0], hours=hours, sent=sent, wanted=wanted)
    for each in book.exposures:
        require(each.price == price, "wrong_fixed_price", sent=each.price)
