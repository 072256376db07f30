"""Post-trade controls of concentration and of position limits (Market Rules III.8.2)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from hudex_engine.core.regulatory.position_limits import uses
from hudex_engine.model.prices import two_decimals
from hudex_engine.model.vocabulary import SEGMENTS, Segment
from hudex_engine.reports.day import Day
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import sentence

_CONCENTRATION = (
    sentence("Segment"),
    sentence("Member"),
    sentence("Number of trades"),
    sentence("Volume (MWh)"),
    sentence("Share of volume (%)"),
    sentence("Open position (MWh)"),
    sentence("Share of open interest (%)"),
    sentence("Concentrated"),
)
_LIMITS = (
    sentence("Member"),
    sentence("Position holder"),
    sentence("Product"),
    sentence("Maturity"),
    sentence("Net (MWh)"),
    sentence("Limit (MWh)"),
    sentence("Breach"),
)


def concentration(day: Day) -> Iterator[Cells]:
    """Every trade and open MW has two members, so the shares add up to 200%."""
    yield _CONCENTRATION
    for segment in SEGMENTS:
        count: Counter[str] = Counter()
        volume: Counter[str] = Counter()
        for trade in day.standing(segment):
            for _, party in trade.sides:
                count[party.member] += 1
                volume[party.member] += trade.quantity * trade.hours
        held = Counter({name: _open_energy(day, name, segment) for name in day.state.members})
        for name in sorted(volume + held, key=lambda each: (-volume[each], -held[each], each)):
            traded, open_ = _share(volume, name), _share(held, name)
            is_high = max(traded, open_) >= day.state.rules.controls.concentration_percent
            yield segment, name, count[name], volume[name], traded, held[name], open_, is_high


def limit_uses(day: Day) -> Iterator[Cells]:
    yield _LIMITS
    for member in day.state.members.values():
        for use in uses(day.ledger, member):
            yield use.member, use.holder, use.profile, use.maturity, use.net, use.limit, use.over


def _open_energy(day: Day, member: str, segment: Segment) -> int:
    portfolio = day.state.members[member].portfolio
    held = map(day.catalogue.named, portfolio.by_contract)
    return sum(abs(portfolio.net(e.name)) * e.hours for e in held if e.segment == segment)


def _share(amounts: Counter[str], name: str) -> Decimal:
    return two_decimals(Fraction(200 * amounts[name], sum(amounts.values()) or 1))
