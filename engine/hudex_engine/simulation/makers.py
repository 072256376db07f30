"""A simulated market maker: a bid and an ask around the fair price of each contract it covers."""

from __future__ import annotations

from random import Random

from hudex_engine.api.commands import CancelOrder, FirmOrder, ModifyOrder, SubmitOrder
from hudex_engine.gateway.terminal import Terminal
from hudex_engine.model.orders import Order
from hudex_engine.model.prices import euros
from hudex_engine.model.vocabulary import SIDES, Side
from hudex_engine.simulation.outlook import Opinion, Outlook

ALGO_ID = "QUOTER"
# A quote further than this from where it belongs, in half spreads, is moved at once.
_TOLERANCE = 0.75


class Maker:
    def __init__(self, terminal: Terminal, place: int, outlook: Outlook, random: Random) -> None:
        self._terminal = terminal
        self._place = place
        self._outlook = outlook
        self._random = random
        self._width = 1 + 0.45 * place

    def act(self, requotes: int) -> None:
        """Replace missing and stale quotes, then refresh a few others to keep the screen alive."""
        covered = [each for each in self._outlook.tradable() if self._covers(each)]
        if not covered:
            return
        quotes = {(each.terms.contract, each.terms.side): each for each in self._own_orders()}
        weights = [each.interest**0.5 for each in covered]
        chosen = {
            (each.contract.name, self._random.choice(SIDES))
            for each in self._random.choices(covered, weights, k=requotes)
        }
        for opinion in sorted(covered, key=lambda each: each.rank):
            name = opinion.contract.name
            ask = quotes.get((name, "sell"))
            # The side that the price moves towards goes first, or the two would meet.
            rising = ask is not None and ask.price < opinion.fair + opinion.half_spread
            for side in reversed(SIDES) if rising else SIDES:
                order = quotes.get((name, side))
                due = (name, side) in chosen or order is None or self._is_stale(order, opinion)
                if due and not self._quote(opinion, side, order):
                    return

    def _own_orders(self) -> list[Order]:
        """After a halt or a restart, orders that no longer fit are dropped rather than firmed."""
        for order in list(self._terminal.own_orders()):
            name = order.terms.contract
            if order.state == "withheld" and self._outlook.market.is_open(name):
                stale = self._is_stale(order, self._outlook.opinions[name])
                if stale or not self._terminal.send(FirmOrder(order_id=order.id, confirm=True)).ok:
                    self._terminal.send(CancelOrder(order_id=order.id))
        return list(self._terminal.own_orders())

    def _covers(self, opinion: Opinion) -> bool:
        """All three makers quote the front; the back has only one, so the throttle is enough."""
        makers = 3 if opinion.interest >= 1 else 2 if opinion.interest >= 0.5 else 1
        return makers == 3 or (self._place + opinion.rank) % 3 < makers

    def _is_stale(self, order: Order, opinion: Opinion) -> bool:
        distance = (opinion.fair - order.price) * (1 if order.terms.side == "buy" else -1)
        step = 100 * float(self._outlook.market.rules.orders.price_step)
        slack = _TOLERANCE * opinion.half_spread
        wanted = opinion.half_spread * self._width
        too_large = order.remaining > self._outlook.quantity(opinion.quantity)
        return too_large or not wanted - slack <= distance <= wanted + slack + step

    def _quote(self, opinion: Opinion, side: Side, order: Order | None) -> bool:
        """False once the throttle is reached."""
        outlook, random = self._outlook, self._random
        price = outlook.price(opinion, side, self._width + random.uniform(-0.25, 0.25))
        most = opinion.quantity
        quantity = outlook.quantity(random.choice(range(5, most + 1, 5) or range(1, most + 1)))
        if order is None:
            reply = self._terminal.send(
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
        elif price == euros(order.price) and order.remaining <= outlook.quantity(most):
            return True
        else:
            change = ModifyOrder(order_id=order.id, price=price, quantity=quantity, confirm=True)
            reply = self._terminal.send(change)
            if not reply.ok:
                self._terminal.send(CancelOrder(order_id=order.id))
        return reply.codes != ["throttled"]
