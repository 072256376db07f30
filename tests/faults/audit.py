"""An auditor's own books, kept from the stored events without the product's sums."""

from collections import Counter

from hudex_engine.core.clearing.events import GasInvoiced, MarginBooked
from hudex_engine.core.collateral.close_out import ACCOUNT as TECHNICAL
from hudex_engine.core.collateral.events import CallChanged, CollateralBooked, Deposited
from hudex_engine.core.course.events import SlateWiped
from hudex_engine.core.market.events import DayStarted
from hudex_engine.core.market_making.events import MakerAssessed
from hudex_engine.core.orders.events import OrderEntered, TradeMade
from hudex_engine.core.trades.events import (
    CancellationRequested,
    OtcTradeRegistered,
    TradeCancelled,
)


class Audit:
    def __init__(self):
        # In cents, by member: all that it was paid less all that it paid, and its collateral.
        self._earned, self._earned_at_close, self._collateral = Counter(), Counter(), {}
        self._fees = {}
        # What each leg of this commit's spreads has bought, by spread and order.
        self._legs = {}
        # How often a run came to what these checks are about.
        self.reached = Counter()

    def before(self, state, event):
        """With the state that the event meets."""
        kind = type(event)
        if kind is OrderEntered and event.terms.spread:
            self._legs.setdefault(event.terms.spread, {})[event.order_id] = 0
        elif kind is TradeMade:
            buy, sell = state.orders[event.buy_order], state.orders[event.sell_order]
            self._fill(state, buy, event.quantity)
            self._fill(state, sell, -event.quantity)
            fees = {buy.terms.member: event.buy_fee, sell.terms.member: event.sell_fee}
            self._charge(event.number, fees)
        elif kind is OtcTradeRegistered:
            self._charge(event.number, {e.member: e.fee for e in (event.buyer, event.seller)})
        elif kind is TradeCancelled:
            self._earned.update(self._fees.pop(event.trade))
        elif kind is CancellationRequested:
            self._earned[event.member] -= event.fee
        elif kind is MakerAssessed:
            self._earned[event.member] += event.discount - event.penalty
        elif kind in (MarginBooked, GasInvoiced):
            self._earned[event.member] += sum(each.amount for each in event.lines)
        elif kind is Deposited:
            self._collateral[event.member] = self._collateral.get(event.member, 0) + event.amount
        elif kind is CollateralBooked:
            for member in self._collateral:
                self._collateral[member] += self._earned[member] - self._earned_at_close[member]
            self._earned_at_close = self._earned.copy()
        elif kind is SlateWiped:
            self._earned[event.house] += self._earned.pop(event.member, 0)
            self._earned_at_close[event.member] = self._collateral[event.member] = 0
        elif kind is DayStarted:
            # What a member made on the days before its first deposit is no collateral.
            for member in self._earned.keys() - self._collateral.keys():
                self._earned_at_close[member] = self._earned[member]
        elif kind is CallChanged and event.call:
            self.reached["missed calls" if event.call.missed else "margin calls"] += 1

    def after_commit(self, state):
        for spread, legs in self._legs.items():
            bought = list(legs.values())
            assert len(bought) == 2, f"legs: spread {spread} is stored with one leg"
            assert sum(bought) == 0, f"legs: those of spread {spread} bought {bought} MW"
            assert not legs.keys() & state.orders.keys(), f"legs: one of spread {spread} rests"
            self.reached["spreads"] += any(bought)
        self._legs = {}
        for name, member in state.members.items():
            found = member.account.totals.net, member.collateral.balance
            right = self._earned[name], self._collateral.get(name)
            assert found == right, f"money: {name}'s result and collateral are {found}, not {right}"

    def _charge(self, trade, fees):
        self._fees[trade] = fees
        self._earned.subtract(fees)

    def _fill(self, state, order, bought):
        terms, member = order.terms, state.members[order.terms.member]
        if terms.spread:
            self._legs[terms.spread][order.id] += bought
        if terms.account == TECHNICAL:
            net = member.portfolio.net(terms.contract)
            assert abs(net + bought) == abs(net) - abs(bought), (
                f"default: closing {terms.member}'s {net} MW bought {bought} MW"
            )
            self.reached["close-out trades"] += 1
        else:
            call = member.collateral.call
            assert not (call and call.missed), f"default: {terms.member} trades after a missed call"
