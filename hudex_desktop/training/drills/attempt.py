"""One go at a drill: its exchange, the step in hand, and the learner's acts as they come."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.catalogue import Drill, Step
from hudex_desktop.training.drills.crowd import Crowd, carry_out, place
from hudex_desktop.training.drills.line import Act, overhear
from hudex_desktop.training.drills.phrases import Fact, Facts
from hudex_engine.imports.rulebook_file import load_rulebook

EDITION = "2021"


class MistakeError(Exception):
    """Ends the attempt. `key` names the explanation in the drill's texts."""

    def __init__(self, key: str, **facts: Fact) -> None:
        super().__init__(key)
        self.key, self.facts = key, facts


class Attempt:
    """A script sets the scene, calls `ask` for each step, and raises MistakeError to fail it."""

    trader: hudex.Client
    operator: hudex.Client
    crowd: Crowd

    def __init__(
        self, drill: Drill, exchange: hudex.LocalExchange, rules: str | Path = EDITION
    ) -> None:
        self.drill, self.exchange, self.rules = drill, exchange, load_rulebook(rules)
        self.contract = "BL Aug-21"
        self.facts: Facts = {}
        self.steps_begun = 0
        # When the attempt fails if nothing has happened, and with which mistake.
        self.deadline: tuple[datetime, str] | None = None
        # Awaited whenever a step begins, so that the screen can show it.
        self.show: Callable[[], Awaitable[None]] | None = None
        # None is a press of the step's button.
        self._acts: deque[Act | None] = deque()
        self._stirred = asyncio.Event()

    @classmethod
    async def create(cls, drill: Drill, rules: str | Path = EDITION) -> Attempt:
        """The caller closes its `exchange`."""
        return cls(drill, await hudex.LocalExchange.create(rules=rules, at=drill.starts), rules)

    @property
    def step(self) -> Step:
        return self.drill.steps[self.steps_begun - 1]

    @property
    def market(self) -> hudex.Market:
        return self.trader.market

    @property
    def listing(self) -> hudex.Contract:
        return self.market.contracts[self.contract]

    @property
    def settlement(self) -> Decimal:
        assert self.listing.settlement is not None
        return self.listing.settlement

    def press(self) -> None:
        self._hear(None)

    async def gather_members(self) -> None:
        connect = self.exchange.connect
        self.operator = await connect("operator")
        self.crowd = Crowd(self.operator, await connect("gamma1"), await connect("beta1"))
        await self.log_in()
        await self.crowd.publish_prices()

    async def log_in(self) -> None:
        self.trader = await self.exchange.connect(self.drill.trader)
        overhear(self.trader, self._hear)
        self.trader.subscribe(lambda updates: self._stirred.set())

    async def own(
        self, side: hudex.Side, quantity: int, price: Decimal, **terms: Any
    ) -> hudex.Order:
        """An order that the learner already has when the drill begins."""
        return await place(self.trader, self.contract, side, quantity, price, **terms)

    def now(self, order: hudex.Order) -> hudex.Order:
        return self.market.orders[order.id]

    async def ask(self, **facts: Fact) -> None:
        """Begin the next step."""
        self.facts.update(facts, contract=self.contract)
        if not self.steps_begun:
            self._acts.clear()
            await carry_out(self.operator, hudex.SetClockSpeed(speed=self.drill.speed))
        self._acts = deque(filter(None, self._acts))
        self.steps_begun += 1
        if self.show:
            await self.show()

    async def next_act(self) -> Act | None:
        """Whatever the exchange answered. None if the learner pressed the step's button."""
        closing = self.market.status.segments["power"].next_change
        while not self._acts:
            limit, mistake = self.deadline or (closing, "closed")
            if self.market.clock.now > limit:
                raise MistakeError(mistake)
            self._stirred.clear()
            await self._stirred.wait()
        return self._acts.popleft()

    async def accepted(self) -> Act:
        """A refusal or a warning changes nothing, so it fails nobody."""
        while True:
            act = await self.next_act()
            if act and act.reply.ok:
                return act

    async def pressed(self, *, free: bool = False) -> None:
        """Waits for the button. Unless `free`, the learner is to change nothing meanwhile."""
        while act := await self.next_act():
            if act.reply.ok and not free:
                raise MistakeError("unasked")

    def _hear(self, act: Act | None) -> None:
        self._acts.append(act)
        self._stirred.set()
