"""Runs the simulated members as the clock moves. They use the gateway like anyone else."""

from __future__ import annotations

from datetime import datetime, timedelta
from random import Random

from hudex_engine.api.commands import Command
from hudex_engine.api.replies import Reply
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.gateway.queries import QUERIES
from hudex_engine.gateway.terminal import Overview, Terminal
from hudex_engine.model.members import User
from hudex_engine.model.orders import Order
from hudex_engine.model.times import ONE_DAY
from hudex_engine.model.vocabulary import SEGMENTS, SIDES
from hudex_engine.simulation.members.back_office import BackOffice
from hudex_engine.simulation.members.goodwill import Goodwill
from hudex_engine.simulation.members.makers import Maker, quote
from hudex_engine.simulation.members.outlook import Opinion, Outlook
from hudex_engine.simulation.members.paperwork import Paperwork
from hudex_engine.simulation.members.supervision import Supervision
from hudex_engine.simulation.members.takers import GENEROUS, Hedger, Taker
from hudex_engine.simulation.robots.players import Robots
from hudex_engine.simulation.scenario import load_scenario
from hudex_engine.simulation.world.world import World

# A longer step does no more than this much time's work, so that jumps of the clock are quick.
_BUSIEST_SECONDS = 30
_SHORTEST_STEP = timedelta(seconds=10)
_USUAL_STEP = timedelta(minutes=15)
_LONGEST_STEP = timedelta(hours=3)
# Settlement needs quotes that have stood for some minutes, so all are renewed before the close.
_LAST_LOOK = timedelta(minutes=4)
# On the way to a target, the members attend to only this many contracts at a step.
_ATTENDED = 5
# A quick contract's price moves by about this share in a second, and by the root of longer times.
_MOVE_A_SECOND = 0.0003
_LAY_OFF_SECONDS = 600


class Simulation:
    def __init__(self, gateway: Gateway, seed: int, first_seen: datetime | None = None) -> None:
        """An exchange that starts from given prices is on them at `first_seen`."""
        self._gateway = gateway
        self._overview = overview = Overview(gateway)
        self._state, self._schedule = overview.state, gateway.exchange.schedule
        self._random = random = Random(f"{seed}/{self._state.now.isoformat()}")
        operator = Terminal(gateway, "sim-operator")
        self.world = world = World(overview, operator, seed, first_seen or self._state.now)
        self.outlook = outlook = Outlook(overview, world)
        goodwill = Goodwill(overview)
        self._supervision = Supervision(operator, outlook)
        self.back_office = BackOffice(operator, outlook, goodwill, random)
        self._makers = [
            Maker(Terminal(gateway, f"sim-maker-{place + 1}"), place, outlook, random)
            for place in range(3)
        ]
        self._takers = [
            Taker(Terminal(gateway, f"sim-trader-{number}"), outlook, goodwill, random)
            for number in (1, 2)
        ]
        self._hedgers = [
            Hedger(Terminal(gateway, "sim-producer"), "sell", outlook, random),
            Hedger(Terminal(gateway, "sim-supplier"), "buy", outlook, random),
        ]
        members: list[Maker | Taker | Hedger] = [*self._makers, *self._takers, *self._hedgers]
        self._terminals = [each.terminal for each in members]
        self._robots = Robots(gateway.exchange.ledger, self.handle)
        self._paperwork = Paperwork(operator, self._terminals, outlook)
        self._acted_at = self._all_quoted_at = self._state.now
        # Whether some quotes are left from an earlier step.
        self._is_hurrying = False
        outlook.refresh()

    def step_towards(self, target: datetime) -> None:
        """Moves the clock on as far as the members can be left alone, and lets them act."""
        self._schedule.advance(self._next_stop(target))
        now, dues = self._state.now, (self._state.risk.next_due, self._state.course.next_due)
        must_look = now - self._all_quoted_at >= _LONGEST_STEP or now in self._last_looks()
        # The technical account is about to trade, or a round to note prices: none may be stale.
        must_look |= any(each and each - now <= _LAST_LOOK for each in dues)
        self.act(hurrying=now < target and not must_look)

    def act(self, *, hurrying: bool = False) -> None:
        now, random, scenario = self._state.now, self._random, load_scenario()
        passed, self._acted_at = (now - self._acted_at).total_seconds(), now
        seconds = min(passed, _BUSIEST_SECONDS)
        self.outlook.refresh()
        for terminal in self._terminals:
            self.back_office.answer_requests(terminal)
        self._paperwork.act()
        if not (opinions := self.outlook.tradable()):
            return
        self._supervision.review(opinions)
        for segment in SEGMENTS:
            if self._state.phases[segment] == "open":
                self.back_office.call_brokers(segment)
        for maker in self._makers:
            for _ in range(self._how_many(min(passed / _LAY_OFF_SECONDS, 5))):
                self.back_office.lay_off(maker.terminal)
        if hurrying:
            opinions = self._attended(opinions)
        else:
            self._all_quoted_at = now
        self._is_hurrying = hurrying
        requotes = 0 if hurrying else scenario.requotes * min(seconds, 5) / len(self._makers)
        self._quote(opinions, requotes)
        for opinion, order in self._outsiders_orders(opinions):
            random.choice(self._takers).pick_off(opinion, order)
        self._robots.act()
        for _ in range(self._how_many(scenario.hedges * seconds)):
            random.choice(self._hedgers).hedge(opinions)
        for _ in range(self._how_many(scenario.takes * seconds)):
            random.choice(self._takers).take(opinions)
        if self.outlook.is_behind():
            self.outlook.refresh()
        elif hurrying or seconds < _SHORTEST_STEP.seconds:
            return
        # The next step may be far off, so what was taken is replaced now.
        self._quote(opinions)

    def handle(self, user: User, command: Command, number: int = 0) -> Reply:
        """A user's command. The makers are quicker than any user, so no stale quote can be hit."""
        if type(command) in QUERIES:
            return self._gateway.handle(user, command, number)
        if self._is_hurrying or self._state.world.directions:
            self._move_quotes()
        reply = self._gateway.handle(user, command, number)
        if self.outlook.is_behind():
            self._move_quotes()
        return reply

    def _move_quotes(self) -> None:
        """They add none until the clock moves."""
        self.outlook.refresh()
        self._quote(self.outlook.tradable(), refill=False)
        self._is_hurrying = False

    def _quote(self, opinions: list[Opinion], requotes: float = 0, *, refill: bool = True) -> None:
        for hedger in self._hedgers:
            hedger.withdraw()
        counts = [self._how_many(requotes) for _ in self._makers]
        quote(self._makers, opinions, counts, refill=refill)

    def _attended(self, opinions: list[Opinion]) -> list[Opinion]:
        """A few busy contracts, and all in which an outsider has an order."""
        chosen = self._random.choices(opinions, [each.interest for each in opinions], k=_ATTENDED)
        chosen += (opinion for opinion, _ in self._outsiders_orders(opinions))
        return list({each.contract.name: each for each in chosen}.values())

    def _outsiders_orders(self, opinions: list[Opinion]) -> list[tuple[Opinion, Order]]:
        """Their best on each side."""
        best, entered = self._overview.best_of_outsiders, self._overview.contracts_of_outsiders()
        opinions = [each for each in opinions if each.contract.name in entered]
        found = ((each, best(each.contract.name, side)) for each in opinions for side in SIDES)
        return [(opinion, order) for opinion, order in found if order]

    def _next_stop(self, target: datetime) -> datetime:
        now, left = self._state.now, target - self._state.now
        # Finer as the target nears, since that is the part that will be on the screen.
        step = min(left / 10, _LONGEST_STEP if left > ONE_DAY else _USUAL_STEP)
        for opinion, order in self._outsiders_orders(self.outlook.tradable()):
            # The price must not get to an order and away again between two steps.
            gap = (GENEROUS - opinion.edge(order.terms.side, order.price)) * opinion.half_spread
            share = min(max(gap, 0) / max(opinion.fair, 1), 1)
            wait = timedelta(seconds=max((share / _MOVE_A_SECOND) ** 2, _BUSIEST_SECONDS))
            step = min(step, wait)
        step = max(step, _SHORTEST_STEP)
        stops = [
            target,
            *self._last_looks(),
            self._supervision.next_decision,
            self._paperwork.next_decision,
            self._state.risk.next_due,
            self._state.course.next_due,
        ]
        if any(each.requests_to_answer() for each in self._terminals):
            stops.append(now + _SHORTEST_STEP)
        for calendar in map(self._overview.calendar, SEGMENTS):
            stops.append(calendar.next_boundary(now))
            if calendar.phase(now) == "open" and left >= step + _SHORTEST_STEP:
                stops.append(now + step)
        return min(each for each in stops if each and each > now)

    def _last_looks(self) -> list[datetime]:
        open_ = (each for each in SEGMENTS if self._state.phases[each] == "open")
        return [
            self._overview.calendar(each).closing(self._state.day) - _LAST_LOOK for each in open_
        ]

    def _how_many(self, expected: float) -> int:
        return int(expected * self.outlook.temper.activity + self._random.random())
