"""What the simulated members think of each contract now: its fair price and its liquidity."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from math import ceil, floor
from statistics import fmean

from hudex_engine.gateway.terminal import Overview
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.vocabulary import Segment, Side
from hudex_engine.simulation.members.footprint import Footprint, push
from hudex_engine.simulation.scenario import load_scenario
from hudex_engine.simulation.world.curve import Curve
from hudex_engine.simulation.world.world import World

# Makers sense news this long before it comes, and need this long to get over it.
_BEFORE_NEWS, _AFTER_NEWS = timedelta(seconds=30), timedelta(seconds=45)
# A half spread is at least this many times the push of one quote, so a sweep pays for its push.
_COVER = 2


@dataclass
class Opinion:
    contract: Contract
    # 0 for a product's front contract.
    rank: int
    interest: float
    spread_share: float
    # The most that a maker shows, in this mood and in a normal one.
    quantity: int
    usual_quantity: int
    # In cents: the world's price, and that with the outsiders' push.
    value: float = 0
    fair: float = 0
    half_spread: float = 1
    push_per_mw: float = 0
    is_in_the_news: bool = False

    def edge(self, side: Side, price: float) -> float:
        """How many half spreads an order gives away. A maker's quote has about -1."""
        return (price - self.fair if side == "buy" else self.fair - price) / self.half_spread


class Outlook:
    def __init__(self, overview: Overview, world: World) -> None:
        self.overview, self._world, self._state = overview, world, overview.state
        self.footprint = Footprint(overview)
        self.temper = load_scenario().moods[self._state.world.mood]
        self.opinions: dict[str, Opinion] = {}

    def refresh(self) -> None:
        curve, state = self._world.catch_up(), self._state
        temper = load_scenario().moods[state.world.mood]
        if temper is not self.temper or state.listings.keys() != self.opinions.keys():
            self.temper = temper
            self._list_contracts()
        self.footprint.feel_trades(temper.impact)
        opinions, levels = list(self.opinions.values()), _levels(curve)
        pushes = self.footprint.pushes([each.contract for each in opinions])
        for opinion, pushed in zip(opinions, pushes):
            contract, level = opinion.contract, levels[opinion.contract.segment]
            opinion.value = curve.price(contract)
            opinion.fair = opinion.value + level * pushed
            opinion.push_per_mw = level * temper.impact * contract.hours * push(contract, contract)
            least = max(_COVER * opinion.push_per_mw * opinion.quantity, 1)
            opinion.half_spread = max(opinion.fair * opinion.spread_share / 2, least)
            opinion.is_in_the_news = False
        self._sense_news(curve)

    def is_behind(self) -> bool:
        return self.footprint.feel_trades(self.temper.impact) or self._world.is_behind()

    def tradable(self) -> list[Opinion]:
        return [each for name, each in self.opinions.items() if self.overview.is_open(name)]

    def limits(self, contract: Contract) -> tuple[int, int]:
        """The lowest and highest price that an order may have."""
        rules = self._state.rules.orders
        return self.overview.collar(contract) or (cents(rules.min_price), cents(rules.max_price))

    def price(self, opinion: Opinion, side: Side, half_spreads: float) -> Decimal | None:
        """A valid price at least that many half spreads on the passive side of fair, if any."""
        step, (low, high) = (
            cents(self._state.rules.orders.price_step),
            self.limits(opinion.contract),
        )
        distance = opinion.half_spread * half_spreads
        if side == "buy":
            price = floor(min(opinion.fair - distance, high) / step) * step
        else:
            price = ceil(max(opinion.fair + distance, low) / step) * step
        return euros(price) if low <= price <= high else None

    def quantity(self, wanted: int) -> int:
        rules = self._state.rules.orders
        return min(max(wanted, rules.min_quantity), rules.max_quantity)

    def _list_contracts(self) -> None:
        ranks: Counter[str] = Counter()
        self.opinions, temper = {}, self.temper
        for contract in sorted(self.overview.contracts(), key=lambda c: (c.first_day, c.name)):
            rank, front = ranks[contract.product], load_scenario().liquidity[contract.product]
            ranks[contract.product] += 1
            thinning = 1 + 0.4 * rank
            self.opinions[contract.name] = Opinion(
                contract,
                rank,
                interest=front.interest / (1 + rank) ** 1.5,
                spread_share=front.spread * thinning * temper.spread * self._world.kind.spread,
                quantity=max(round(front.quantity * temper.size / thinning), 1),
                usual_quantity=max(round(front.quantity / thinning), 1),
            )

    def _sense_news(self, curve: Curve) -> None:
        for news in self._world.news:
            if -_AFTER_NEWS < news.at - self._state.now <= _BEFORE_NEWS:
                for opinion in self.opinions.values():
                    contract = opinion.contract
                    span = contract.first_day, contract.last_day
                    move = abs(news.move(contract.profile, curve.today, span)) * opinion.fair
                    opinion.is_in_the_news |= move > opinion.half_spread


def _levels(curve: Curve) -> dict[Segment, float]:
    """The mean of the first twelve whole months."""
    months = slice(curve.days, curve.days + 12)
    return {"power": fmean(curve.prices["base"][months]), "gas": fmean(curve.prices["gas"][months])}
