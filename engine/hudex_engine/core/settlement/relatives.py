"""Prices a contract that has none from its relatives: the incoming price and the benchmark."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Mapping, NamedTuple

from hudex_engine.model.contracts import Contract
from hudex_engine.wording import sentence

Prices = Mapping[Contract, int]


class Derived(NamedTuple):
    cents: Fraction
    basis: str


def incoming_price(contract: Contract, prices: Prices) -> Derived | None:
    alike = [each for each in prices if each.product == contract.product and each != contract]
    if contract.period == "week":
        return _mean(alike, prices, by_size=False)
    if contract.period == "month":
        return _mean(_family(contract, prices, "quarter"), prices, by_size=True)
    if contract.period == "quarter":
        return _mean(_family(contract, prices, "year"), prices, by_size=True)
    if contract.period in ("season", "year", "gas_year"):
        like = [each for each in alike if each.first_day.month == contract.first_day.month]
        year = contract.first_day.year
        like.sort(key=lambda each: (abs(each.first_day.year - year), each.first_day))
        return _mean(like[:1], prices, by_size=False)
    return None


def benchmark(contract: Contract, prices: Prices) -> Derived | None:
    """As the incoming price, except for gas quarters and the balance of month."""
    alike = [each for each in prices if each.product == contract.product and each != contract]
    if contract.product == "gas_quarter":
        return _mean(alike, prices, by_size=True)
    if contract.period == "bom":
        return _mean(sorted(alike, key=lambda each: each.first_day)[-1:], prices, by_size=False)
    return incoming_price(contract, prices)


def _family(contract: Contract, prices: Prices, parent_period: str) -> list[Contract]:
    """Its quarter with that quarter's months, or its year with that year's quarters."""

    def group(each: Contract) -> tuple[int, int]:
        first = each.first_day
        return first.year, (first.month - 1) // 3 if parent_period == "quarter" else 0

    return [
        each
        for each in prices
        if each.profile == contract.profile
        and each.period in (parent_period, contract.period)
        and group(each) == group(contract)
        and each != contract
    ]


def _mean(contracts: Sequence[Contract], prices: Prices, *, by_size: bool) -> Derived | None:
    if not contracts:
        return None
    sizes = [each.hours if by_size else 1 for each in contracts]
    total = sum(prices[each] * size for each, size in zip(contracts, sizes))
    how = sentence("the size-weighted mean") if by_size else sentence("the mean")
    names = ", ".join(each.name for each in contracts)
    return Derived(
        Fraction(total, sum(sizes)),
        sentence(
            "{how} of {names}", how=how if contracts[1:] else sentence("the price"), names=names
        ),
    )
