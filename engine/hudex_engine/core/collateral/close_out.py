"""The technical account, through which the exchange closes a failed member's positions.

Its trades stay the member's, and so does their result (Market Rules II.3.3.3.4, [A]).
"""

from __future__ import annotations

from datetime import timedelta

from hudex_engine.core.collateral import calls
from hudex_engine.core.collateral.events import CloseOutPlanned
from hudex_engine.core.collateral.initial_margin import net_positions
from hudex_engine.core.collateral.standing import fault_of
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.orders import checks
from hudex_engine.core.orders.events import OrderEntered
from hudex_engine.core.orders.matching import match
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Mifid, Terms
from hudex_engine.model.prices import band
from hudex_engine.model.vocabulary import Side

ACCOUNT = "TECHNICAL"
MIFID = Mifid("HUDEX", "HUDEX")
_PAUSE = timedelta(minutes=1)


def to_close(state: State, member: MemberState) -> dict[Contract, int] | None:
    """None if there is no ground. A position that no longer trades runs to its end."""
    admitted = member.member.segments
    found = {
        contract: net
        for contract, net in net_positions(member).items()
        if net
        and contract.name in state.listings
        and (contract.segment not in admitted or contract.segment in member.collateral.suspended)
    }
    return found if found or not admitted or fault_of(state, member) else None


def run_due(ledger: Ledger) -> None:
    calls.review(ledger)
    for member in ledger.state.members.values():
        planned = member.collateral.close_out
        if planned and planned.next_attempt and planned.next_attempt <= ledger.state.now:
            attempt(ledger, member, planned.by)


def attempt(ledger: Ledger, member: MemberState, by: str) -> None:
    """Takes what the books offer, and comes back for the rest while there is a ground."""
    state, name = ledger.state, member.member.name
    for contract, net in (to_close(state, member) or {}).items():
        if ledger.phase(contract.name) == "open":
            _trade(ledger, name, by, contract, net)
    calls.review(ledger)
    if not (left := to_close(state, member)):
        ledger.record(CloseOutPlanned(name, by, None))
        ledger.notify("close_out_ended", name)
        return
    calendars = (ledger.catalogue.calendars[each.segment] for each in left)
    now = state.now
    soonest = min(now if c.phase(now) == "open" else c.next_opening(now) for c in calendars)
    ledger.record(CloseOutPlanned(name, by, soonest + _PAUSE))


def _trade(ledger: Ledger, member: str, by: str, contract: Contract, net: int) -> None:
    state, rules = ledger.state, ledger.state.rules
    side: Side = "sell" if net > 0 else "buy"
    facing = ledger.index.books[contract.name].facing(side)
    if (best := facing.best_price()) is None:
        return
    # No further than this from the best price, or a member's silly order would rob the failed one.
    low, high = band(best, rules.collateral.close_out_percent)
    lowest, highest = checks.collar(state, contract) or (low, high)
    reached = (
        each.price for each in facing if max(low, lowest) <= each.price <= min(high, highest)
    )
    limit = (max if side == "buy" else min)(reached, default=None)
    if limit is None:
        return
    ends = ledger.next_close(contract.segment)
    terms = Terms(member, by, ACCOUNT, contract.name, side, "fill_and_kill", "day", ends, MIFID)
    order_id = state.last_order_id + 1
    ledger.record(
        OrderEntered(order_id, terms, limit, min(abs(net), rules.orders.max_quantity), False)
    )
    match(ledger, state.orders[order_id])
