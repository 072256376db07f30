"""Post-trade controls (Market Rules III.8.2). An alert is a reason to look, not a finding."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hudex_engine.core.regulatory.position_limits import uses
from hudex_engine.model.orders import Trade
from hudex_engine.model.prices import cents, euros, two_decimals
from hudex_engine.model.vocabulary import SEGMENTS, Segment, Side, opposite
from hudex_engine.reports.day import Day, Step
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


class Alert(NamedTuple):
    at: datetime
    pattern: str
    member: str
    contract: str
    trade: int
    details: str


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


def alerts(day: Day) -> Iterator[Cells]:
    yield (
        sentence("Time (UTC)"),
        sentence("Pattern"),
        sentence("Member"),
        sentence("Contract"),
        sentence("Trade"),
        sentence("Details"),
    )
    found = list(_pulled_orders(day))
    for segment in SEGMENTS:
        by_contract: defaultdict[str, list[Trade]] = defaultdict(list)
        for trade in day.standing(segment):
            if trade.aggressor:
                by_contract[trade.contract].append(trade)
        for trades in by_contract.values():
            found += (*_closing_pushes(day, trades), *_round_trips(day, trades))
            found += _far_prices(day, trades)
    yield from sorted(found)


def _open_energy(day: Day, member: str, segment: Segment) -> int:
    portfolio = day.state.members[member].portfolio
    held = map(day.catalogue.named, portfolio.by_contract)
    return sum(abs(portfolio.net(e.name)) * e.hours for e in held if e.segment == segment)


def _share(amounts: Counter[str], name: str) -> Decimal:
    return two_decimals(Fraction(200 * amounts[name], sum(amounts.values()) or 1))


def _pulled_orders(day: Day) -> Iterator[Alert]:
    """A large order was on show while its member traded the other way, and then went."""
    rules = day.state.rules.controls
    window = timedelta(seconds=rules.pulled_within_seconds)
    fills: defaultdict[tuple[str, str, Side], list[Step]] = defaultdict(list)
    for step in day.steps:
        if not isinstance(step, Step):
            continue
        terms = step.terms
        if step.trade:
            fills[terms.member, terms.contract, terms.side].append(step)
        elif step.cause in ("trader", "kill") and step.shown >= rules.large_order_quantity:
            trades = [
                each.trade
                for each in fills[terms.member, terms.contract, opposite(terms.side)]
                if each.trade and each.last_entry >= step.entry and step.at - each.at <= window
            ]
            traded = sum(each.quantity for each in trades)
            if trades and step.shown >= traded * rules.large_order_factor:
                seconds = int((step.at - trades[-1].at).total_seconds())
                details = sentence(
                    "Order {order_id}, {shown} MW at {price}, was pulled {seconds} s after the"
                    " member traded {traded} MW on the other side.",
                    order_id=step.order_id,
                    shown=step.shown,
                    price=euros(step.price),
                    seconds=seconds,
                    traded=traded,
                )
                about = terms.member, terms.contract, trades[-1].number
                yield Alert(step.at, sentence("Large order pulled"), *about, details)


def _closing_pushes(day: Day, trades: list[Trade]) -> Iterator[Alert]:
    """One member took most of the closing volume, and the settlement price followed it."""
    rules, first = day.state.rules.controls, trades[0]
    found = day.settlement(first.segment).get(first.contract)
    close = day.state.sessions[first.segment].closed_at
    if found is None or found.computed is None or close is None:
        return
    start = close - timedelta(minutes=rules.closing_minutes)
    late = [each for each in trades if each.at >= start]
    earlier = trades[: len(trades) - len(late)]
    before = earlier[-1].price if earlier else cents(found.previous or Decimal(0))
    taken: defaultdict[tuple[str, int], list[Trade]] = defaultdict(list)
    for trade in late if before > 0 else ():
        is_buy = trade.aggressor == "buy"
        taken[(trade.buyer if is_buy else trade.seller).member, 1 if is_buy else -1].append(trade)
    for (member, way), own in taken.items():
        share = 100 * sum(each.quantity for each in own) // sum(each.quantity for each in late)
        moved = Fraction(100 * way * (own[-1].price - before), before)
        if (
            share >= rules.closing_share_percent
            and moved >= Fraction(rules.closing_move_percent)
            and way * (cents(found.computed) - before) > 0
        ):
            details = sentence(
                "The member took {share}% of the closing volume, and moved the price from"
                " {before} to {price}. It settled at {computed}.",
                share=share,
                before=euros(before),
                price=euros(own[-1].price),
                computed=found.computed,
            )
            about = member, first.contract, own[-1].number
            yield Alert(own[-1].at, sentence("Price pushed at the close"), *about, details)


def _round_trips(day: Day, trades: list[Trade]) -> Iterator[Alert]:
    """The same quantity went there and back at one price, so that only the volume changed."""
    window = timedelta(minutes=day.state.rules.controls.round_trip_minutes)
    latest: dict[tuple[str, str, int, int], Trade] = {}
    for trade in trades:
        buyer, seller = trade.buyer.member, trade.seller.member
        there = latest.pop((seller, buyer, trade.quantity, trade.price), None)
        if there and trade.at - there.at <= window:
            details = sentence(
                "It undid trade {number} with {seller}: {quantity} MW at {price}.",
                number=there.number,
                seller=seller,
                quantity=trade.quantity,
                price=euros(trade.price),
            )
            yield Alert(
                trade.at, sentence("Round trip"), buyer, trade.contract, trade.number, details
            )
        else:
            latest[buyer, seller, trade.quantity, trade.price] = trade


def _far_prices(day: Day, trades: list[Trade]) -> Iterator[Alert]:
    """It would count as an obvious error, but nobody had it cancelled that day."""
    percent = day.state.rules.products[
        day.catalogue.named(trades[0].contract).product
    ].error_percent
    for trade in trades:
        previous = day.references[trade.number]
        if percent and previous and 100 * abs(trade.price - previous) >= percent * abs(previous):
            member = (trade.buyer if trade.aggressor == "buy" else trade.seller).member
            details = sentence(
                "The price {price} is at least {percent}% from the previous settlement price,"
                " {previous}.",
                price=euros(trade.price),
                percent=percent,
                previous=euros(previous),
            )
            about = member, trade.contract, trade.number
            yield Alert(trade.at, sentence("Far from settlement"), *about, details)
