"""What outsiders' trades with the simulated members do to prices and to the makers' nerve.

A trade pushes each delivery by its MWh, less with distance in time, and the push fades. One
contract pushes another just as much as that one pushes it back. So a round of trades through any
contracts can only cost money, and pumping one through another does not pay.
"""

from __future__ import annotations

from datetime import datetime, timedelta
from functools import lru_cache
from math import exp

from hudex_engine.gateway.terminal import Overview
from hudex_engine.model.contracts import Contract
from hudex_engine.model.vocabulary import Side
from hudex_engine.simulation.scenario import load_scenario

_PUSH_HALF_LIFE = timedelta(minutes=45)
_SWEEP_HALF_LIFE = timedelta(minutes=2)
_FORGOTTEN_AFTER = 10 * _PUSH_HALF_LIFE


class Fading:
    """An amount that halves in a given time."""

    def __init__(self, half_life: timedelta, at: datetime) -> None:
        self._half_life, self._amount, self.added_at = half_life, 0.0, at

    def left(self, now: datetime) -> float:
        return self._amount * float(0.5 ** ((now - self.added_at) / self._half_life))

    def add(self, amount: float, now: datetime) -> None:
        self._amount, self.added_at = self.left(now) + amount, now


class Footprint:
    def __init__(self, overview: Overview) -> None:
        self._overview, state = overview, overview.state
        self._bought: dict[Contract, Fading] = {}
        # The MW that outsiders took from each side of a book.
        self.swept: dict[tuple[str, Side], Fading] = {}
        recent = (n for n, each in state.trades.items() if state.now - each.at < _FORGOTTEN_AFTER)
        self._seen = min(recent, default=state.last_trade + 1) - 1

    def feel_trades(self, weight: float) -> bool:
        """Whether there was any to feel."""
        overview, simulated, felt = self._overview, self._overview.simulated, False
        for trade in overview.trades_after(self._seen):
            way = (trade.seller.member in simulated) - (trade.buyer.member in simulated)
            if not way or not trade.aggressor:
                continue
            felt, contract = True, overview.catalogue.named(trade.contract)
            # A push that could be had by a trade and its cancellation would be free.
            if overview.needs_consent(trade):
                bought = self._bought.setdefault(contract, Fading(_PUSH_HALF_LIFE, trade.at))
                bought.add(weight * way * trade.quantity * trade.hours, trade.at)
            if (trade.aggressor == "buy") == (way > 0):
                side: Side = "sell" if way > 0 else "buy"
                swept = self.swept.setdefault(
                    (contract.name, side), Fading(_SWEEP_HALF_LIFE, trade.at)
                )
                swept.add(trade.quantity, trade.at)
        self._seen = overview.state.last_trade
        return felt

    def pushes(self, contracts: list[Contract]) -> list[float]:
        """As shares of each segment's price level."""
        now = self._overview.state.now
        self._bought = {
            c: e for c, e in self._bought.items() if now - e.added_at < _FORGOTTEN_AFTER
        }
        self.swept = {k: e for k, e in self.swept.items() if now - e.added_at < _FORGOTTEN_AFTER}
        bought = [(traded, each.left(now)) for traded, each in self._bought.items()]
        return [sum(mwh * push(traded, each) for traded, mwh in bought) for each in contracts]


@lru_cache(maxsize=8192)
def push(traded: Contract, other: Contract) -> float:
    """What one MWh bought in one contract adds to another's price, as a share of the level."""
    if traded.segment != other.segment:
        return 0
    a, b, c, d = (
        day
        for each in (traded, other)
        for day in (each.first_day.toordinal(), each.last_day.toordinal() + 1)
    )
    total = 0.0
    for impact in load_scenario().impacts:
        # The mean of exp(-distance / reach) over both deliveries, from its second integral.
        ends = ((b - c, 1), (a - d, 1), (a - c, -1), (b - d, -1))
        far = ((abs(days) / impact.reach_days, sign) for days, sign in ends)
        area = impact.reach_days**2 * sum(sign * (exp(-each) + each) for each, sign in far)
        total += impact.per_mwh * area / ((b - a) * (d - c))
    return total
