"""Measures how much of the agreed time a market maker has quoted as agreed."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.settlement.quotes import tops_of
from hudex_engine.core.settlement.session import MICROSECOND
from hudex_engine.core.state import interval_so_far
from hudex_engine.model.members import Agreement
from hudex_engine.model.prices import cents
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.times import at_local, local_day


class Presence(NamedTuple):
    contract: str
    due: timedelta
    quoted: timedelta


def presence(ledger: Ledger, member: str, agreement: Agreement) -> Iterator[Presence]:
    """For each agreed contract that is listed, in its latest session so far."""
    state, names = ledger.state, {}
    for entry in agreement.contracts:
        listed = (each.contract for each in state.listings.values())
        matching = [each for each in listed if entry in (each.name, each.product)]
        if matching:
            front = min(matching, key=lambda each: each.first_day)
            names[front.name] = front.segment
    for name, segment in names.items():
        session = state.sessions[segment]
        day = local_day(session.opened_at)
        start, end = (
            at_local(day, time_of_day(each)) for each in (agreement.starts, agreement.ends)
        )
        first = max(session.offset(start), 0)
        last = max(session.offset(min(end, session.closed_at or state.now)), first)
        standing = (interval_so_far(state, order) for order in ledger.index.books[name])
        own = [
            each
            for each in (*session.intervals.get(name, ()), *standing)
            if each and each.member == member and each.shown >= agreement.least_quantity
        ]
        quoted = sum(
            max(min(top.end, last) - max(top.start, first), 0)
            for top in tops_of(own)
            if top.bid
            and top.ask
            and top.ask.price - top.bid.price <= cents(agreement.widest_spread)
        )
        yield Presence(name, (last - first) * MICROSECOND, quoted * MICROSECOND)
