"""Gives a member something to hedge, and enters it in the member's hedge book."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from hudex_engine.core.course.events import NeedArose
from hudex_engine.core.course.prices import mark, plain_cost
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.hedging.events import ExposureSaved
from hudex_engine.core.ledger import Ledger
from hudex_engine.model import periods
from hudex_engine.model.contracts import Contract, delivery_hours
from hudex_engine.model.hedging import Exposure, MonthLoad
from hudex_engine.model.prices import euros, two_decimals
from hudex_engine.model.rulebook import DeliveryRules


def add_need(
    ledger: Ledger, round_: RoundRecord, member: str, name: str, net: int, fixed: int | None = None
) -> None:
    """`fixed` is the customer's price, if that is not the market's."""
    contract, price = ledger.catalogue.named(name), mark(ledger, round_, name)
    ledger.record(NeedArose(member, name, net, price, plain_cost(ledger, contract, net, price)))
    if net:
        exposure = Exposure(
            name=f"{len(round_.entrants[member].needs)}. {name}",
            kind="sale" if net > 0 else "production",
            price=euros(price if fixed is None else fixed),
            months=tuple(_months(ledger.state.rules.delivery, contract, abs(net))),
            segment=contract.segment,
        )
        ledger.record(ExposureSaved(member, exposure))


def _months(rules: DeliveryRules, contract: Contract, megawatts: int) -> Iterator[MonthLoad]:
    """A hedge book knows whole months, so a shorter delivery is spread over its month."""
    for month in periods.months_of(contract.first_day, contract.last_day):
        whole = month, periods.last_day("month", month)
        part = max(whole[0], contract.first_day), min(whole[1], contract.last_day)
        peak, all_peak = (delivery_hours(rules, "peak", *each) for each in (part, whole))
        every = delivery_hours(rules, "gas" if contract.profile == "gas" else "base", *whole)
        other = delivery_hours(rules, contract.profile, *part) - peak
        shares = Fraction(peak, all_peak), Fraction(other, every - all_peak)
        yield MonthLoad(month, *(two_decimals(megawatts * each) for each in shares))
