"""Margin calls: made after a day's last close, and then met or missed."""

from __future__ import annotations

from datetime import datetime

from msgspec.structs import replace

from hudex_engine.core.collateral import standing
from hudex_engine.core.collateral.events import Call, CallChanged, CollateralBooked, MarginReviewed
from hudex_engine.core.collateral.initial_margin import initial_margin, margin_of, net_positions
from hudex_engine.core.collateral.parameters import follow_settlement
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.prices import euros
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.times import at_local, stamp
from hudex_engine.model.vocabulary import Segment
from hudex_engine.wording import grouped


def after_settlement(ledger: Ledger, segment: Segment) -> None:
    follow_settlement(ledger, segment)
    ledger.record(CollateralBooked())
    if not _is_settled(ledger):
        return
    for name, member in ledger.state.members.items():
        account, nets = member.collateral, net_positions(member)
        has_had_margin = account.reviews and account.reviews[-1].positions
        if member.member.simulated or not (nets or has_had_margin or (account.balance or 0) < 0):
            continue
        margin = initial_margin(ledger.state, nets)
        ledger.record(MarginReviewed(name, margin))
        if account.balance is not None and (short := int(margin.total * 100) - account.balance) > 0:
            _call(ledger, member, short)
    review(ledger)


def still_due(state: State, member: MemberState) -> int:
    """What was called and not deposited, unless the positions now need less."""
    call, balance = member.collateral.call, member.collateral.balance or 0
    return max(min(call.amount, margin_of(state, member) - balance), 0) if call else 0


def review(ledger: Ledger) -> None:
    """Call it whenever a call may have been met, or its time may have run out."""
    state, before = ledger.state, ledger.state.risk.called
    for name in before:
        member = state.members[name]
        call, due = member.collateral.call, still_due(state, member)
        if not due:
            ledger.record(CallChanged(name, None))
            ledger.notify("margin_call_met", name)
        elif call and not call.missed and call.due <= state.now:
            ledger.record(CallChanged(name, replace(call, missed=True)))
            ledger.notify("margin_call_missed", name, amount=grouped(euros(due)))
    if state.risk.called is not before:
        standing.review(ledger)


def _call(ledger: Ledger, member: MemberState, amount: int) -> None:
    """One that stands keeps its time, and gets the new amount."""
    name, earlier = member.member.name, member.collateral.call
    call = replace(earlier, amount=amount) if earlier else Call(amount, _due(ledger))
    if call != earlier:
        ledger.record(CallChanged(name, call))
        ledger.notify("margin_call", name, amount=grouped(euros(amount)), due=stamp(call.due)[:-3])


def _due(ledger: Ledger) -> datetime:
    day = min(each.shift(ledger.state.day, 1) for each in ledger.catalogue.calendars.values())
    due = at_local(day, time_of_day(ledger.state.rules.collateral.call_due))
    # Prices that waited for approval until midnight must not make a call that is late already.
    return max(due, ledger.state.now)


def _is_settled(ledger: Ledger) -> bool:
    """Whether every segment that trades today has closed, and has its prices."""
    state = ledger.state
    return not state.pricing.waiting and all(
        state.day in state.pricing.references.get(segment, {})
        or not calendar.is_trading_day(state.day)
        or (state.phases[segment] != "open" and state.now >= calendar.closing(state.day))
        for segment, calendar in ledger.catalogue.calendars.items()
    )
