"""Simulated members who take prices, and hedgers who also leave orders to be filled."""

from __future__ import annotations

from datetime import timedelta
from math import exp
from random import Random

from hudex_engine.api.commands import SubmitOrder
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.prices import euros
from hudex_engine.model.vocabulary import SIDES, Side, opposite
from hudex_engine.simulation.outlook import Opinion, Outlook

# How much more often a price is taken for each half spread by which it beats the makers'.
_APPETITE = 3.0
# Nobody deals further from fair than this many half spreads.
_WORST_PRICE = 2.5


def take(terminal: Terminal, outlook: Outlook, random: Random) -> None:
    """Hit or lift one best price, whoever shows it. The tighter it is, the likelier."""
    targets, weights = [], []
    for opinion in outlook.tradable():
        for side in SIDES:
            price = outlook.market.best_price(opinion.contract.name, side)
            if price is None:
                continue
            edge = (price - opinion.fair) / opinion.half_spread * (1 if side == "buy" else -1)
            if edge > -_WORST_PRICE:
                targets.append((opinion, side, price))
                # A tight price draws attention even where little trades.
                interest = opinion.interest if edge < -0.2 else max(opinion.interest, 3)
                weights.append(interest * exp(_APPETITE * min(edge, 1)))
    if not targets:
        return
    opinion, side, price = random.choices(targets, weights)[0]
    shown = outlook.market.first_quantity(opinion.contract.name, side)
    quantity = min(shown, random.choice((1, 2, 3, 5, 5, 10, 10, 25)))
    terminal.send(
        SubmitOrder(
            contract=opinion.contract.name,
            side=opposite(side),
            price=euros(price),
            quantity=outlook.quantity(quantity),
            type="fill_and_kill",
            confirm=True,
        )
    )


def hedge(terminal: Terminal, usual_side: Side, outlook: Outlook, random: Random) -> None:
    """Leave an order near the market for a while; now and then an iceberg, or a sweep."""
    opinions: list[Opinion] = outlook.tradable()
    if not opinions:
        return
    opinion = random.choices(opinions, [each.interest for each in opinions])[0]
    side = usual_side if random.random() < 0.8 else opposite(usual_side)
    half_spreads = -1.6 if random.random() < 0.1 else random.uniform(0.6, 4)
    visible = outlook.quantity(random.randint(1, opinion.quantity))
    iceberg = random.random() < 0.15
    terminal.send(
        SubmitOrder(
            contract=opinion.contract.name,
            side=side,
            price=outlook.price(opinion, side, half_spreads),
            quantity=outlook.quantity(visible * 3) if iceberg else visible,
            type="iceberg" if iceberg else "firm",
            visible=visible if iceberg else None,
            validity="gtd",
            until=min(
                outlook.market.now + timedelta(minutes=random.randint(5, 45)),
                outlook.market.calendar(opinion.contract.segment).next_close(outlook.market.now),
            ),
            confirm=True,
        )
    )
