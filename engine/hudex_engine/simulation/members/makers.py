"""A simulated market maker: a bid and an ask around the fair price of each contract it covers."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta
from random import Random
from typing import NamedTuple

from hudex_engine.api.commands import CancelOrder, ModifyOrder, SubmitOrder
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.orders import Order
from hudex_engine.model.prices import euros
from hudex_engine.model.vocabulary import SIDES, Side
from hudex_engine.simulation.members.outlook import Opinion, Outlook

ALGO_ID = "QUOTER"
# It holds at most this many of its usual quotes in a contract, long or short.
LIMIT_IN_QUOTES = 6

# Distances are in half spreads from the fair price. No quote stands nearer than _NEAREST.
_TOLERANCE, _NEAREST, _LEAN, _IN_THE_NEWS = 0.6, 0.25, 1.5, 3
# For each quote's worth that was swept lately: how much wider it returns, and how much later.
_WIDER, _LATER, _WORST_SWEEP = 0.3, timedelta(seconds=8), 8


class Move(NamedTuple):
    # Quotes that have become too generous go first, or another maker's new one would meet them.
    can_wait: bool
    maker: Maker
    opinion: Opinion
    side: Side
    order: Order | None
    # None to withdraw the quote.
    distance: float | None


class Maker:
    def __init__(self, terminal: Terminal, place: int, outlook: Outlook, random: Random) -> None:
        self.terminal = terminal
        self._place = place
        self._outlook = outlook
        self._random = random
        self._state = outlook.overview.state

    def moves(self, opinions: list[Opinion], requotes: int, *, refill: bool) -> Iterator[Move]:
        """Stale quotes, missing ones if it refills, and a few more to keep the screen alive."""
        covered = [each for each in opinions if self._covers(each)]
        quotes = {(each.terms.contract, each.terms.side): each for each in self._own_orders()}
        chosen = set()
        if covered and requotes:
            picked = self._random.choices(covered, [e.interest**0.5 for e in covered], k=requotes)
            chosen = {(each.contract.name, self._random.choice(SIDES)) for each in picked}
        for opinion in covered:
            name = opinion.contract.name
            position = self.terminal.position(name)
            for side in SIDES:
                order, wanted = quotes.get((name, side)), self._distance(opinion, side, position)
                if order is None:
                    if refill and wanted and self._has_recovered(opinion, side):
                        yield Move(True, self, opinion, side, None, wanted)
                    continue
                distance = -opinion.edge(side, order.price)
                too_large = order.remaining > self._most(opinion, side, position)
                if wanted is None or too_large or distance < max(wanted - _TOLERANCE, _NEAREST):
                    yield Move(False, self, opinion, side, order, wanted)
                elif (
                    distance > wanted + _TOLERANCE + 1 / opinion.half_spread
                    or (name, side) in chosen
                ):
                    yield Move(True, self, opinion, side, order, wanted)

    def make(self, move: Move) -> None:
        opinion, side, order, send = move.opinion, move.side, move.order, self.terminal.send
        if order and order.state != "firm":
            return
        price = None
        if move.distance and self.terminal.may_send():
            jitter = self._random.uniform(-0.2, 0.2)
            price = self._outlook.price(opinion, side, move.distance + jitter)
        if price is None:
            if order and not move.can_wait:
                send(CancelOrder(order_id=order.id))
            return
        most = self._most(opinion, side, self.terminal.position(opinion.contract.name))
        quantity = self._outlook.quantity(
            self._random.choice(range(5, most + 1, 5) or range(1, max(most, 1) + 1))
        )
        if order is None:
            send(
                SubmitOrder(
                    contract=opinion.contract.name,
                    side=side,
                    price=price,
                    quantity=quantity,
                    algo_id=ALGO_ID,
                    liquidity_provision=True,
                    confirm=True,
                )
            )
        elif price != euros(order.price) or order.remaining > most:
            change = ModifyOrder(order_id=order.id, price=price, quantity=quantity, confirm=True)
            if not send(change).ok:
                send(CancelOrder(order_id=order.id))

    def _own_orders(self) -> list[Order]:
        """After a halt it quotes afresh."""
        for order in list(self.terminal.own_orders()):
            if order.state == "withheld" and self._outlook.overview.is_open(order.terms.contract):
                self.terminal.send(CancelOrder(order_id=order.id))
        return list(self.terminal.own_orders())

    def _covers(self, opinion: Opinion) -> bool:
        """All three makers quote the front; the back has only one, so the throttle is enough."""
        makers = 3 if opinion.interest >= 1 else 2 if opinion.interest >= 0.5 else 1
        return makers == 3 or (self._place + opinion.rank) % 3 < makers

    def _distance(self, opinion: Opinion, side: Side, position: int) -> float | None:
        """Further on the side that would add to its position, and nearer on the other."""
        if self._most(opinion, side, position) < self._state.rules.orders.min_quantity:
            return None
        distance = 1 + 0.45 * self._place + _WIDER * self._sweep(opinion, side)
        if opinion.is_in_the_news:
            # One maker stays, so that there is still a price.
            if (self._place + opinion.rank) % 3:
                return None
            distance *= _IN_THE_NEWS
        held = position if side == "buy" else -position
        return max(distance + _LEAN * held / (LIMIT_IN_QUOTES * opinion.usual_quantity), 0.5)

    def _most(self, opinion: Opinion, side: Side, position: int) -> int:
        limit = LIMIT_IN_QUOTES * self._outlook.quantity(opinion.usual_quantity)
        room = limit - (position if side == "buy" else -position)
        return min(self._outlook.quantity(opinion.quantity), room)

    def _sweep(self, opinion: Opinion, side: Side) -> float:
        swept = self._outlook.footprint.swept.get((opinion.contract.name, side))
        return min(swept.left(self._state.now) / opinion.quantity, _WORST_SWEEP) if swept else 0

    def _has_recovered(self, opinion: Opinion, side: Side) -> bool:
        swept = self._outlook.footprint.swept.get((opinion.contract.name, side))
        wait = _LATER * (self._sweep(opinion, side) - 1) * (1 + self._place / 2)
        return swept is None or self._state.now >= swept.added_at + wait


def quote(
    makers: list[Maker], opinions: list[Opinion], requotes: list[int], *, refill: bool
) -> None:
    moves = [
        move
        for maker, count in zip(makers, requotes)
        for move in maker.moves(opinions, count, refill=refill)
    ]
    for move in sorted(moves, key=lambda each: (each.can_wait, each.opinion.rank)):
        move.maker.make(move)
