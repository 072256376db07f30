"""The other members in a drill. They act only when told, so every attempt meets the same book."""

from __future__ import annotations

import asyncio
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from itertools import cycle, islice
from typing import Any

from hudex_desktop import client as hudex
from hudex_engine.api.problems import in_words
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.resources import read_toml

CENT = Decimal("0.01")


async def carry_out(client: hudex.Client, command: hudex.Command) -> hudex.Reply:
    """For a command that sets the scene, which must not be refused."""
    reply = await client.send(command)
    if not reply.ok:
        raise hudex.HudexError(in_words(reply.problems))
    return reply


async def place(
    client: hudex.Client,
    contract: str,
    side: hudex.Side,
    quantity: int,
    price: Decimal,
    **terms: Any,
) -> hudex.Order:
    command = hudex.SubmitOrder(
        contract=contract, side=side, quantity=quantity, price=price, confirm=True, **terms
    )
    order = (await carry_out(client, command)).order
    assert order is not None
    return order


async def let_pass(operator: hudex.Client, **duration: float) -> None:
    await carry_out(operator, hudex.MoveClock(to=operator.market.clock.now + timedelta(**duration)))


async def churn(
    trader: hudex.Client, operator: hudex.Client, order: hudex.Order, changes: int
) -> None:
    """Moves an order to and fro, as a restless algorithm would, within the throttle."""
    prices = cycle((order.price - CENT, order.price))
    while changes > 0:
        burst = min(changes, trader.market.throttle.limit // 2 or 1)
        await let_pass(operator, seconds=1)
        moves = (
            hudex.ModifyOrder(order_id=order.id, price=price, confirm=True)
            for price in islice(prices, burst)
        )
        await asyncio.gather(*(carry_out(trader, each) for each in moves))
        changes -= burst


def changes_to_reach(actions: int, otr: hudex.Otr, rules: Rulebook) -> int:
    """How many updates bring today's counted actions up to this number, and not past it."""
    return (actions - otr.weighted_actions) // rules.otr.update_weight


class Crowd:
    """One member only buys and the other only sells, so that neither meets its own orders."""

    def __init__(self, operator: hudex.Client, buyer: hudex.Client, seller: hudex.Client) -> None:
        self._operator = operator
        self._members: dict[hudex.Side, hudex.Client] = {"buy": buyer, "sell": seller}
        self._figures = read_toml("drills/market.toml")

    async def order(
        self, contract: str, side: hudex.Side, quantity: int, price: Decimal, **terms: Any
    ) -> hudex.Order:
        return await place(self._members[side], contract, side, quantity, price, **terms)

    async def deal(self, contract: str, side: hudex.Side, quantity: int, price: Decimal) -> None:
        await self.order(contract, side, quantity, price, type="fill_and_kill")

    async def publish_prices(self) -> None:
        contracts = self._operator.market.contracts.values()
        prices = {each.name: self._fair_price(each) for each in contracts}
        await carry_out(self._operator, hudex.SetSettlementPrices(prices=prices))

    async def quote(self, deep: str = "", book: str = "usual", move: Decimal = Decimal(0)) -> None:
        """Replaces their orders: the named `book` in the contract `deep`, one level elsewhere."""
        for side, member in self._members.items():
            await carry_out(member, hudex.CancelAllOrders())
            await asyncio.gather(*self._orders(side, deep, book, move))

    def _orders(self, side: hudex.Side, deep: str, book: str, move: Decimal) -> Iterable[Any]:
        for contract in list(self._operator.market.contracts.values()):
            if contract.phase == "open":
                middle = contract.settlement or self._fair_price(contract)
                middle += move if contract.segment == "power" else 0
                levels = self._figures["books"][book if contract.name == deep else "plain"][side]
                for quantity, distance in levels:
                    yield self.order(contract.name, side, quantity, middle + distance)

    def _fair_price(self, contract: hudex.Contract) -> Decimal:
        by_month, last = self._figures["prices"][contract.profile], contract.last_day
        days = [last - timedelta(n) for n in range((last - contract.first_day).days + 1)]
        return (Decimal(sum(by_month[day.month - 1] for day in days)) / len(days)).quantize(CENT)
