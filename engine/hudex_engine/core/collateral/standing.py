"""Suspension at the clearing house's request, which lasts as long as its cause (II.3.3.2)."""

from __future__ import annotations

from hudex_engine.core.collateral.events import ClearingSuspensionChanged
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.membership.suspension import announcing
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.vocabulary import SEGMENTS, ClearingFault, Segment


def fault_of(state: State, member: MemberState) -> ClearingFault | None:
    """Why the member's trades cannot be cleared, if they cannot."""
    account = member.collateral
    if account.call and account.call.missed:
        return "missed_call"
    if account.excluded:
        return "excluded"
    if account.clearing_member:
        clearer = state.members[account.clearing_member]
        if fault_of(state, clearer) or not clearer.member.segments:
            return "clearing_member"
    return None


def review(ledger: Ledger) -> None:
    for name, member in ledger.state.members.items():
        fault = fault_of(ledger.state, member)
        # Only power is cleared in two tiers.
        wanted: tuple[Segment, ...] = (
            SEGMENTS if fault == "missed_call" else ("power",) if fault else ()
        )
        if wanted != member.collateral.suspended:
            with announcing(ledger, member):
                ledger.record(ClearingSuspensionChanged(name, wanted))
            if fault == "clearing_member":
                clearer = member.collateral.clearing_member
                ledger.notify("clearing_member_failed", name, clearing_member=clearer)
