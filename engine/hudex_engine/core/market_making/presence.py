"""Measures how much of the agreed time a market maker has quoted as agreed."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.settlement.quotes import tops_of
from hudex_engine.core.settlement.session import MICROSECOND
from hudex_engine.core.state import Listing, MemberState, State, interval_so_far
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import Agreement
from hudex_engine.model.prices import cents
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.times import at_local, local_day


class Presence(NamedTuple):
    contract: Contract
    due: timedelta
    quoted: timedelta


def agreed_contracts(state: State, agreement: Agreement) -> list[Contract]:
    """Those that are listed. A product's key stands for its front contract."""
    found = []
    for entry in agreement.contracts:
        listed = (each.contract for each in state.listings.values())
        if matching := [each for each in listed if entry in (each.name, each.product)]:
            found.append(min(matching, key=lambda each: each.first_day))
    return list(dict.fromkeys(found))


def presence(ledger: Ledger, member: MemberState) -> Iterator[Presence]:
    """For each agreed contract, in its latest session so far."""
    state, agreement = ledger.state, member.member.agreement
    if agreement is None:
        return
    for contract in agreed_contracts(state, agreement):
        session, name = state.sessions[contract.segment], contract.name
        standing = (interval_so_far(state, order) for order in ledger.index.books[name])
        own = [
            each
            for each in (*session.intervals.get(name, ()), *standing)
            if each and each.member == member.member.name and each.shown >= agreement.least_quantity
        ]
        good = [
            top
            for top in tops_of(own)
            if top.bid
            and top.ask
            and top.ask.price - top.bid.price <= cents(agreement.widest_spread)
        ]
        due = quoted = timedelta()
        for start, end in _duties(state, member, agreement, contract):
            due += end - start - _halted(state, state.listings[name], start, end)
            first, last = session.offset(start), session.offset(end)
            for top in good:
                quoted += max(min(top.end, last) - max(top.start, first), 0) * MICROSECOND
        yield Presence(contract, due, quoted)


def _duties(
    state: State, member: MemberState, agreement: Agreement, contract: Contract
) -> Iterator[tuple[datetime, datetime]]:
    """The times of the latest session, up to now, in which it had to quote."""
    session, maker = state.sessions[contract.segment], member.maker
    if maker and maker.scheme.on_request:
        times = [(e.starts, e.ends) for e in maker.requests if e.contract == contract.name]
    else:
        day = local_day(session.opened_at)
        times = [
            (
                at_local(day, time_of_day(agreement.starts)),
                at_local(day, time_of_day(agreement.ends)),
            )
        ]
    earliest = max(session.opened_at, maker.since) if maker else session.opened_at
    for start, end in times:
        if (start := max(start, earliest)) < (end := min(end, session.closed_at or state.now)):
            yield start, end


def _halted(state: State, listing: Listing, start: datetime, end: datetime) -> timedelta:
    """Nobody can quote in a halt, so no quote is due in one."""
    overlaps = (min(until or state.now, end) - max(since, start) for since, until in listing.halts)
    return sum((max(each, timedelta()) for each in overlaps), timedelta())
