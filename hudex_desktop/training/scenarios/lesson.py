"""Plays a scenario by the exchange's clock, so pausing the exchange pauses the scenario."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime, timedelta

from hudex_desktop import client as hudex
from hudex_desktop.hosting.funding import give_starting_sums
from hudex_desktop.training.drills.crowd import carry_out
from hudex_desktop.training.scenarios.ranking import Scorer, Standing
from hudex_desktop.training.scenarios.scenario import (
    Event,
    Scenario,
    Target,
    halt_of,
    resumption_of,
)
from hudex_engine.api.problems import in_words
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.wording import cause_of, sentence

_RANK_EVERY_SECONDS = 1


def check_fit(scenario: Scenario, market: hudex.Market) -> list[tuple[Target, hudex.Contract]]:
    """Each target with its contract. Raises HudexError if this exchange cannot play it now."""
    status = market.status.segments[scenario.segment]
    opens, closes = (time_of_day(each) for each in (status.opens, status.closes))
    if scenario.minutes >= (closes.hour - opens.hour) * 60 + closes.minute - opens.minute:
        raise hudex.HudexError(sentence("The scenario is longer than this exchange's trading day."))
    if scenario.needs_simulation and market.status.mood is None:
        raise hudex.HudexError(
            sentence("This scenario moves the simulated members, and this exchange has none.")
        )
    if market.status.halts:
        raise hudex.HudexError(sentence("End every halt before you start a scenario."))
    named = [halt_of(each.halt).contract for each in scenario.events if each.halt]
    missing = [name for name in named if name and name not in market.contracts]
    missing += [each.contract for each in scenario.targets if not each.listing(market)]
    if missing:
        raise hudex.HudexError(
            sentence(
                'The scenario needs "{missing}", which is not listed today.', missing=missing[0]
            )
        )
    return [(each, found) for each in scenario.targets if (found := each.listing(market))]


def fits_before_the_close(scenario: Scenario, market: hudex.Market) -> bool:
    status = market.status.segments[scenario.segment]
    ends = market.clock.now + timedelta(minutes=scenario.minutes)
    return status.phase == "open" and ends < status.next_change


class Lesson:
    """One playing of a scenario. The `onlooker` is ranked only if that member takes part."""

    begun: datetime
    ends: datetime
    targets: list[tuple[Target, hudex.Contract]]
    _scorer: Scorer

    def __init__(
        self, scenario: Scenario, operator: hudex.Client, language: str, onlooker: str = ""
    ) -> None:
        self.scenario, self.operator, self._market = scenario, operator, operator.market
        self._language, self._onlooker = language, onlooker
        self.standings: list[Standing] = []
        # Why an event did not take effect.
        self.problems: list[str] = []
        self.running = self.over = self._stopping = False
        self._due = deque(scenario.events)
        self._halted: set[str] = set()

    def stop(self) -> None:
        self._stopping = True

    async def play(self, briefing: Callable[[Lesson], Iterable[str]], farewell: str) -> None:
        """Moves to the next opening if it must. Raises HudexError if it cannot start or go on."""
        market, operator = self._market, self.operator
        try:
            await self._prepare()
            speed, mood = market.clock.speed, market.status.mood
            unsubscribe = operator.subscribe(self._scorer.hear)
            try:
                self.running = True
                for text in briefing(self):
                    await self._send(hudex.Announce(text=text))
                await self._send(hudex.SetClockSpeed(speed=self.scenario.speed))
                await self._follow_the_clock()
            finally:
                unsubscribe()
                undo: list[hudex.Command] = [hudex.SetClockSpeed(speed=speed)]
                undo += map(resumption_of, sorted(self._halted))
                if mood and mood != market.status.mood:
                    undo.append(hudex.SetMood(mood=mood))
                with suppress(hudex.NotConnectedError):
                    for command in (*undo, hudex.Announce(text=farewell)):
                        await operator.send(command)
        finally:
            self.running, self.over = False, True

    async def _prepare(self) -> None:
        scenario, market = self.scenario, self._market
        self.targets = check_fit(scenario, market)
        while not fits_before_the_close(scenario, market):
            next_phase = market.status.segments[scenario.segment].next_change
            await carry_out(self.operator, hudex.MoveClock(to=next_phase))
            self.targets = check_fit(scenario, market)
        await give_starting_sums(self.operator)
        members = (await carry_out(self.operator, hudex.DescribeMembers())).members
        self.begun = market.clock.now
        self.ends = self.begun + timedelta(minutes=scenario.minutes)
        self._scorer = Scorer(scenario, self.targets, market, members, self.ends, self._onlooker)

    async def _follow_the_clock(self) -> None:
        market = self._market
        while True:
            while self._due and self._next_moment() <= market.clock.now and not self._stopping:
                await self._perform(self._due.popleft())
            last = self._stopping or market.clock.now >= self.ends
            if await self._rank() and last:
                return
            with suppress(asyncio.TimeoutError):
                await self.operator.wait_until(
                    lambda _: market.clock.now >= self._next_moment(), _RANK_EVERY_SECONDS
                )

    def _next_moment(self) -> datetime:
        if not self._due:
            return self.ends
        return self.begun + timedelta(seconds=int(self._due[0].minute * 60))

    async def _rank(self) -> bool:
        try:
            reply = await self.operator.send(hudex.DescribeMembers())
        except hudex.NotConnectedError:
            if self.operator.next_try is None:
                raise
            return False
        self.standings = self._scorer.rank(reply.members)
        return True

    async def _perform(self, event: Event) -> None:
        text = event.text.in_language(self._language) if event.text else ""
        if event.shock:
            segment = self.scenario.segment
            await self._send(hudex.ShockPrices(percent=event.shock, headline=text, segment=segment))
        elif event.mood:
            await self._send(hudex.SetMood(mood=event.mood))
        elif event.halt:
            self._halted.add(event.halt)
            await self._send(halt_of(event.halt))
        elif event.resume:
            if await self._send(resumption_of(event.resume)):
                self._halted.discard(event.resume)
        else:
            await self._send(hudex.Announce(text=text))

    async def _send(self, command: hudex.Command) -> bool:
        """Waits out a lost connection. What may have arrived is not sent a second time."""
        await self.operator.wait_until(lambda _: True)
        try:
            reply = await self.operator.send(command)
        except hudex.NotConnectedError as error:
            if self.operator.next_try is None:
                raise
            self.problems.append(cause_of(error))
            return False
        if not reply.ok:
            self.problems.append(in_words(reply.problems))
        return reply.ok
