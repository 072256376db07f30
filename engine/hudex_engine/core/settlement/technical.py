"""The technical price: yesterday's, moved with the market (step 4 of a settlement price)."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from fractions import Fraction

from hudex_engine.core.settlement.relatives import Derived, Prices
from hudex_engine.core.settlement.spot import SpotPrices
from hudex_engine.model.contracts import Contract, days_of
from hudex_engine.model.periods import contract_name
from hudex_engine.model.prices import euros, two_decimals
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.times import ONE_DAY
from hudex_engine.wording import Figure, sentence

_LONG = ("month", "quarter", "season", "year", "gas_year")
# The periods that each may follow, nearest first.
_PARENTS = {"day": ("weekend",), **{each: _LONG[at + 1 :] for at, each in enumerate(_LONG)}}


def from_parent(contract: Contract, previous: Mapping[str, int], today: Prices) -> Derived | None:
    if contract.name not in previous:
        return None
    own, periods = previous[contract.name], _PARENTS.get(contract.period, ())
    parents = [
        each
        for each in today
        if each.period in periods and each.contains(contract) and previous.get(each.name)
    ]
    if not parents:
        return Derived(
            Fraction(own), sentence("the previous price, unchanged: there is no parent to follow")
        )
    parent = min(parents, key=lambda each: periods.index(each.period))
    before, now = previous[parent.name], today[parent]
    basis = sentence(
        "the previous price, moved as {name} did from {before} to {now}",
        name=parent.name,
        before=euros(before),
        now=euros(now),
    )
    return Derived(Fraction(own * now, before), basis)


def for_bom(
    contract: Contract,
    day: date,
    previous: Mapping[str, int],
    today: Prices,
    spot: SpotPrices,
    front_month: Contract | None,
) -> Derived | None:
    first = contract.first_day.replace(day=1)
    candidates = [
        contract_name(PRODUCTS["gas_month"], first),
        *(contract_name(PRODUCTS["gas_bom"], each) for each in days_of(first, contract.last_day)),
    ]
    base = next((name for name in reversed(candidates) if name in previous), None)
    if base is None:
        return None
    spot_change = _change(spot.gas.get(day), spot.gas.get(day + ONE_DAY))
    month_change = None
    if front_month:
        month_change = _change(previous.get(front_month.name), today.get(front_month))
    weight = Fraction(contract.first_day.day, contract.last_day.day)
    change = weight * (spot_change or 0) + (1 - weight) * (month_change or 0)
    basis = sentence(
        "{base} at {previous}, moved by {day}/{other_day} of the CEEGEX day-ahead"
        " change ({spot_change}) and for the rest by the front month's"
        " ({month_change})",
        base=base,
        previous=euros(previous[base]),
        day=contract.first_day.day,
        other_day=contract.last_day.day,
        spot_change=_percent(spot_change),
        month_change=_percent(month_change),
    )
    return Derived(previous[base] * (1 + change), basis)


def _change(before: int | None, now: int | None) -> Fraction | None:
    return Fraction(now - before, before) if before and now is not None else None


def _percent(change: Fraction | None) -> str:
    return (
        sentence("not known, so none")
        if change is None
        else Figure(f"{two_decimals(change * 100):+}%")
    )
