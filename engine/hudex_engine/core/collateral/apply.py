"""What each event about margin, collateral and default does to the state."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.collateral.events import (
    CallChanged,
    ClearingArranged,
    ClearingSuspensionChanged,
    CloseOutPlanned,
    CollateralBooked,
    Deposited,
    MarginFiguresSet,
    MarginReviewed,
    VolatilitiesSet,
)
from hudex_engine.core.collateral.records import KEPT_REVIEWS, Volatilities
from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.state import State
from hudex_engine.model.prices import cents


@applies(Deposited)
def _deposited(ledger: Ledger, event: Deposited) -> None:
    member = ledger.state.members[event.member]
    account = member.collateral
    account.deposits = (account.deposits or 0) + event.amount
    member.account.statement(ledger.state.day).deposits += event.amount
    if account.call:
        account.call = replace(account.call, amount=account.call.amount - event.amount)


@applies(CollateralBooked)
def _booked(ledger: Ledger, event: CollateralBooked) -> None:
    for member in ledger.state.members.values():
        account, totals = member.collateral, member.account.totals
        if account.deposits is not None:
            account.booked += totals - account.seen
        account.seen = totals


@applies(VolatilitiesSet)
def _volatilities_set(ledger: Ledger, event: VolatilitiesSet) -> None:
    before = ledger.state.risk.before(event.segment, event.day)
    found = Volatilities(event.day, {**before, **event.percents}, before)
    ledger.state.risk.volatilities[event.segment] = found


@applies(MarginFiguresSet)
def _figures_set(ledger: Ledger, event: MarginFiguresSet) -> None:
    risk = ledger.state.risk
    parameters, credits = {**risk.parameters, **event.parameters}, {**risk.credits, **event.credits}
    risk.parameters = {key: each for key, each in parameters.items() if each is not None}
    risk.credits = {key: each for key, each in credits.items() if each is not None}


@applies(MarginReviewed)
def _reviewed(ledger: Ledger, event: MarginReviewed) -> None:
    member, margin = ledger.state.members[event.member], event.margin
    account, statements = member.collateral, member.account.statements
    earlier = [each for each in account.reviews if each.day != margin.day]
    account.reviews = [*earlier, margin][-KEPT_REVIEWS:]
    if account.balance is not None or (statements and statements[-1].day == margin.day):
        statement = member.account.statement(margin.day)
        statement.initial_margin, statement.collateral = cents(margin.total), account.balance


@applies(CallChanged)
def _call_changed(ledger: Ledger, event: CallChanged) -> None:
    ledger.state.members[event.member].collateral.call = event.call
    _plan(ledger.state)


@applies(ClearingArranged)
def _arranged(ledger: Ledger, event: ClearingArranged) -> None:
    account = ledger.state.members[event.member].collateral
    account.clearing_member, account.excluded = event.clearing_member, event.excluded


@applies(ClearingSuspensionChanged)
def _suspension_changed(ledger: Ledger, event: ClearingSuspensionChanged) -> None:
    ledger.state.members[event.member].collateral.suspended = event.segments


@applies(CloseOutPlanned)
def _close_out_planned(ledger: Ledger, event: CloseOutPlanned) -> None:
    ledger.state.members[event.member].collateral.close_out = event if event.next_attempt else None
    _plan(ledger.state)


def _plan(state: State) -> None:
    accounts = {name: each.collateral for name, each in state.members.items()}
    state.risk.called = [name for name, each in accounts.items() if each.call]
    times = [each.call.due for each in accounts.values() if each.call and not each.call.missed]
    close_outs = filter(None, (each.close_out for each in accounts.values()))
    times += [each.next_attempt for each in close_outs if each.next_attempt]
    state.risk.next_due = min(times, default=None)
