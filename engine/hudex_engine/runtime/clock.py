"""Runs the exchange's clock: with real time, and in the operator's moves."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable
from contextlib import AbstractContextManager, suppress
from datetime import datetime, timedelta

from hudex_engine.api.commands import MoveClock, SkipToNextPhase
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.core.membership.events import RequestHandled
from hudex_engine.errors import NotConnectedError
from hudex_engine.gateway.gateway import Gateway, refusal
from hudex_engine.model.members import User
from hudex_engine.model.times import LAST_YEAR, stamp
from hudex_engine.runtime.exam_clock import ExamClock
from hudex_engine.runtime.grace import Grace
from hudex_engine.simulation.simulation import Simulation

_TICK_SECONDS = 0.25
# A computer that slept or stalled carries on where it was, instead of jumping.
_LONGEST_GAP_SECONDS = 2.0
# A long move of the clock pauses this often, so that the window stays alive.
_BURST_SECONDS = 0.05


class Clock:
    """The state is changed only inside `guard`, and `publish` stores and tells of it."""

    def __init__(
        self,
        gateway: Gateway,
        simulation: Simulation | None,
        grace: Grace,
        guard: Callable[[], AbstractContextManager[None]],
        publish: Callable[[], Awaitable[None]],
    ) -> None:
        self._gateway, self._simulation, self._grace = gateway, simulation, grace
        self._guard, self._publish = guard, publish
        self._state, self._schedule = gateway.exchange.state, gateway.exchange.schedule
        self._read_at = time.monotonic()
        self._moving = asyncio.Lock()
        self._pauses = 0
        self._exam_clock = ExamClock(gateway.exchange.ledger)

    async def keep_time(self) -> None:
        with suppress(NotConnectedError):
            while True:
                await asyncio.sleep(_TICK_SECONDS)
                with self._guard():
                    runs = self.catch_up(for_a_command=False)
                    if runs and self._simulation and self._state.speed:
                        self._simulation.act()
                await self._publish()
                while runs and (target := self._end_of_wait()):
                    with self._guard():
                        self._run_burst(target)
                    await self._publish()
                    await asyncio.sleep(0)

    def _end_of_wait(self) -> datetime | None:
        """A round of a class scenario skips the time between its days of play."""
        round_ = self._state.course.running
        is_free = self._state.speed and not self._moving.locked()
        return round_.plan.skips_to(self._state.now) if round_ and is_free else None

    def catch_up(self, *, for_a_command: bool = True) -> bool:
        """False while the clock stands after a crash."""
        before, self._read_at = self._read_at, time.monotonic()
        if self._grace.holds(for_a_command=for_a_command):
            return False
        real_seconds = min(self._read_at - before, _LONGEST_GAP_SECONDS)
        self._exam_clock.run(real_seconds)
        seconds = real_seconds * self._state.speed
        target = self._state.now + timedelta(seconds=seconds)
        if seconds and not self._moving.locked() and target.year <= LAST_YEAR:
            self._schedule.advance(target)
        return True

    def stop_moves(self) -> None:
        """Ends the move that is under way, and those that wait behind it."""
        self._pauses += 1

    async def move(self, user: User, command: MoveClock | SkipToNextPhase, number: int) -> Reply:
        # A long move can outlast its sender, whose successor numbers its own requests from 1.
        record = self._state.users.get(user.name)
        series, pauses = record and record.series, self._pauses
        async with self._moving:
            with self._guard():
                self.catch_up()
                if number and (repeated := self._gateway.repeated(user, number)):
                    return repeated
                try:
                    target = self._gateway.clock_target(user, command)
                except RefusedError as error:
                    return refusal(error)
            while self._state.now < target:
                if self._pauses != pauses and isinstance(command, MoveClock):
                    times = {"at": stamp(self._state.now), "target": stamp(target)}
                    return refusal(RefusedError("move_stopped", **times))
                with self._guard():
                    self._run_burst(target)
                    if number and record and record.series == series and self._state.now >= target:
                        self._gateway.exchange.ledger.record(RequestHandled(user.name, number))
                await self._publish()
                await asyncio.sleep(0)
        return Reply(status="ok")

    def _run_burst(self, target: datetime) -> None:
        schedule, ends_at = self._schedule, time.monotonic() + _BURST_SECONDS
        while self._state.now < target and time.monotonic() < ends_at:
            if self._simulation:
                self._simulation.step_towards(target)
            else:
                schedule.advance(min(target, schedule.next_boundary))
