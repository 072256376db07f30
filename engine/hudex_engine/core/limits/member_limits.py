"""Checks orders against their member's own limits (Market Rules II.5.4.7 and II.5.4.11)."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.exposure import Asked, exposure, reach
from hudex_engine.core.limits.records import LimitRecord
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import MemberLimit, User
from hudex_engine.model.prices import band, euros
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.times import stamp
from hudex_engine.wording import grouped, joined, sentence


def within_member_limits(ledger: Ledger, sender: User, orders: Sequence[Asked]) -> None:
    """`orders` are one, or the two legs of a spread, which count together."""
    state = ledger.state
    for record in state.members[sender.member].limits:
        every = ((each, state.listings[each.terms.contract].contract) for each in orders)
        bound = [each for each in every if record.binds(sender.name, each[0].terms, each[1])]
        for asked, contract in bound:
            _check_order(ledger, record.limit, asked, contract)
        if firm := [each for each in bound if not each[0].withheld]:
            _check_period(ledger, record, firm)
            _check_exposure(ledger, sender.member, record, [asked for asked, _ in firm])


def scope_words(limit: MemberLimit) -> str:
    parts = []
    if limit.trader is not None:
        parts.append(sentence("trader {name}", name=limit.trader))
    if limit.client is not None:
        own = sentence("own account")
        parts.append(sentence("client {name}", name=limit.client) if limit.client else own)
    if limit.product is not None:
        parts.append(PRODUCTS[limit.product].title)
    return joined(parts, ", ") if parts else sentence("the whole member")


def _check_order(ledger: Ledger, limit: MemberLimit, asked: Asked, contract: Contract) -> None:
    settlement = ledger.state.settlement_prices.get(contract.name)
    _check_price("limit_order_collar", limit, limit.order_collar_percent, settlement, asked.price)
    volume = asked.quantity * contract.hours
    _check_total("limit_order_volume", limit, limit.order_volume, volume)
    _check_total("limit_order_value", limit, limit.order_value, euros(volume * asked.price))


def _check_period(
    ledger: Ledger, record: LimitRecord, orders: list[tuple[Asked, Contract]]
) -> None:
    limit, period = record.limit, record.period_at(ledger.state.now)
    facts = {"minutes": limit.period_minutes, "until": stamp(record.end_of(period))}
    volume, value = period.volume, period.value
    for asked, contract in orders:
        first, percent = period.prices.get(contract.name), limit.period_move_percent
        _check_price("limit_period_move", limit, percent, first, asked.price, **facts)
        counted = asked.order.remaining if asked.order and asked.order.state == "firm" else 0
        added = max(asked.quantity - counted, 0) * contract.hours
        volume, value = volume + added, value + added * asked.price
    if volume > period.volume:
        _check_total("limit_period_volume", limit, limit.period_volume, volume, **facts)
        _check_total("limit_period_value", limit, limit.period_value, euros(value), **facts)


def _check_exposure(ledger: Ledger, member: str, record: LimitRecord, asked: list[Asked]) -> None:
    """Past the limit, orders may still close positions, and be repriced."""
    if record.limit.exposure is None:
        return
    after = reach(ledger, member, record, asked)
    if (total := exposure(after)) > record.limit.exposure:
        before = reach(ledger, member, record)
        sides = ((each.terms.contract, each.terms.side) for each in asked)
        if any(after[each] > max(before[each], 0) for each in sides):
            _check_total("limit_exposure", record.limit, record.limit.exposure, total)


def _check_total(
    reason: str,
    limit: MemberLimit,
    most: int | Decimal | None,
    total: int | Decimal,
    **facts: object,
) -> None:
    if most is not None and total > most:
        figures = {"total": grouped(total), "limit": grouped(most), **facts}
        raise RefusedError(reason, blames="", scope=scope_words(limit), **figures)


def _check_price(
    reason: str,
    limit: MemberLimit,
    percent: Decimal | None,
    reference: int | None,
    price: int,
    **facts: object,
) -> None:
    if percent is None or not reference:
        return
    low, high = band(reference, percent)
    if not low <= price <= high:
        prices = {"price": price, "reference": reference, "low": max(low, 1), "high": high}
        facts.update({name: euros(each) for name, each in prices.items()})
        raise RefusedError(reason, blames="", scope=scope_words(limit), limit=percent, **facts)
