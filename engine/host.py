"""Runs an exchange on an asyncio loop: its clock, its simulated members and its journal."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, NamedTuple, TypeVar

from engine.errors import HudexError, JournalError, LoginError, NotConnectedError
from engine.gateway.feed import Updates, Watcher
from engine.gateway.gateway import Gateway, Outgoing, refusal
from engine.gateway.views import Reply
from engine.model import commands
from engine.model.events import RequestHandled
from engine.model.members import User
from engine.model.problems import RefusedError
from engine.model.times import LAST_YEAR
from engine.receipts import Receipts
from engine.simulation.simulation import Simulation
from engine.store.journal import Journal, MemoryJournal
from engine.store.snapshots import Snapshots

_log = logging.getLogger(__name__)

_TICK_SECONDS = 0.25
# A computer that slept or stalled carries on where it was, instead of jumping.
_LONGEST_GAP_SECONDS = 2.0
# After a crash, the market waits this long for the users who were logged in.
_GRACE_SECONDS = 2.0
# A long move of the clock pauses this often, so that the window stays alive.
_BURST_SECONDS = 0.05
# Each commit visits every listener, so a crowd is served sooner by fewer and larger commits.
_GAP_SECONDS_A_LISTENER, _SHORTEST_GAP_SECONDS = 0.00005, 0.001
# The other services only read.
_SERVED_ONCE = (commands.SetPassword, commands.BackUp, commands.UploadPositionReport)

_T = TypeVar("_T")


class Listener(NamedTuple):
    receive: Callable[[Updates], None]
    lose: Callable[[str], None]


class _Guard(NamedTuple):
    """An unexpected error may have left the state half changed, so none of it is stored."""

    fail: Callable[[Exception], str]

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, Exception) and not isinstance(error, LoginError):
            raise NotConnectedError(self.fail(error)) from error


class Host:
    """Nobody hears of an event, by reply or by update, before the journal has it."""

    def __init__(
        self, gateway: Gateway, simulation: Simulation | None, journal: Journal | None
    ) -> None:
        self.gateway, self._simulation, self._journal = gateway, simulation, journal
        self.path = journal.path if journal and not isinstance(journal, MemoryJournal) else None
        # Commands that need more than the core has, such as files. They raise RefusedError.
        self.services: dict[type, Callable[[Watcher, Any], Awaitable[Reply]]] = {}
        self._receipts: dict[str, Receipts] = {}
        self._state = gateway.exchange.state
        self._listeners: dict[Watcher, Listener] = {}
        self._stopped: str | None = None
        self._stop_on_error = _Guard(self._fail)
        self._closing: asyncio.Future[None] | None = None
        self._disk = ThreadPoolExecutor(1, "journal")
        # Those who wait for the next commit. Each is told why it failed, or None.
        self._next_group: list[asyncio.Future[str | None]] = []
        self._writer: asyncio.Future[None] | None = None
        self._snapshots = journal and Snapshots(journal, self._disk, self._fail)
        self._wants_last_snapshot = False
        self._clock_read_at = time.monotonic()
        self._grace_ends_at = self._clock_read_at + _GRACE_SECONDS
        self._recovering = bool(gateway.absent_users())
        self._clock_lock = asyncio.Lock()
        self._ticker = asyncio.ensure_future(self._keep_time())

    async def connect(
        self, name: str, cancel_on_disconnect: bool, listener: Listener, series: str = ""
    ) -> Watcher:
        with self._guard():
            user = self.gateway.log_in(
                name, cancel_on_disconnect=cancel_on_disconnect, series=series
            )
        return await self.admit(user, listener)

    async def admit(self, user: User, listener: Listener) -> Watcher:
        """The listener has the whole picture when this returns."""
        with self._guard():
            watcher = self.gateway.watch(user)
            self._listeners[watcher] = listener
        try:
            await self.publish()
        except asyncio.CancelledError:
            await self.disconnect(watcher)
            raise
        return watcher

    async def disconnect(self, watcher: Watcher) -> None:
        if watcher in self._listeners and not self._closing:
            del self._listeners[watcher]
            with self._guard():
                self.gateway.leave(watcher)
            await self.publish()

    async def send(self, watcher: Watcher, command: commands.Command, number: int = 0) -> Reply:
        if watcher not in self._listeners:
            raise NotConnectedError(self._stopped or "You have logged out.")
        if type(command) is commands.MoveClock or type(command) is commands.SkipToNextPhase:
            reply = await self._move_clock(watcher.user, command, number)
        elif type(command) in self.services:
            reply = await self._serve(watcher, command, number)
        else:
            with self._guard():
                self._catch_up()
                reply = self.gateway.handle(watcher.user, command, number)
                if type(command) in (commands.SaveUser, commands.SanctionMember):
                    self._drop_deregistered()
        await self.publish()
        return reply

    async def act(self, user: User, command: commands.Command) -> Reply:
        """For a service, on behalf of a user who need not be logged in to trade."""
        with self._guard():
            self._catch_up()
            reply = self.gateway.handle(user, command)
        await self.publish()
        return reply

    def stand_still(self) -> None:
        """For a tool that only reads: the clock and the simulated members do not run."""
        self._ticker.cancel()

    async def with_journal(self, work: Callable[[Journal], _T]) -> _T:
        """On the journal's thread, so keep it short: commits wait. Raises JournalError."""
        if self._journal is None:
            raise JournalError("An exchange that is kept in memory has no journal.")
        await self.publish()
        return await asyncio.get_event_loop().run_in_executor(self._disk, work, self._journal)

    async def close(self) -> None:
        """Logs everyone out, stores that, and releases the file."""
        self._closing = self._closing or asyncio.ensure_future(self._shut_down())
        # Under Wine a thread's signal to the loop can get lost, and the clock wakes it no longer.
        while not self._closing.done():
            await asyncio.wait([self._closing], timeout=_TICK_SECONDS)
        self._closing.result()

    async def _shut_down(self) -> None:
        self._ticker.cancel()
        await asyncio.wait([self._ticker])
        if self._stopped is None:
            for watcher in self._listeners:
                self.gateway.leave(watcher)
            self._wants_last_snapshot = True
            with suppress(NotConnectedError):
                await self.publish()
        self._stop("The exchange is closed.")
        if self._writer:
            await self._writer
        if self._journal and self._snapshots:
            await self._snapshots.close()
            self._journal.close()
        self._disk.shutdown()

    def _guard(self) -> _Guard:
        if self._stopped is not None or self._closing:
            raise NotConnectedError(self._stopped or "The exchange is closing.")
        return self._stop_on_error

    def _fail(self, error: Exception) -> str:
        if isinstance(error, JournalError):
            return self._stop(f"The exchange has stopped. {error}")
        _log.error("The exchange stopped.", exc_info=error)
        cause = error if isinstance(error, HudexError) else repr(error)
        return self._stop(
            f"The exchange stopped itself after an internal error ({cause}). Everything that was"
            " confirmed is safe. Open the exchange again to carry on."
        )

    def _stop(self, reason: str) -> str:
        self._stopped = self._stopped or reason
        while self._listeners:
            self._listeners.popitem()[1].lose(self._stopped)
        return self._stopped

    def _drop_deregistered(self) -> None:
        for watcher in list(self._listeners):
            if not self.gateway.current(watcher.user).registered:
                self.gateway.leave(watcher)
                self._listeners.pop(watcher).lose(f"{watcher.user.name} is deregistered.")

    async def _keep_time(self) -> None:
        with suppress(NotConnectedError):
            while True:
                await asyncio.sleep(_TICK_SECONDS)
                waiting = self._recovering and time.monotonic() < self._grace_ends_at
                if waiting and self.gateway.absent_users():
                    self._clock_read_at = time.monotonic()
                    continue
                with self._guard():
                    self._catch_up()
                    if self._simulation and self._state.speed:
                        self._simulation.act()
                await self.publish()

    def _catch_up(self) -> None:
        if self._recovering:
            self._recovering = False
            for name in self.gateway.absent_users():
                self.gateway.log_out(name)
        before, self._clock_read_at = self._clock_read_at, time.monotonic()
        seconds = min(self._clock_read_at - before, _LONGEST_GAP_SECONDS) * self._state.speed
        target = self._state.now + timedelta(seconds=seconds)
        if seconds and not self._clock_lock.locked() and target.year <= LAST_YEAR:
            self.gateway.exchange.schedule.advance(target)

    async def _serve(self, watcher: Watcher, command: commands.Command, number: int) -> Reply:
        def carry_out() -> Awaitable[Reply]:
            return _served(self.services[type(command)](watcher, command))

        if not number or type(command) not in _SERVED_ONCE:
            return await carry_out()
        name = watcher.user.name
        series, known = self._state.users[name].series, self._receipts.get(name)
        if known is None or known.series != series:
            known = self._receipts[name] = Receipts(series)
        return await known.once(number, carry_out)

    async def _move_clock(
        self, user: User, command: commands.MoveClock | commands.SkipToNextPhase, number: int
    ) -> Reply:
        # A long move can outlast its sender, whose successor numbers its own requests from 1.
        record = self._state.users.get(user.name)
        series = record and record.series
        async with self._clock_lock:
            with self._guard():
                self._catch_up()
                if number and (repeated := self.gateway.repeated(user, number)):
                    return repeated
                try:
                    target = self.gateway.clock_target(user, command)
                except RefusedError as error:
                    return refusal(error)
            while self._state.now < target:
                with self._guard():
                    self._run_burst(target)
                    if number and record and record.series == series and self._state.now >= target:
                        self.gateway.exchange.ledger.record(RequestHandled(user.name, number))
                await self.publish()
                await asyncio.sleep(0)
        return Reply(status="ok")

    def _run_burst(self, target: datetime) -> None:
        schedule, ends_at = self.gateway.exchange.schedule, time.monotonic() + _BURST_SECONDS
        while self._state.now < target and time.monotonic() < ends_at:
            if self._simulation:
                schedule.advance(self._simulation.next_stop(target))
                self._simulation.act()
            else:
                schedule.advance(min(target, schedule.next_boundary))

    async def publish(self) -> None:
        """Returns when all that has happened so far is stored and delivered."""
        stored = asyncio.get_event_loop().create_future()
        self._next_group.append(stored)
        if self._writer is None or self._writer.done():
            self._writer = asyncio.ensure_future(self._write_groups())
        failure = await stored
        if failure is not None:
            raise NotConnectedError(failure)

    async def _write_groups(self) -> None:
        """What arrives during one commit shares the next."""
        while self._next_group:
            group, self._next_group = self._next_group, []
            failure = self._stopped
            next_at = time.monotonic() + len(self._listeners) * _GAP_SECONDS_A_LISTENER
            if failure is None:
                try:
                    await self._write(self.gateway.collect())
                except Exception as error:
                    failure = self._fail(error)
            for stored in group:
                if not stored.cancelled():
                    stored.set_result(failure)
            if len(group) > 1 and (gap := next_at - time.monotonic()) > _SHORTEST_GAP_SECONDS:
                await asyncio.sleep(gap)

    async def _write(self, outgoing: Outgoing) -> None:
        if self._journal and self._snapshots:
            is_due = self._snapshots.is_due(len(outgoing.events)) or self._wants_last_snapshot
            snapshot = self._snapshots.take(self._state) if is_due else None
            if outgoing.events or snapshot:
                group = await asyncio.get_event_loop().run_in_executor(
                    self._disk, self._journal.append, outgoing.events, self._state.now
                )
                if snapshot:
                    self._snapshots.store_soon(snapshot, group)
        for watcher, updates in outgoing.deliveries:
            if listener := self._listeners.get(watcher):
                listener.receive(updates)


async def _served(service: Awaitable[Reply]) -> Reply:
    try:
        return await service
    except RefusedError as error:
        return refusal(error)
    except NotConnectedError:
        raise
    except HudexError as error:
        return refusal(RefusedError("unavailable", cause=error))
