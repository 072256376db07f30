"""What margin, cascading and delivery events do to the state."""

from __future__ import annotations

from msgspec.structs import asdict

from hudex_engine.core.clearing.accounts import KEPT_NOMINATIONS, PaidMargin
from hudex_engine.core.clearing.events import (
    AuctionFailed,
    DeliveryChanged,
    GasInvoiced,
    GasNominated,
    MarginBooked,
    NominatingChosen,
    NominationSent,
    PositionsCascaded,
    PositionsEnded,
)
from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.errors import BrokenInvariantError
from hudex_engine.model.times import ONE_DAY


@applies(MarginBooked)
def _margin_booked(ledger: Ledger, event: MarginBooked) -> None:
    member = ledger.state.members[event.member]
    statement = member.account.statement(ledger.state.day)
    for line in event.lines:
        position = member.portfolio.by_contract[line.contract][line.account]
        lots = position.pay_margin(line.amount, line.price)
        statement.margin.append(PaidMargin(**asdict(line), lots=lots))
        member.account.margin += line.amount
        member.portfolio.drop_void(line.contract)


@applies(PositionsCascaded)
def _cascaded(ledger: Ledger, event: PositionsCascaded) -> None:
    for member in ledger.state.members.values():
        portfolio = member.portfolio
        for account, parent in portfolio.accounts(event.contract).items():
            if sum(each.hours for each in event.into) != parent.contract.hours:
                raise BrokenInvariantError(f"cascading {event.contract} would change its size")
            if net := parent.net:
                parent.cascade(-net, event.price)
                for contract in event.into:
                    portfolio.position(contract, account).cascade(net, event.price)
                    portfolio.drop_void(contract.name)


@applies(PositionsEnded)
def _ended(ledger: Ledger, event: PositionsEnded) -> None:
    for member in ledger.state.members.values():
        for position in member.portfolio.by_contract.pop(event.contract, {}).values():
            member.portfolio.realised += position.margined
        member.account.deliveries.pop(event.contract, None)


@applies(DeliveryChanged)
def _delivery_changed(ledger: Ledger, event: DeliveryChanged) -> None:
    deliveries = ledger.state.members[event.member].account.deliveries
    if event.quantity:
        deliveries[event.contract.name] = event
    else:
        deliveries.pop(event.contract.name, None)


@applies(GasNominated)
def _nominated(ledger: Ledger, event: GasNominated) -> None:
    nominations = ledger.state.members[event.member].account.nominations
    nominations.append(event)
    del nominations[:-KEPT_NOMINATIONS]


@applies(GasInvoiced)
def _invoiced(ledger: Ledger, event: GasInvoiced) -> None:
    account, today = ledger.state.members[event.member].account, ledger.state.day
    account.statement(today).gas += event.lines
    account.invoiced_until = today
    for line in event.lines:
        account.gas += line.amount
        if event.worth is not None:
            account.gas_result += line.quantity * line.hours * (event.worth - line.price)


@applies(NominationSent)
def _sent(ledger: Ledger, event: NominationSent) -> None:
    account, oldest = (
        ledger.state.members[event.member].account,
        ledger.state.day - ONE_DAY * KEPT_NOMINATIONS,
    )
    account.sent = {day: each for day, each in account.sent.items() if day >= oldest}
    account.sent[event.gas_day] = event.quantity


@applies(NominatingChosen)
def _nominating_chosen(ledger: Ledger, event: NominatingChosen) -> None:
    ledger.state.members[event.member].account.nominates_by_hand = event.by_hand


@applies(AuctionFailed)
def _auction_failed(ledger: Ledger, event: AuctionFailed) -> None:
    state = ledger.state
    recent = (each for each in state.failed_auctions if each >= state.day - 31 * ONE_DAY)
    state.failed_auctions = sorted({*recent, event.day})
