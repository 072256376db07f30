"""What trades and their cancellation do to the record, positions, volumes and fees."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hudex_engine.clearing.session import SessionTrade
from hudex_engine.model import events
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Trade
from hudex_engine.model.times import local_day
from hudex_engine.trading.state import KEPT_MARKET_TRADES, KEPT_MEMBER_TRADES, State


class TradeEffects:
    """Each effect returns the trade that it touched."""

    def __init__(self, state: State) -> None:
        self._state = state

    def by_event(self) -> dict[type, Callable[[Any], object]]:
        return {
            events.OtcTradeRegistered: self._registered,
            events.CancellationRequested: self._requested,
            events.CancellationDeclined: lambda event: self._close_request(event.trade),
            events.TradeCancelled: self._cancelled,
            events.LateRequestAllowed: self._late_allowed,
            events.MalfunctionDeclared: self._malfunction_declared,
        }

    def _registered(self, event: events.OtcTradeRegistered) -> Trade:
        state = self._state
        contract = state.listings[event.contract].contract
        terms = (event.contract, event.price, event.quantity, contract.hours, contract.segment)
        trade = Trade(event.number, state.now, *terms, None, event.buyer, event.seller)
        book_trade(state, trade)
        return trade

    def _requested(self, event: events.CancellationRequested) -> Trade:
        state = self._state
        trade = state.trades[event.trade]
        trade.asked_by, trade.answer_by = event.member, event.answer_by
        if event.answer_by:
            state.open_requests[trade.number] = event.answer_by
        state.members[event.member].account.charge(state.day, administration=event.fee)
        return trade

    def _close_request(self, number: int) -> Trade:
        trade = self._state.trades[number]
        trade.answer_by = None
        self._state.open_requests.pop(number, None)
        _forget_if_old(self._state, number)
        return trade

    def _cancelled(self, event: events.TradeCancelled) -> Trade:
        state, trade = self._state, self._close_request(event.trade)
        trade.status = "refused" if event.ground == "clearing_refused" else "cancelled"
        _post(state, trade, event.contract, -1)
        if trade.aggressor and local_day(trade.at) == state.day:
            for _, party in trade.sides:
                member = state.members[party.member]
                by_contract = member.contract_otr[trade.segment][trade.contract]
                for tally in (member.segment_otr[trade.segment], by_contract):
                    tally.trades -= 1
                    tally.traded_volume -= trade.quantity
        self._take_out_of_session(trade)
        return trade

    def _take_out_of_session(self, trade: Trade) -> None:
        session = self._state.sessions[trade.segment]
        if trade.at < session.opened_at:
            return
        left = [
            each for each in session.trades.get(trade.contract, ()) if each.number != trade.number
        ]
        session.trades[trade.contract] = left
        listing = self._state.listings.get(trade.contract)
        if listing and trade.aggressor:
            listing.volume -= trade.quantity
            listing.last_price = left[-1].price if left else None
            listing.last_quantity = left[-1].quantity if left else 0
        elif listing:
            listing.otc_volume -= trade.quantity

    def _late_allowed(self, event: events.LateRequestAllowed) -> Trade:
        trade = self._state.trades[event.trade]
        trade.late_allowed = True
        return trade

    def _malfunction_declared(self, event: events.MalfunctionDeclared) -> None:
        state = self._state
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
        member.reporting.hold(party, contract, trade.quantity * (sign if side == "buy" else -sign))
        if sign < 0:
            member.portfolio.drop_void(contract.name)
        if trade.aggressor:
            member.account.charge(state.day, trade=sign * party.fee)
        else:
            member.account.charge(state.day, otc=sign * party.fee)


def _forget_if_old(state: State, number: int) -> None:
    trade = state.trades.get(number)
    if trade is None or trade.answer_by or number > state.last_trade - KEPT_MARKET_TRADES:
        return
    buyer, seller = state.members[trade.buyer.member], state.members[trade.seller.member]
    if number < buyer.trades[0] and number < seller.trades[0]:
        del state.trades[number]
