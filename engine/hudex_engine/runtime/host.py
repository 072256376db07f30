"""Runs an exchange on an asyncio loop: takes its users and their commands, and stops it safely."""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, NamedTuple

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError, notice_text
from hudex_engine.api.replies import Reply
from hudex_engine.errors import HudexError, JournalError, LoginError, NotConnectedError
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import Gateway, refusal
from hudex_engine.gateway.queries import QUERIES
from hudex_engine.model.members import User
from hudex_engine.runtime.clock import Clock
from hudex_engine.runtime.commits import GroupCommit, Listener
from hudex_engine.runtime.grace import Grace
from hudex_engine.runtime.receipts import Receipts
from hudex_engine.simulation.simulation import Simulation
from hudex_engine.store.inspection import inspect_gently
from hudex_engine.store.journal import Journal, MemoryJournal
from hudex_engine.wording import sentence

__all__ = ("Host", "Listener")

_log = logging.getLogger(__name__)

_CLOSING_POLL_SECONDS = 0.25
# The other services only read.
_SERVED_ONCE = (commands.SetPassword, commands.BackUp, commands.UploadPositionReport)
_MAY_BAR = (
    commands.SaveUser,
    commands.SanctionMember,
    commands.OpenProcedure,
    commands.AnswerProcedure,
)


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
        self.services: dict[type, Callable[[Subscription, Any], Awaitable[Reply]]] = {}
        self._receipts: dict[str, Receipts] = {}
        self._state = gateway.exchange.state
        self._listeners: dict[Subscription, Listener] = {}
        self._stopped: str | None = None
        self._stop_on_error = _Guard(self._fail)
        self._closing: asyncio.Future[None] | None = None
        self.commits = GroupCommit(gateway, journal, self._listeners, self._fail)
        # Returns when all that has happened so far is stored and delivered.
        self.publish = self.commits.publish
        self.grace = Grace(gateway)
        self._clock = Clock(gateway, simulation, self.grace, self._guard, self._after_tick)
        self._ticker = asyncio.ensure_future(self._clock.keep_time())
        self._chores = [self._ticker]

    async def connect(
        self, name: str, cancel_on_disconnect: bool, listener: Listener, series: str = ""
    ) -> Subscription:
        with self._guard():
            user = self.gateway.log_in(
                name, cancel_on_disconnect=cancel_on_disconnect, series=series
            )
        return await self.admit(user, listener)

    async def admit(self, user: User, listener: Listener) -> Subscription:
        """The listener has the whole snapshot when this returns."""
        with self._guard():
            subscription = self.gateway.subscribe(user)
            self._listeners[subscription] = listener
            self.grace.prolong()
        try:
            await self.publish()
        except asyncio.CancelledError:
            await self.disconnect(subscription)
            raise
        return subscription

    async def disconnect(self, subscription: Subscription) -> None:
        if subscription in self._listeners and not self._closing:
            del self._listeners[subscription]
            with self._guard():
                self.gateway.leave(subscription)
            await self.publish()

    async def send(
        self, subscription: Subscription, command: commands.Command, number: int = 0
    ) -> Reply:
        self._require_login(subscription)
        if type(command) is commands.MoveClock or type(command) is commands.SkipToNextPhase:
            reply = await self._clock.move(subscription.user, command, number)
        elif type(command) in self.services:
            reply = await self._serve(subscription, command, number)
        else:
            with self._guard():
                reply = self._handle(subscription.user, command, number)
                if type(command) in _MAY_BAR:
                    self._drop_barred()
                elif type(command) is commands.SetClockSpeed and reply.ok and not command.speed:
                    self._clock.stop_moves()
        await self.publish()
        return reply

    def carry_out(self, subscription: Subscription, command: commands.Command) -> Reply:
        """An order's command, at once. Nobody may hear the reply before the next commit."""
        self._require_login(subscription)
        with self._guard():
            return self._handle(subscription.user, command)

    async def act(self, user: User, command: commands.Command) -> Reply:
        """For a service, on behalf of a user who need not be logged in to trade."""
        with self._guard():
            reply = self._handle(user, command)
        await self.publish()
        return reply

    def stand_still(self) -> None:
        """For a tool that only reads: the clock and the simulated members do not run."""
        self._ticker.cancel()

    def inspect_journal(self) -> None:
        """Reads every record in the background, and tells the operator of any damage."""

        async def inspect(journal: Journal) -> None:
            with suppress(NotConnectedError):
                try:
                    damage = await inspect_gently(journal)
                except JournalError as error:
                    self._fail(error)
                    return
                if damage:
                    facts = {"path": str(journal.path), **damage}
                    _log.warning(notice_text("journal_damaged", facts))
                    with self._guard():
                        self.gateway.exchange.ledger.notify_operator("journal_damaged", **facts)
                    await self.publish()

        if self._journal:
            self._chores.append(asyncio.ensure_future(inspect(self._journal)))

    async def stored_journal(self) -> Journal:
        """To read, with all that has happened so far. Raises JournalError."""
        if self._journal is None:
            raise JournalError(sentence("An exchange that is kept in memory has no journal."))
        await self.commits.flush()
        return self._journal

    async def close(self) -> None:
        """Logs everyone out, stores that, and releases the file."""
        self._closing = self._closing or asyncio.ensure_future(self._shut_down())
        # Under Wine a thread's signal to the loop can get lost, and the clock wakes it no longer.
        while not self._closing.done():
            await asyncio.wait([self._closing], timeout=_CLOSING_POLL_SECONDS)
        self._closing.result()

    async def _shut_down(self) -> None:
        for each in self._chores:
            each.cancel()
        await asyncio.wait(self._chores)
        if self._stopped is None:
            for subscription in self._listeners:
                self.gateway.leave(subscription)
            with suppress(NotConnectedError):
                await self.commits.flush(with_snapshot=True)
        self._stop(sentence("The exchange is closed."))
        await self.commits.close()

    def _require_login(self, subscription: Subscription) -> None:
        if subscription not in self._listeners:
            raise NotConnectedError(self._stopped or sentence("You have logged out."))

    def _handle(self, user: User, command: commands.Command, number: int = 0) -> Reply:
        self._clock.catch_up(for_a_command=type(command) not in QUERIES)
        return (self._simulation or self.gateway).handle(user, command, number)

    def _guard(self) -> _Guard:
        if self._stopped is not None or self._closing:
            raise NotConnectedError(self._stopped or sentence("The exchange is closing."))
        return self._stop_on_error

    def _fail(self, error: Exception) -> str:
        if isinstance(error, JournalError):
            return self._stop(sentence("The exchange has stopped. {cause}", cause=error))
        _log.error("The exchange stopped.", exc_info=error)
        cause = error if isinstance(error, HudexError) else repr(error)
        return self._stop(
            sentence(
                "The exchange stopped itself after an internal error ({cause}). Everything"
                " that was confirmed is safe. Open the exchange again to carry on.",
                cause=cause,
            )
        )

    def _stop(self, reason: str) -> str:
        self.commits.refusal = self._stopped = self._stopped or reason
        while self._listeners:
            self._listeners.popitem()[1].lose(self._stopped)
        return self._stopped

    async def _after_tick(self) -> None:
        """A deadline, or the simulated operator, can end a trader's registration."""
        with self._guard():
            self._drop_barred()
        await self.publish()

    def _drop_barred(self) -> None:
        for subscription in list(self._listeners):
            if bar := self.gateway.bar_to(subscription.user.name):
                self.gateway.leave(subscription)
                self._listeners.pop(subscription).lose(bar)

    async def _serve(
        self, subscription: Subscription, command: commands.Command, number: int
    ) -> Reply:
        def carry_out() -> Awaitable[Reply]:
            return _served(self.services[type(command)](subscription, command))

        if not number or type(command) not in _SERVED_ONCE:
            return await carry_out()
        name = subscription.user.name
        series, known = self._state.users[name].series, self._receipts.get(name)
        if known is None or known.series != series:
            known = self._receipts[name] = Receipts(series)
        return await known.once(number, carry_out)


async def _served(service: Awaitable[Reply]) -> Reply:
    try:
        return await service
    except RefusedError as error:
        return refusal(error)
    except NotConnectedError:
        raise
    except HudexError as error:
        return refusal(RefusedError("unavailable", cause=error))
