"""What the simulated members think of each contract now: its fair price and its liquidity."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from math import ceil, floor

from hudex_engine.gateway.terminal import PublicMarket
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import SEGMENTS, Segment, Side
from hudex_engine.simulation import moods
from hudex_engine.simulation.curve import Curve
from hudex_engine.simulation.morning import mid_morning
from hudex_engine.simulation.scenario import Scenario

_PRESSURE_PER_MW = 0.000012
_MOST_PRESSURE = 0.01
_PRESSURE_HALF_LIFE = timedelta(minutes=30)


@dataclass
class Opinion:
    contract: Contract
    # 0 for a product's front contract.
    rank: int
    interest: float
    spread_share: float
    quantity: int
    fair: float = 0
    half_spread: float = 1

    def revise(self, fair: float) -> None:
        self.fair, self.half_spread = fair, max(fair * self.spread_share / 2, 1)


class Outlook:
    def __init__(self, market: PublicMarket, scenario: Scenario, seed: int) -> None:
        self.market = market
        self._scenario = scenario
        self._seed = seed
        self._began_with_prices = bool(market.settlement_prices)
        self._basis: object = None
        self._curves: dict[Segment, Curve] = {}
        self._pressure = dict.fromkeys(SEGMENTS, 0.0)
        self._seen_trade = market.last_trade
        self._seen_at = market.now
        self.temper = moods.temper(market, scenario)
        self.opinions: dict[str, Opinion] = {}

    def refresh(self) -> None:
        market = self.market
        contracts = market.contracts()
        settlement = {each.name: market.settlement_prices.get(each.name) for each in contracts}
        anchors = {segment: self._last_close(segment) for segment in SEGMENTS}
        self.temper = moods.temper(market, self._scenario)
        if (settlement, anchors, self.temper) != self._basis:
            self._basis = settlement, anchors, self.temper
            self._rebuild(contracts, anchors)
        self._feel_trades()
        for segment, curve in self._curves.items():
            level, prompt = moods.shift(market, self._scenario, segment, curve)
            pressure = self._pressure[segment]
            for name, fair in curve.prices(market.now, level + pressure, prompt + pressure).items():
                self.opinions[name].revise(fair)

    def tradable(self) -> list[Opinion]:
        return [each for name, each in self.opinions.items() if self.market.is_open(name)]

    def price(self, opinion: Opinion, side: Side, half_spreads: float) -> Decimal:
        """A valid price that many half spreads on the passive side of fair."""
        step = cents(self.market.rules.orders.price_step)
        distance = opinion.half_spread * half_spreads
        if side == "buy":
            return euros(max(floor((opinion.fair - distance) / step), 1) * step)
        return euros(max(ceil((opinion.fair + distance) / step), 1) * step)

    def quantity(self, wanted: int) -> int:
        rules = self.market.rules.orders
        return min(max(wanted, rules.min_quantity), rules.max_quantity)

    def _last_close(self, segment: Segment) -> datetime:
        calendar = self.market.calendar(segment)
        next_close = calendar.next_close(self.market.now)
        return calendar.closing(calendar.shift(local_day(next_close), -1))

    def _level_at(self, last_close: datetime) -> datetime:
        """An exchange that is started from a user's curve is first seen on that curve."""
        market = self.market
        if self._began_with_prices and local_day(last_close) < market.first_day:
            return mid_morning(market.rules, market.first_day)
        return last_close

    def _rebuild(self, contracts: list[Contract], anchors: dict[Segment, datetime]) -> None:
        market, scenario = self.market, self._scenario
        for segment, shape in zip(SEGMENTS, (scenario.power, scenario.gas)):
            self._curves[segment] = Curve(
                f"{self._seed}/{segment}",
                segment,
                shape,
                market.rules,
                [each for each in contracts if each.segment == segment],
                market.settlement_prices,
                anchors[segment],
                self._level_at(anchors[segment]),
            )
        ranks: Counter[str] = Counter()
        self.opinions = {}
        for contract in sorted(contracts, key=lambda each: (each.first_day, each.name)):
            rank, front = ranks[contract.product], scenario.liquidity[contract.product]
            ranks[contract.product] += 1
            self.opinions[contract.name] = Opinion(
                contract,
                rank,
                interest=front.interest / (1 + rank) ** 1.5,
                spread_share=front.spread * (1 + 0.4 * rank) * self.temper.spread,
                quantity=max(round(front.quantity * self.temper.size / (1 + 0.4 * rank)), 1),
            )

    def _feel_trades(self) -> None:
        """Buying lifts the whole curve and selling lowers it, for a while."""
        market = self.market
        fading = 0.5 ** ((market.now - self._seen_at) / _PRESSURE_HALF_LIFE)
        for trade in market.trades_after(self._seen_trade):
            if trade.aggressor and trade.contract in self.opinions:
                push = _PRESSURE_PER_MW * trade.quantity * (1 if trade.aggressor == "buy" else -1)
                self._pressure[self.opinions[trade.contract].contract.segment] += push
        for segment, pressure in self._pressure.items():
            self._pressure[segment] = max(-_MOST_PRESSURE, min(pressure * fading, _MOST_PRESSURE))
        self._seen_trade, self._seen_at = market.last_trade, market.now
