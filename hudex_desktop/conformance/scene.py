"""One case's market: set up on a clean book, played by the other members, and put back."""

from __future__ import annotations

import asyncio
import random
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, Decimal
from typing import Any

from hudex_desktop import client as hudex
from hudex_desktop.conformance.bench import MEMBER, Bench, Line
from hudex_desktop.conformance.run import Remark, Step
from hudex_desktop.conformance.steps import FailedError, Pace, Steps
from hudex_desktop.conformance.tap import TESTER
from hudex_engine.deadline import within
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.transports.fix.connection import Connection as FixConnection

_PROFILES = {"power": "base", "gas": "gas"}
_TIME_LEFT = timedelta(hours=2)
_RECONNECT_SECONDS = 5
# Longer than FIX gathers market data for.
_LOSS_SECONDS = 0.2
_SMALL_MOVE, _LARGEST_ORDER = Decimal("0.015"), 40
_STATES = "firm,withheld,filled,cancelled,expired"


class Scene(Steps):
    contract: str
    rules: Rulebook
    reference: Decimal
    # How many price steps make a small move: fewer where the rulebook's step is coarse.
    room: int
    _shift: int

    def __init__(
        self,
        bench: Bench,
        traits: set[str],
        segment: hudex.Segment,
        pace: Pace,
        announce: Callable[[Remark], Awaitable[Step]],
        *,
        by_hand: bool,
    ) -> None:
        super().__init__(bench.tap, pace, announce)
        self.bench, self.traits, self.segment, self.by_hand = bench, traits, segment, by_hand
        self._thresholds: dict[str, Decimal | None] = {}
        # The figures differ each time, so that no answer can be learnt.
        self.chance = random.Random()

    @property
    def market(self) -> hudex.Market:
        """The operator's, which holds the truth about everyone."""
        return self.bench.operator.market

    @property
    def terms(self) -> hudex.Contract:
        return self.market.contracts[self.contract]

    async def set_up(self) -> None:
        await self.pass_time(timedelta(seconds=2))
        status = self.market.status.segments[self.segment]
        if status.next_change - self.market.clock.now < _TIME_LEFT:
            await self.move_to(status.next_change)
        await self.next_opening()
        await self.bench.admit(self.traits)
        rules = (await self.operate(hudex.DescribeRules())).rules
        assert rules is not None
        self.rules, self.reference = rules, self.on_step((status.sane_low + status.sane_high) / 2)
        # The second month, since the front one may expire during the case.
        await self.turn_to("month", 1)
        self.room = max(
            2, min(20, int(self.reference * _SMALL_MOVE / self.market.status.price_step))
        )
        self._shift = self.chance.randint(-self.room, self.room)
        if self.market.status.min_quantity > 1:
            await self.change_threshold("orders.min_quantity", 1)
        if self.market.status.max_quantity < _LARGEST_ORDER:
            await self.change_threshold("orders.max_quantity", _LARGEST_ORDER)

    async def turn_to(self, period: str, place: int) -> None:
        """Plays in this product's contract from now on. 0 is the front one."""
        product = f"{_PROFILES[self.segment]}_{period}"
        listed = [each for each in self.market.contracts.values() if each.product == product]
        if not listed:
            raise FailedError("seen_no_scene", cause=product)
        self.contract = sorted(listed, key=lambda each: each.first_day)[: place + 1][-1].name
        await self.operate(hudex.SetSettlementPrices(prices={self.contract: self.reference}))

    async def clear_away(self) -> None:
        bench = self.bench
        bench.tap.disarm()
        if (line := bench.connection) and line.outbox.silent:
            # Answers were lost too, and only a new connection brings them.
            line.cut()
            await line.session.ended.wait()
            with suppress(asyncio.TimeoutError):
                await within(_RECONNECT_SECONDS, bench.tap.logged_on.wait())
        await bench.as_colleague(hudex.SetTraderLimits(trader=TESTER, limits=hudex.TraderLimits()))
        for send in (bench.as_colleague, bench.rival.send, bench.bystander.send):
            await send(hudex.CancelAllOrders())
        for key, value in self._thresholds.items():
            await self.operate(hudex.SetThreshold(key=key, value=value))
        await self.operate(hudex.SetClockSpeed(speed=1))
        for halt in self.market.status.halts:
            await self.resume(halt.contract)

    async def connection(self) -> Line:
        while self.bench.connection is None:
            await self.patiently(self.tap.logged_on.wait())
        return self.bench.connection

    @asynccontextmanager
    async def losing(self, fault: str) -> AsyncIterator[None]:
        """What the exchange sends meanwhile is lost, and its next message shows the gap."""
        line = await self.connection()
        line.outbox.silent = True
        yield
        if isinstance(line, FixConnection):
            await asyncio.sleep(_LOSS_SECONDS)
            await self.operate(hudex.Ping())
            line.account.send("0")
        line.flush()
        line.outbox.silent = False
        self.tap.note("fault", fault)

    def price(self, steps: int = 0) -> Decimal:
        return self.reference + (self._shift + steps) * self.market.status.price_step

    def on_step(self, price: Decimal) -> Decimal:
        step = self.market.status.price_step
        return ((price / step).to_integral(ROUND_CEILING) * step).quantize(Decimal("0.01"))

    def above_reference(self, percent: Decimal) -> Decimal:
        return self.on_step(self.reference * (100 + percent) / 100)

    def some(self, least: int = 2, most: int = 9) -> int:
        return self.chance.randint(least, most)

    def order(
        self, side: hudex.Side, quantity: int, price: Decimal, **fields: Any
    ) -> hudex.SubmitOrder:
        return hudex.SubmitOrder(
            contract=self.contract, side=side, quantity=quantity, price=price, **fields
        )

    async def enter(
        self, side: hudex.Side, quantity: int, price: Decimal, **fields: Any
    ) -> hudex.Order:
        """Has the member enter an order."""
        return order_in(await self.have(self.order(side, quantity, price, **fields), **fields))

    async def bid(self, **fields: Any) -> hudex.Order:
        return await self.enter("buy", self.some(), self.price(), **fields)

    async def rival(self, side: hudex.Side, quantity: int, price: Decimal) -> hudex.Reply:
        return _set(await self.bench.rival.send(self.order(side, quantity, price, confirm=True)))

    async def bystander(self, side: hudex.Side, quantity: int, price: Decimal) -> None:
        _set(await self.bench.bystander.send(self.order(side, quantity, price, confirm=True)))

    async def operate(self, command: hudex.Command) -> hudex.Reply:
        return _set(await self.bench.operator.send(command))

    async def change_threshold(self, key: str, value: int) -> None:
        known = (await self.operate(hudex.DescribeThresholds())).thresholds
        self._thresholds.setdefault(key, known[key])
        await self.operate(hudex.SetThreshold(key=key, value=Decimal(value)))

    async def resume(self, contract: str | None) -> None:
        """A suspension's notice period is skipped."""
        await self.operate(hudex.ResumeTrading(contract=contract))
        for halt in self.market.status.halts:
            if halt.ends_at:
                await self.move_to(halt.ends_at)

    async def move_to(self, instant: datetime) -> None:
        # The clock runs, and may have got there by itself.
        await self.bench.operator.send(hudex.MoveClock(to=instant))

    async def pass_time(self, length: timedelta) -> None:
        await self.move_to(self.market.clock.now + length)

    async def next_opening(self) -> None:
        while (status := self.market.status.segments[self.segment]).phase != "open":
            await self.move_to(status.next_change)

    def now_is(self, order: hudex.Order) -> hudex.Order:
        return self.market.orders[order.id]

    def own_orders(self) -> list[hudex.Order]:
        return [each for each in self.market.orders.values() if each.member == MEMBER and each.live]

    async def ask_state(self, order: hudex.Order) -> None:
        await self.ask("state", self.now_is(order).state, order_id=order.id, choices=_STATES)

    async def ask_remaining(self, order: hudex.Order) -> None:
        await self.ask("remaining", self.now_is(order).remaining, order_id=order.id)

    async def ask_position(self, contract: str = "") -> None:
        name = contract or self.contract
        held = (
            each for each in self.market.positions if (each.member, each.contract) == (MEMBER, name)
        )
        await self.ask("position", sum(each.net for each in held), contract=name)

    async def ask_best_bid(self) -> None:
        await self.ask("best_bid", self.market.bids(self.contract)[0].price, contract=self.contract)

    async def ask_live_orders(self) -> None:
        await self.ask("live_orders", len(self.own_orders()))


def order_in(reply: hudex.Reply) -> hudex.Order:
    assert reply.order is not None
    return reply.order


def _set(reply: hudex.Reply) -> hudex.Reply:
    """A rulebook of the member's own may not allow a scene."""
    if not reply.ok:
        raise FailedError("seen_no_scene", cause=reply.message)
    return reply
