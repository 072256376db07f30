"""Patterns of abuse (Market Rules III.8.2). An alert is a reason to look, not a finding."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hudex_engine.model.orders import Trade
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.vocabulary import SEGMENTS, Segment, Side, opposite
from hudex_engine.reports.day import Day, Step
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import Figure, sentence

# So that a flood of trades does not take quadratic time.
_MOST_DEALS = 300


class Alert(NamedTuple):
    at: datetime
    pattern: str
    member: str
    contract: str
    trade: int
    details: str


class _Deal(NamedTuple):
    trade: Trade
    side: Side
    # The member's position in the contract just before.
    held: int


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
        found += _pumps(day, segment)
    yield from sorted(found)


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
    """One member took most of the closing volume: very much, or enough to move the settlement."""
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
        for side, party in trade.sides:
            # A large order that waits to be hit sets the price as well as one that takes.
            if side == trade.aggressor or trade.quantity >= rules.large_order_quantity:
                taken[party.member, 1 if side == "buy" else -1].append(trade)
    for (member, way), own in taken.items():
        quantity = sum(each.quantity for each in own)
        is_heavy = quantity >= rules.large_order_quantity * rules.large_order_factor
        # A heavy push may come in the very last minutes, so its share counts from its start.
        beside = late[late.index(own[0]) :] if is_heavy else late
        share = 100 * quantity // sum(each.quantity for each in beside)
        moved = Fraction(100 * way * (own[-1].price - before), before)
        has_followed = way * (cents(found.computed) - before) > 0
        has_worked = moved >= Fraction(rules.closing_move_percent) and has_followed
        if share >= rules.closing_share_percent and (has_worked or (is_heavy and moved > 0)):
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


def _pumps(day: Day, segment: Segment) -> Iterator[Alert]:
    """A member drove one contract, and then left a position in another at the better price.

    Rolling a hedge looks alike, so the push must be far larger than that position, or be undone.
    """
    rules = day.state.rules.controls
    window = timedelta(minutes=rules.round_trip_minutes)
    deals: defaultdict[str, list[_Deal]] = defaultdict(list)
    for trade in day.standing(segment):
        for side, party in trade.sides if trade.aggressor else ():
            deals[party.member].append(_Deal(trade, side, day.held[trade.number, side]))
    for member, own in deals.items():
        told: set[tuple[str, str, Side]] = set()
        times = [each.trade.at for each in own]
        for place, (trade, side, held) in enumerate(own):
            if held * (1 if side == "sell" else -1) < trade.quantity:
                continue
            before = own[bisect_left(times, trade.at - window) : place][-_MOST_DEALS:]
            after = own[place : bisect_right(times, trade.at + window)][:_MOST_DEALS]
            for pushed, push in _taken(before, opposite(side)).items():
                quantity = sum(each.quantity for each in push)
                moved = (push[-1].price - push[0].price) * (1 if side == "sell" else -1)
                is_new = pushed != trade.contract and (pushed, trade.contract, side) not in told
                if not is_new or quantity < rules.large_order_quantity or moved <= 0:
                    continue
                undone = sum(each.quantity for each in _taken(after, side).get(pushed, ()))
                if quantity >= rules.large_order_factor * abs(held) or 2 * undone >= quantity:
                    told.add((pushed, trade.contract, side))
                    details = sentence(
                        "The member held {held} MW of {contract}. It moved {pushed} from {first} to"
                        " {last} by taking {quantity} MW, and then began to close that position.",
                        held=Figure(f"{held:+}"),
                        contract=trade.contract,
                        pushed=pushed,
                        first=euros(push[0].price),
                        last=euros(push[-1].price),
                        quantity=quantity,
                    )
                    about = member, trade.contract, trade.number
                    yield Alert(
                        trade.at, sentence("Pushed through another contract"), *about, details
                    )


def _taken(deals: list[_Deal], side: Side) -> dict[str, list[Trade]]:
    """The trades in which the member took a price on this side, by contract."""
    taken = defaultdict(list)
    for trade, own_side, _ in deals:
        if own_side == side == trade.aggressor:
            taken[trade.contract].append(trade)
    return taken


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
