"""A real exchange behind its gateway, driven without an event loop."""

import asyncio
import subprocess
import sys
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path

import msgspec
import pytest

from hudex_engine.api import commands
from hudex_engine.imports.rulebook_file import load_rulebook
from hudex_engine.model.prices import euros
from hudex_engine.model.times import local, local_day, to_utc
from hudex_engine.runtime.bootstrap import bootstrap
from hudex_engine.runtime.markets import find_market

CHECKOUT = Path(__file__).resolve().parent.parent
MONDAY = "2021-07-19T09:00"
AUG = "BL Aug-21"


def at(text):
    return to_utc(datetime.fromisoformat(text))


def shared(name):
    path = CHECKOUT.parent / "shared" / name
    if not path.exists():
        if (CHECKOUT.parent / "shared" / "rules.md").exists():
            pytest.fail(f"the reference folder beside the checkout has no {name}")
        pytest.skip("the reference folder is not beside the checkout")
    return path


def hudex(*arguments, **options):
    command = [sys.executable, "-m", "hudex_desktop", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, cwd=CHECKOUT, timeout=400, **options)


async def until(condition):
    async def poll():
        while not condition():
            await asyncio.sleep(0.01)

    await asyncio.wait_for(poll(), 60)


def order(side, quantity, price, contract=AUG, **fields):
    return commands.SubmitOrder(
        contract=contract, side=side, price=Decimal(price), quantity=quantity, **fields
    )


def encoded(state):
    # Twice, since old msgspec omits an empty tuple only if it is the very same as the default.
    return msgspec.json.encode(msgspec.json.decode(msgspec.json.encode(state), type=type(state)))


class Floor:
    def __init__(self, start=MONDAY, rules="2021", seed=None, market="ordinary"):
        rulebook = rules if isinstance(rules, msgspec.Struct) else load_rulebook(rules)
        chosen = find_market(market).starting(local_day(at(start)))
        self.gateway, self.simulation = bootstrap(rulebook, at(start), seed, 0, market=chosen)
        self.exchange = self.gateway.exchange
        self.ledger, self.state = self.exchange.ledger, self.exchange.state

    def send(self, user, command):
        if not self.state.users[user].logged_in:
            self.gateway.log_in(user)
        return (self.simulation or self.gateway).handle(self.state.users[user].user, command)

    def do(self, user, command):
        reply = self.send(user, command)
        assert reply.ok, reply.message
        return reply

    def operate(self, command):
        return self.do("operator", command)

    def enter(self, user, *terms, **fields):
        return self.do(user, order(*terms, **{"confirm": True, **fields})).order.id

    def codes(self, user, *terms, **fields):
        return self.send(user, order(*terms, **fields)).codes

    def trade(self, quantity, price, contract=AUG, buyer="alfa1", seller="beta1", **fields):
        """The seller rests and the buyer lifts. Returns the trade's number."""
        self.enter(seller, "sell", quantity, price, contract)
        self.enter(buyer, "buy", quantity, price, contract, **fields)
        return self.state.last_trade

    def set_prices(self, prices):
        exact = {name: Decimal(price) for name, price in prices.items()}
        self.operate(commands.SetSettlementPrices(prices=exact))

    def move_to(self, text):
        target = at(text)
        while self.simulation and self.state.now < target:
            self.simulation.step_towards(target)
        self.exchange.schedule.advance(target)

    def run(self, seconds, tick=1):
        """As a running clock does, which shows the simulated members every tick."""
        for _ in range(round(seconds / tick)):
            self.exchange.schedule.advance(self.state.now + timedelta(seconds=tick))
            self.simulation.act()

    def touch(self, contract=AUG):
        """The best bid and ask, in cents."""
        book = self.ledger.index.books[contract]
        return book.bids.best_price(), book.asks.best_price()

    def middle(self, contract=AUG):
        return sum(self.touch(contract)) / 2

    def front(self, product, rank=0):
        listed = (each.contract for each in self.state.listings.values())
        return sorted((c for c in listed if c.product == product), key=lambda c: c.first_day)[rank]

    def queue(self, side, contract=AUG):
        orders = self.ledger.index.books[contract].side(side)
        return [(each.id, str(euros(each.price)), each.shown) for each in orders]

    def order_state(self, order_id):
        ended = (each for member in self.state.members.values() for each in member.ended_orders)
        return next(
            each for each in (*self.state.orders.values(), *ended) if each.id == order_id
        ).state

    def net(self, member, contract=AUG):
        return self.state.members[member].portfolio.net(contract)

    def price(self, contract=AUG):
        found = self.state.settlement_prices.get(contract)
        return None if found is None else str(euros(found))

    def why(self, contract=AUG):
        (found,) = self.do("alfa1", commands.ExplainSettlement(contract=contract)).explanations
        return found

    def clearing(self, user="alfa1"):
        return self.do(user, commands.DescribeClearing()).clearing

    def holdings(self, member="ALFA"):
        portfolio = self.state.members[member].portfolio
        return {name: portfolio.net(name) for name in portfolio.by_contract}

    def load_spot(self, first, days, price):
        """`price` is a text, or a function of the hour's local time."""
        start, end = at(first), at(str(date.fromisoformat(first) + timedelta(days=days)))
        hours = [
            start + timedelta(hours=each) for each in range((end - start) // timedelta(hours=1))
        ]
        power = {each: Decimal(price(local(each)) if callable(price) else price) for each in hours}
        self.operate(commands.SetSpotPrices(power=power))

    def notices(self, kind):
        return [each.sent for each in self.state.notices if each.sent.kind == kind]
