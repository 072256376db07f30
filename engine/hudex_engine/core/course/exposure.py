"""How much energy is open. Contracts that deliver in the same hours are netted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from hudex_engine.core.ledger import Ledger
from hudex_engine.model.contracts import Catalogue, Contract, delivery_hours
from hudex_engine.model.times import ONE_DAY

_hours = lru_cache(maxsize=1024)(delivery_hours)


class OpenSpan(NamedTuple):
    # Those that deliver in it.
    contracts: list[Contract]
    mwh: int


def open_spans(ledger: Ledger, nets: Mapping[str, int]) -> Iterator[OpenSpan]:
    held = {ledger.catalogue.named(name): net for name, net in nets.items()}
    edges = sorted({day for each in held for day in (each.first_day, each.last_day + ONE_DAY)})
    for first, after in zip(edges, edges[1:]):
        inside = [each for each in held if each.first_day <= first <= each.last_day]
        yield from _blocks(ledger, {each: held[each] for each in inside}, first, after - ONE_DAY)


def _blocks(
    ledger: Ledger, held: Mapping[Contract, int], first: date, last: date
) -> Iterator[OpenSpan]:
    rules = ledger.state.rules.delivery
    peak = _hours(rules, "peak", first, last)
    for profiles, hours in (
        (("base", "peak"), peak),
        (("base",), _hours(rules, "base", first, last) - peak),
        (("gas",), _hours(rules, "gas", first, last)),
    ):
        delivering = [each for each in held if each.profile in profiles]
        if net := sum(held[each] for each in delivering):
            yield OpenSpan(delivering, abs(net) * hours)


def open_mwh(ledger: Ledger, nets: Mapping[str, int]) -> int:
    return sum(each.mwh for each in open_spans(ledger, nets))


def heirs(catalogue: Catalogue, name: str, now: datetime) -> list[Contract]:
    """The contract itself, or what it has cascaded into by now."""
    contract = catalogue.named(name)
    if not contract.cascades or now < contract.expires_at:
        return [contract]
    return [
        heir for each in catalogue.cascade(contract) for heir in heirs(catalogue, each.name, now)
    ]


def after_cascading(catalogue: Catalogue, nets: Mapping[str, int], now: datetime) -> dict[str, int]:
    found: dict[str, int] = {}
    for name, net in nets.items():
        for heir in heirs(catalogue, name, now):
            found[heir.name] = found.get(heir.name, 0) + net
    return found
