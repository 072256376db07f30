"""The other members in a drill. They act only when told, and their dice decide everything."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Iterator
from datetime import timedelta
from decimal import ROUND_CEILING, Decimal
from random import Random
from typing import Any

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.crowd import carry_out, place
from hudex_engine.resources import read_toml

# The reference of the orders that follow the market, unlike those that a script has placed.
_QUOTE = "quote"
_OTHERS_MOVED = 8


class OtherMembers:
    """One member only buys and the other only sells, so that neither meets its own orders."""

    def __init__(
        self,
        operator: hudex.Client,
        members: dict[hudex.Side, hudex.Client],
        dice: Random,
        *,
        moving: bool,
    ) -> None:
        self._operator, self._market, self._members = operator, operator.market, members
        self._figures = figures = read_toml("drills/market.toml")
        self._dice = Random(dice.getrandbits(32))
        self.unit = self.on_step(figures["unit"])
        self._most_units = figures["sway"] if moving else 0
        # How far the quotes can get from where they began, either way.
        self.sway = self.unit * self._most_units
        self._level = Decimal(dice.randint(*figures["level"])) / 100
        self._seed = dice.getrandbits(32)
        self._deep: dict[str, str] = {}
        self._swayed: dict[str, int] = {}
        self._move = Decimal(0)

    def on_step(self, price: Decimal) -> Decimal:
        """The lowest price from this one on that an order can have."""
        step = self._market.status.price_step
        return (price / step).to_integral_value(ROUND_CEILING) * step

    def resting_price(self, contract: str, side: hudex.Side) -> Decimal:
        """Their quotes never cross it. In a still market it is better than all of theirs."""
        distance = self.unit + self.sway
        return self._settled(contract) + (-distance if side == "buy" else distance)

    async def order(
        self, contract: str, side: hudex.Side, quantity: int, price: Decimal, **terms: Any
    ) -> hudex.Order:
        return await place(self._members[side], contract, side, quantity, price, **terms)

    async def take(self, contract: str, side: hudex.Side, quantity: int, price: Decimal) -> None:
        await self.order(contract, side, quantity, price, type="fill_and_kill")

    async def come_to(self, order: hudex.Order, quantity: int) -> None:
        """Brings the market to an order at its resting price, and trades there."""
        is_bid = order.side == "buy"
        if self.sway:
            await self._requote({order.contract: self._most_units * (-1 if is_bid else 1)})
        await self.take(order.contract, "sell" if is_bid else "buy", quantity, order.price)

    async def publish_prices(self) -> None:
        prices = {name: self._fair_price(each) for name, each in self._market.contracts.items()}
        await carry_out(self._operator, hudex.SetSettlementPrices(prices=prices))

    async def quote(self, *deep: str, book: str = "usual", move: Decimal = Decimal(0)) -> None:
        """Replaces their orders: the named `book` in the `deep` contracts, one level elsewhere.

        Power is quoted `move` away from its settlement prices.
        """
        self._deep, self._swayed, self._move = dict.fromkeys(deep, book), {}, move
        for member in self._members.values():
            await carry_out(member, hudex.CancelAllOrders())
        await asyncio.gather(*(each for name in self._open() for each in self._quotes(name)))

    async def stir(self) -> None:
        """One move of a moving market: in the deep contracts, and in a few others."""
        listed, most = self._open(), self._most_units
        others = self._dice.sample(listed, min(len(listed), _OTHERS_MOVED))
        moves = {}
        for name in listed:
            if name in self._deep or name in others:
                steps = (self._swayed.get(name, 0) + each for each in (-2, -1, 1, 2))
                moves[name] = self._dice.choice([each for each in steps if abs(each) <= most])
        await self._requote(moves)

    async def _requote(self, swayed: dict[str, int]) -> None:
        """All in one commit, so that the learner never meets an empty book."""
        self._swayed.update(swayed)
        # It is refused, and does no harm, where their quotes have all been taken.
        cancellations = (
            member.send(hudex.CancelOrders(contract=name, ref=_QUOTE))
            for member in self._members.values()
            for name in swayed
        )
        quotes = (each for name in swayed for each in self._quotes(name))
        await asyncio.gather(*cancellations, *quotes)

    def _open(self) -> list[str]:
        return sorted(name for name, each in self._market.contracts.items() if each.phase == "open")

    def _quotes(self, name: str) -> Iterator[Awaitable[hudex.Order]]:
        middle = self._settled(name) + self.unit * self._swayed.get(name, 0)
        middle += self._move if self._market.contracts[name].segment == "power" else 0
        # A contract keeps its sizes wherever its prices go, because tasks are made to fit them.
        sizes = Random(f"{self._seed} {name}")
        for side in self._members:
            for least, most, units in self._figures["books"][self._deep.get(name, "plain")][side]:
                quantity = sizes.randint(least, most)
                yield self.order(name, side, quantity, middle + self.unit * units, ref=_QUOTE)

    def _settled(self, name: str) -> Decimal:
        contract = self._market.contracts[name]
        return self.on_step(contract.settlement or self._fair_price(contract))

    def _fair_price(self, contract: hudex.Contract) -> Decimal:
        band = self._market.status.segments[contract.segment]
        level = band.sane_low + (band.sane_high - band.sane_low) * self._level
        by_month, last = self._figures["months"][contract.profile], contract.last_day
        days = [last - timedelta(n) for n in range((last - contract.first_day).days + 1)]
        fall, year = self._figures["yearly_fall"], self._market.clock.now.year
        percents = (by_month[day.month - 1] - fall * (day.year - year) for day in days)
        return self.on_step(level * sum(percents) / len(days) / 100)
