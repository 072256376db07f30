"""Simulated members who take prices, and hedgers who also leave orders to be filled."""

from __future__ import annotations

from datetime import timedelta
from math import exp
from random import Random

from hudex_engine.api.commands import CancelOrder, SubmitOrder
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.orders import Order
from hudex_engine.model.prices import euros
from hudex_engine.model.vocabulary import SIDES, Side, opposite
from hudex_engine.simulation.members.goodwill import Goodwill
from hudex_engine.simulation.members.outlook import Opinion, Outlook

# An order that gives away this many half spreads is taken for that alone.
GENEROUS = 0.4
# How much more often a price is taken for each half spread by which it beats the makers'.
_APPETITE = 3.0
# Nobody deals further from fair than this many half spreads.
_WORST_PRICE = 2.5
_MOST_QUOTES_AT_ONCE = 3


class Taker:
    def __init__(
        self, terminal: Terminal, outlook: Outlook, goodwill: Goodwill, random: Random
    ) -> None:
        self.terminal, self._outlook = terminal, outlook
        self._goodwill, self._random = goodwill, random

    def take(self, opinions: list[Opinion]) -> None:
        """Hit or lift one best price, whoever shows it. The tighter it is, the likelier."""
        targets, weights = [], []
        for opinion in opinions:
            for side in SIDES:
                order = self._outlook.overview.best(opinion.contract.name, side)
                if order and (edge := opinion.edge(side, order.price)) > -_WORST_PRICE:
                    targets.append((opinion, order))
                    # A fair price draws attention even where little trades.
                    interest = opinion.interest if edge < -0.2 else max(opinion.interest, 3)
                    weights.append(interest * exp(_APPETITE * min(edge, 1)))
        if not targets:
            return
        opinion, order = self._random.choices(targets, weights)[0]
        wanted = self._random.choice((1, 2, 3, 5, 5, 10, 10, 25))
        quantity = min(order.shown, opinion.quantity, wanted)
        paid = opinion.push_per_mw * quantity / 2
        paid -= opinion.edge(order.terms.side, order.price) * opinion.half_spread
        if self._goodwill.grants(order.terms.member, paid * quantity * opinion.contract.hours):
            self._deal(order, quantity)

    def pick_off(self, opinion: Opinion, order: Order) -> None:
        """As much of a generous order as leaves it generous, given the push of the trade."""
        spare = (opinion.edge(order.terms.side, order.price) - GENEROUS) * opinion.half_spread
        if spare > 0:
            most = _MOST_QUOTES_AT_ONCE * opinion.quantity
            self._deal(order, min(order.remaining, most, 1 + int(spare / opinion.push_per_mw)))

    def _deal(self, order: Order, quantity: int) -> None:
        self.terminal.send(
            SubmitOrder(
                contract=order.terms.contract,
                side=opposite(order.terms.side),
                price=euros(order.price),
                quantity=self._outlook.quantity(quantity),
                type="fill_and_kill",
                confirm=True,
            )
        )


class Hedger:
    def __init__(self, terminal: Terminal, side: Side, outlook: Outlook, random: Random) -> None:
        self.terminal, self.usual_side = terminal, side
        self._outlook, self._random = outlook, random

    def hedge(self, opinions: list[Opinion]) -> None:
        """Leave an order near the market for a while. Now and then it is an iceberg."""
        outlook, random = self._outlook, self._random
        opinion = random.choices(opinions, [each.interest for each in opinions])[0]
        side = self.usual_side if random.random() < 0.8 else opposite(self.usual_side)
        price = outlook.price(opinion, side, random.uniform(0.6, 4))
        if price is None or opinion.is_in_the_news:
            return
        visible = outlook.quantity(random.randint(1, opinion.quantity))
        iceberg, now = random.random() < 0.15, outlook.overview.state.now
        close = outlook.overview.calendar(opinion.contract.segment).next_close(now)
        self.terminal.send(
            SubmitOrder(
                contract=opinion.contract.name,
                side=side,
                price=price,
                quantity=outlook.quantity(visible * 3) if iceberg else visible,
                type="iceberg" if iceberg else "firm",
                visible=visible if iceberg else None,
                validity="gtd",
                until=min(now + timedelta(minutes=random.randint(5, 45)), close),
                confirm=True,
            )
        )

    def withdraw(self) -> None:
        """It leaves no order standing that the market has overtaken."""
        for order in list(self.terminal.own_orders()):
            opinion = self._outlook.opinions[order.terms.contract]
            if order.state == "withheld" or opinion.edge(order.terms.side, order.price) > -0.25:
                self.terminal.send(CancelOrder(order_id=order.id))
