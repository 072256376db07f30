"""What trades and their cancellation do to the record, positions, volumes and fees."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.settlement.session import SessionTrade
from hudex_engine.core.state import KEPT_MARKET_TRADES, KEPT_MEMBER_TRADES, State
from hudex_engine.core.trades.events import (
    CancellationDeclined,
    CancellationRequested,
    LateRequestAllowed,
    MalfunctionDeclared,
    OtcTradeRegistered,
    TradeCancelled,
)
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Party, Trade
from hudex_engine.model.times import local_day


@applies(CancellationDeclined)
def _declined(ledger: Ledger, event: CancellationDeclined) -> Trade:
    return _close_request(ledger, event.trade)


@applies(OtcTradeRegistered)
def _registered(ledger: Ledger, event: OtcTradeRegistered) -> Trade:
    state = ledger.state
    contract = state.listings[event.contract].contract
    terms = (event.contract, event.price, event.quantity, contract.hours, contract.segment)
    trade = Trade(event.number, state.now, *terms, None, event.buyer, event.seller)
    book_trade(state, trade)
    return trade


@applies(CancellationRequested)
def _requested(ledger: Ledger, event: CancellationRequested) -> Trade:
    state = ledger.state
    trade = state.trades[event.trade]
    trade.asked_by, trade.answer_by = event.member, event.answer_by
    if event.answer_by:
        state.open_requests[trade.number] = event.answer_by
    state.members[event.member].account.charge(state.day, administration=event.fee)
    return trade


def _close_request(ledger: Ledger, number: int) -> Trade:
    trade = ledger.state.trades[number]
    trade.answer_by = None
    ledger.state.open_requests.pop(number, None)
    _forget_if_old(ledger.state, number)
    return trade


@applies(TradeCancelled)
def _cancelled(ledger: Ledger, event: TradeCancelled) -> Trade:
    state, trade = ledger.state, _close_request(ledger, event.trade)
    trade.status = "refused" if event.ground == "clearing_refused" else "cancelled"
    _post(state, trade, event.contract, -1)
    if trade.aggressor and local_day(trade.at) == state.day:
        for _, party in trade.sides:
            member = state.members[party.member]
            by_contract = member.contract_otr[trade.segment][trade.contract]
            for tally in (member.segment_otr[trade.segment], by_contract):
                tally.trades -= 1
                tally.traded_volume -= trade.quantity
    _take_out_of_session(ledger, trade)
    return trade


def _take_out_of_session(ledger: Ledger, trade: Trade) -> None:
    session = ledger.state.sessions[trade.segment]
    if trade.at < session.opened_at:
        return
    left = [each for each in session.trades.get(trade.contract, ()) if each.number != trade.number]
    session.trades[trade.contract] = left
    listing = ledger.state.listings.get(trade.contract)
    if listing and trade.aggressor:
        listing.volume -= trade.quantity
        listing.last_price = left[-1].price if left else None
        listing.last_quantity = left[-1].quantity if left else 0
    elif listing:
        listing.otc_volume -= trade.quantity


@applies(LateRequestAllowed)
def _late_allowed(ledger: Ledger, event: LateRequestAllowed) -> Trade:
    trade = ledger.state.trades[event.trade]
    trade.late_allowed = True
    return trade


@applies(MalfunctionDeclared)
def _malfunction_declared(ledger: Ledger, event: MalfunctionDeclared) -> None:
    state = ledger.state
    state.malfunctions = [each for each in state.malfunctions if each.cancel_by >= state.now]
    state.malfunctions.append(event)


def book_trade(state: State, trade: Trade) -> None:
    listing = state.listings[trade.contract]
    if trade.aggressor:
        listing.last_price, listing.last_quantity = trade.price, trade.quantity
        listing.volume += trade.quantity
        today = state.sessions[trade.segment].trades.setdefault(trade.contract, [])
        today.append(SessionTrade(trade.number, trade.at, trade.price, trade.quantity))
    else:
        listing.otc_volume += trade.quantity
    _post(state, trade, listing.contract, 1)
    state.trades[trade.number] = trade
    state.last_trade = trade.number
    _forget_if_old(state, trade.number - KEPT_MARKET_TRADES)
    for party in (trade.buyer, trade.seller):
        kept = state.members[party.member].trades
        kept.append(trade.number)
        if len(kept) > KEPT_MEMBER_TRADES:
            _forget_if_old(state, kept.pop(0))


def _post(state: State, trade: Trade, contract: Contract, sign: int) -> None:
    for side, party in trade.sides:
        member = state.members[party.member]
        position = member.portfolio.position(contract, party.account)
        position.add(side, sign * trade.quantity, trade.price)
        bought = trade.quantity * (sign if side == "buy" else -sign)
        member.reporting.hold(party, contract, bought)
        if member.limits or member.maker:
            _count_for_member(state, trade, party, contract, bought, sign)
        if sign < 0:
            member.portfolio.drop_void(contract.name)
        if trade.aggressor:
            member.account.charge(state.day, trade=sign * party.fee)
        else:
            member.account.charge(state.day, otc=sign * party.fee)


def _count_for_member(
    state: State, trade: Trade, party: Party, contract: Contract, bought: int, sign: int
) -> None:
    """Against the member's own limits, and towards its duties as a market maker."""
    member = state.members[party.member]
    for record in member.limits:
        # Of any product, since a position can cascade into the one that is limited.
        if record.limit.covers(party.user, party.client_id, record.limit.product or ""):
            record.hold(state.now, contract, bought)
        # An order counted when it was entered, but an OTC trade had no order.
        is_otc = not trade.aggressor and sign > 0
        if is_otc and record.limit.covers(party.user, party.client_id, contract.product):
            record.count(state.now, contract, trade.price, trade.quantity)
    maker, is_todays = member.maker, local_day(trade.at) == state.day
    if maker and is_todays and trade.aggressor and trade.number > maker.after_trade:
        maker.count(state.day, contract.name, sign * trade.quantity * trade.hours, sign * party.fee)


def _forget_if_old(state: State, number: int) -> None:
    trade = state.trades.get(number)
    if trade is None or trade.answer_by or number > state.last_trade - KEPT_MARKET_TRADES:
        return
    buyer, seller = state.members[trade.buyer.member], state.members[trade.seller.member]
    if number < buyer.trades[0] and number < seller.trades[0]:
        del state.trades[number]
