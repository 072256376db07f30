"""The market behind a generated question, as commands that any fresh exchange can follow."""

from __future__ import annotations

from collections.abc import Collection
from datetime import date, datetime, timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

from hudex_desktop.client import Client, LocalExchange
from hudex_desktop.training.exam.question import Text
from hudex_engine.api import commands
from hudex_engine.api.replies import Reply
from hudex_engine.model.contracts import Catalogue, Contract
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.vocabulary import Side
from hudex_engine.runtime.bootstrap import bootstrap
from hudex_engine.runtime.host import Host
from hudex_engine.runtime.morning import mid_morning

LEARNER, OTHER, OPERATOR = "alfa1", "beta1", "operator"
_FIRST_DAY, _DAYS = date(2021, 1, 4), 3 * 365


class UnsuitableError(Exception):
    """These numbers make no fair question under this rulebook."""


class Situation(NamedTuple):
    rules: Rulebook
    at: datetime
    steps: tuple[tuple[str, commands.Command], ...]
    contract: str
    # What to do or look at on the screen, and the panel to look in.
    caption: Text
    panel: str

    async def open(self) -> tuple[LocalExchange, dict[str, Client]]:
        """Its users stay logged in, because a logout would withhold their orders."""
        exchange = LocalExchange(Host(*bootstrap(self.rules, self.at, None, 0), None))
        try:
            clients = {user: await exchange.connect(user) for user in (LEARNER, OTHER, OPERATOR)}
            for user, command in self.steps:
                await clients[user].send(command)
        except BaseException:
            await exchange.close()
            raise
        return exchange, clients


def some_morning(rules: Rulebook, chance: Random) -> datetime:
    return mid_morning(rules, _FIRST_DAY + timedelta(days=chance.randrange(_DAYS)))


def some_contract(
    rules: Rulebook, chance: Random, at: datetime, periods: Collection[str]
) -> Contract:
    """One of the first few of a product, which is not about to expire."""
    by_product: dict[str, list[Contract]] = {}
    for each in Catalogue(rules).listed_at(at):
        if each.period in periods and each.expires_at > at + timedelta(days=7):
            by_product.setdefault(each.product, []).append(each)
    if not by_product:
        raise UnsuitableError
    return chance.choice(chance.choice(list(by_product.values()))[:4])


class Rehearsal:
    """Builds a situation on a private exchange, and asks that exchange what happens."""

    def __init__(self, rules: Rulebook, chance: Random, at: datetime, contract: Contract) -> None:
        self.rules, self.chance, self.contract, self._start = rules, chance, contract, at
        self._gateway = bootstrap(rules, at, None, 0)[0]
        self._users = {name: self._gateway.log_in(name) for name in (LEARNER, OTHER, OPERATOR)}
        self._steps: list[tuple[str, commands.Command]] = []
        self.state = self._gateway.exchange.state
        self.catalogue = self._gateway.exchange.ledger.catalogue
        self.terms = rules.products[contract.product]
        self.band = rules.segment(contract.segment)
        # A gap between prices that is easy to reckon with, and a usual price to start from.
        self.tick = self.on_step(Decimal("0.10" if contract.segment == "power" else "0.05"))
        share = Decimal(chance.randint(35, 70)) / 100
        usual = self.band.sane_low + (self.band.sane_high - self.band.sane_low) * share
        self.price = self.on_step(Decimal(round(usual)))

    @classmethod
    def of(cls, rules: Rulebook, chance: Random, *periods: str) -> Rehearsal:
        at = some_morning(rules, chance)
        return cls(rules, chance, at, some_contract(rules, chance, at, periods))

    def on_step(self, price: Decimal) -> Decimal:
        step = self.rules.orders.price_step
        return euros(max(round(price / step), 1) * cents(step))

    def lots(self, least: int = 1, most: int = 9) -> int:
        return self.chance.randint(least, most) * self.rules.orders.min_quantity

    def side(self) -> Side:
        return "buy" if self.chance.random() < 0.5 else "sell"

    def ask(self, command: commands.Command, user: str = LEARNER) -> Reply:
        """Not a step of the situation: a query, or what the learner is to try on the screen."""
        reply = self._gateway.handle(self._users[user], command)
        if reply.codes == ["throttled"]:
            self.move_to(self.state.now + timedelta(seconds=1))
            return self.ask(command, user)
        return reply

    def do(self, user: str, command: commands.Command) -> Reply:
        reply = self.ask(command, user)
        if not reply.ok:
            raise UnsuitableError(reply.message)
        self._steps.append((user, command))
        return reply

    def enter(self, user: str, side: Side, quantity: int, price: Decimal, name: str = "") -> int:
        order = commands.SubmitOrder(
            contract=name or self.contract.name,
            side=side,
            price=price,
            quantity=quantity,
            confirm=True,
        )
        entered = self.do(user, order).order
        assert entered
        return entered.id

    def trade(self, net: int, price: Decimal, name: str = "") -> None:
        """The learner buys, or with a negative quantity sells."""
        self.enter(OTHER, "sell" if net > 0 else "buy", abs(net), price, name)
        self.enter(LEARNER, "buy" if net > 0 else "sell", abs(net), price, name)

    def publish(self, price: Decimal) -> None:
        self.do(OPERATOR, commands.SetSettlementPrices(prices={self.contract.name: price}))

    def move_to(self, instant: datetime) -> None:
        self._gateway.exchange.schedule.advance(instant)
        self._steps.append((OPERATOR, commands.MoveClock(to=instant)))

    def situation(self, caption: Text, panel: str) -> Situation:
        steps = tuple(self._steps)
        return Situation(self.rules, self._start, steps, self.contract.name, caption, panel)
