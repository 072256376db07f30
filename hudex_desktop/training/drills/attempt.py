"""One go at a drill: its exchange, the step in hand, and the learner's acts as they come."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from random import Random
from typing import Any

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.catalogue import Drill, Form, Step
from hudex_desktop.training.drills.crowd import carry_out, place
from hudex_desktop.training.drills.line import Act, overhear
from hudex_desktop.training.drills.members import OtherMembers
from hudex_desktop.training.drills.phrases import Fact, Facts
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.times import local_day
from hudex_engine.resources import EDITIONS
from hudex_engine.runtime.bootstrap import bootstrap
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.morning import mid_morning

# Between two moves of a moving market, as the learner feels them.
MOVE_SECONDS = 5
_USUAL_PRODUCTS = "base_month", "peak_month", "base_quarter", "peak_quarter", "base_year"
_NEAREST = 3
# A chosen contract is still listed after a long weekend.
_LEAST_LIFE = timedelta(days=7)


class MistakeError(Exception):
    """Ends the attempt. `key` names the explanation in the drill's texts, if there is one."""

    def __init__(self, key: str = "", /, **facts: Fact) -> None:
        super().__init__(key)
        self.key, self.facts = key, facts


class UnfitRulesError(Exception):
    """A user's own rulebook lacks something that the drill needs."""


class Attempt:
    """A script sets the scene, calls `ask` for each step, and raises MistakeError to fail it.

    The caller closes its `exchange`.
    """

    trader: hudex.Client
    operator: hudex.Client
    others: OtherMembers

    def __init__(self, form: Form, rules: Rulebook, seed: int) -> None:
        self.form, self.rules, self.dice = form, rules, Random(seed)
        self.drill, self.guided = form
        start = _start(form.drill, rules, self.dice)
        self.exchange = hudex.LocalExchange(Host(*bootstrap(rules, start, None, 0), None))
        self.contract = ""
        self.facts: Facts = {}
        self.steps_begun = 0
        # The accepted act that is being marked.
        self.act: Act | None = None
        # When the attempt fails if nothing has happened, and with which mistake.
        self.deadline: tuple[datetime, str] | None = None
        # Awaited whenever a step begins, so that the screen can show it.
        self.show: Callable[[], Awaitable[None]] | None = None
        self._speed = self.drill.speed if self.guided else max(self.drill.speed, 1)
        self._moved_at = start
        # None is a press of the step's button.
        self._acts: deque[Act | None] = deque()
        self._stirred = asyncio.Event()

    @property
    def step(self) -> Step:
        return self.form.steps[self.steps_begun - 1]

    @property
    def market(self) -> hudex.Market:
        return self.trader.market

    @property
    def today(self) -> date:
        return local_day(self.operator.market.clock.now)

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
        self.operator.subscribe(lambda updates: self._stirred.set())
        self.others = OtherMembers(
            self.operator,
            {"buy": await connect("gamma1"), "sell": await connect("beta1")},
            self.dice,
            moving=not self.guided,
        )
        await self.log_in()
        await self.others.publish_prices()
        self.contract = self.pick(self.listed(*_USUAL_PRODUCTS)).name

    async def log_in(self) -> None:
        self.trader = await self.exchange.connect(self.drill.trader)
        overhear(self.trader, self._hear)

    def listed(self, *products: str) -> list[hudex.Contract]:
        """The nearest few of each product, in order of delivery, but none that expires soon."""
        contracts = sorted(self.market.contracts.values(), key=lambda each: each.first_day)
        lasting = [each for each in contracts if each.last_trading_day - self.today > _LEAST_LIFE]
        by_product = ([each for each in lasting if each.product == key] for key in products)
        return [each for found in by_product for each in found[:_NEAREST]]

    def pick(self, contracts: list[hudex.Contract]) -> hudex.Contract:
        if not contracts:
            raise UnfitRulesError
        return self.dice.choice(contracts)

    def resting_price(self, side: hudex.Side) -> Decimal:
        return self.others.resting_price(self.contract, side)

    async def own(
        self, side: hudex.Side, quantity: int, price: Decimal, **terms: Any
    ) -> hudex.Order:
        """An order that the learner already has when the drill begins."""
        return await place(self.trader, self.contract, side, quantity, price, **terms)

    async def own_trade(self, contract: str, net: int, price: Decimal | None = None) -> None:
        """One that the learner has already made, by default at the settlement price."""
        price = price or self.market.contracts[contract].settlement
        assert price is not None
        await self.others.order(contract, "sell" if net > 0 else "buy", abs(net), price)
        await place(self.trader, contract, "buy" if net > 0 else "sell", abs(net), price)

    def now(self, order: hudex.Order) -> hudex.Order:
        return self.market.orders[order.id]

    async def move_to(self, instant: datetime) -> None:
        if instant > self.operator.market.clock.now:
            await carry_out(self.operator, hudex.MoveClock(to=instant))

    async def next_morning(self) -> None:
        await self.move_to(mid_morning(self.rules, self.today + timedelta(1)))

    async def ask(self, **facts: Fact) -> None:
        """Begin the next step."""
        self.facts.update(facts, contract=self.contract)
        if not self.steps_begun:
            self._acts.clear()
            await carry_out(self.operator, hudex.SetClockSpeed(speed=self._speed))
        self._acts = deque(filter(None, self._acts))
        self._moved_at = self.operator.market.clock.now
        self.steps_begun += 1
        if self.show:
            await self.show()

    async def next_act(self) -> Act | None:
        """Whatever the exchange answered. None if the learner pressed the step's button."""
        self.act, market = None, self.operator.market
        limit, mistake = self.deadline or (market.status.segments["power"].next_change, "closed")
        while not self._acts:
            self._stirred.clear()
            now = market.clock.now
            if now > limit:
                raise MistakeError(mistake)
            if self.guided or (now - self._moved_at).total_seconds() < MOVE_SECONDS * self._speed:
                await self._stirred.wait()
                continue
            self._moved_at = now
            await self.others.stir()
            if self.step.is_watched:
                self.press()
        act = self._acts.popleft()
        self.act = act if act and act.reply.ok else None
        return act

    async def accepted(self) -> Act:
        """A refusal or a warning changes nothing, so it fails nobody."""
        while True:
            await self.next_act()
            if self.act:
                return self.act

    async def pressed(self) -> None:
        """Waits for the button. Until then the learner may do anything."""
        while await self.next_act():
            pass

    async def watched(self, **facts: Fact) -> None:
        """A whole step, in which the learner is to change nothing."""
        await self.ask(**facts)
        while await self.next_act():
            if self.act:
                raise MistakeError

    def _hear(self, act: Act | None) -> None:
        self._acts.append(act)
        self._stirred.set()


async def rules_in_use(own: hudex.Client | None) -> Rulebook:
    """Those of the user's own exchange, or without one the latest edition."""
    with suppress(hudex.NotConnectedError):
        if own and (rules := (await own.send(hudex.DescribeRules())).rules):
            return rules
    return load_rulebook(EDITIONS[0])


def _start(drill: Drill, rules: Rulebook, dice: Random) -> datetime:
    """A morning in the edition's own year."""
    year = int(rules.name if rules.name in EDITIONS else EDITIONS[0])
    start = mid_morning(rules, date(year, 1, 1) + timedelta(dice.randrange(330)))
    listed = Catalogue(rules).listed_at(start)
    expiries = [each.last_trading_day for each in listed if each.product == drill.at_expiry_of]
    return mid_morning(rules, min(expiries)) if expiries else start
