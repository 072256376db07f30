"""Runs the simulated members as the clock moves. They use the gateway like anyone else."""

from __future__ import annotations

from datetime import datetime, timedelta
from random import Random

from hudex_engine.gateway.gateway import Gateway
from hudex_engine.gateway.terminal import PublicMarket, Terminal
from hudex_engine.model.times import ONE_DAY
from hudex_engine.model.vocabulary import SEGMENTS, Side
from hudex_engine.simulation.back_office import BackOffice
from hudex_engine.simulation.makers import Maker
from hudex_engine.simulation.outlook import Outlook
from hudex_engine.simulation.scenario import load_scenario
from hudex_engine.simulation.takers import hedge, take

# A longer step does no more than this much time's work, so that jumps of the clock are quick.
_BUSIEST_SECONDS = 30
_SHORTEST_STEP = timedelta(seconds=10)
_USUAL_STEP = timedelta(minutes=3)
_HURRIED_STEP = timedelta(minutes=20)
_LONGEST_STEP = timedelta(hours=2)
_HEDGERS: dict[str, Side] = {"sim-producer": "sell", "sim-supplier": "buy"}


class Simulation:
    def __init__(self, gateway: Gateway, seed: int) -> None:
        self._market = PublicMarket(gateway)
        self._scenario = load_scenario()
        self._random = Random(f"{seed}/{self._market.now.isoformat()}")
        self._outlook = Outlook(self._market, self._scenario, seed)
        operator = Terminal(gateway, "sim-operator")
        self.back_office = BackOffice(operator, self._outlook, self._scenario, self._random)
        makers = [Terminal(gateway, f"sim-maker-{number}") for number in (1, 2, 3)]
        self._makers = [
            Maker(each, place, self._outlook, self._random) for place, each in enumerate(makers)
        ]
        self._takers = [Terminal(gateway, f"sim-trader-{number}") for number in (1, 2)]
        self._hedgers = [(Terminal(gateway, name), side) for name, side in _HEDGERS.items()]
        self._members = [*makers, *self._takers, *(terminal for terminal, _ in self._hedgers)]
        self._acted_at = self._market.now

    def next_stop(self, target: datetime, *, hurried: bool = False) -> datetime:
        """How far the clock may go towards the target before the members act again."""
        now, left = self._market.now, target - self._market.now
        # Finer as the target nears, since that is the part that will be on the screen.
        longest = _LONGEST_STEP if left > ONE_DAY else _HURRIED_STEP if hurried else _USUAL_STEP
        step = min(max(left / 4, _SHORTEST_STEP), longest)
        step = left if left < step + _SHORTEST_STEP else step
        stops = [target]
        if any(each.requests_to_answer() for each in self._members):
            stops.append(now + _SHORTEST_STEP)
        for calendar in map(self._market.calendar, SEGMENTS):
            stops.append(calendar.next_boundary(now))
            if calendar.phase(now) == "open":
                stops.append(now + step)
        return min(stops)

    def act(self) -> None:
        now, random, scenario = self._market.now, self._random, self._scenario
        seconds = min((now - self._acted_at).total_seconds(), _BUSIEST_SECONDS)
        self._acted_at = now
        self.back_office.publish_spot()
        for terminal in self._members:
            self.back_office.answer_requests(terminal)
        trading = [each for each in SEGMENTS if self._market.calendar(each).phase(now) == "open"]
        if not trading:
            return
        self._outlook.refresh()
        for segment in trading:
            self.back_office.call_brokers(segment)
        for maker in self._makers:
            maker.act(self._how_many(scenario.requotes * min(seconds, 5) / len(self._makers)))
        for _ in range(self._how_many(scenario.hedges * seconds)):
            hedge(*random.choice(self._hedgers), self._outlook, random)
        for _ in range(self._how_many(scenario.takes * seconds)):
            take(random.choice(self._takers), self._outlook, random)
        if seconds >= _SHORTEST_STEP.seconds:
            # The next step may be far off, so what was taken is replaced now.
            for maker in self._makers:
                maker.act(0)

    def _how_many(self, expected: float) -> int:
        return int(expected * self._outlook.temper.activity + self._random.random())
