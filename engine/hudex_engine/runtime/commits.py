"""Stores events in groups, and only then tells the listeners."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Protocol

from hudex_engine.core.event import Event
from hudex_engine.core.market.events import ClockMoved
from hudex_engine.errors import NotConnectedError
from hudex_engine.gateway.feed import Subscription, Updates
from hudex_engine.gateway.gateway import Gateway
from hudex_engine.runtime.idling import Idling
from hudex_engine.store.annex import Entry
from hudex_engine.store.journal import Journal, MemoryJournal
from hudex_engine.store.snapshots import Snapshots

# Each commit visits every listener, so a crowd is served sooner by fewer and larger commits.
_GAP_SECONDS_A_LISTENER, _SHORTEST_GAP_SECONDS = 0.00005, 0.001
_MOST_UNWRITTEN_EVENTS = 1_000


class Listener(NamedTuple):
    receive: Callable[[Updates], None]
    lose: Callable[[str], None]


class Annex(Protocol):
    def take_changes(self) -> tuple[list[Entry], Callable[[], None]]:
        """What must be stored with the events so far, and what to do once it is."""


class GroupCommit:
    """`fail` stops the exchange, and gives the reason in words."""

    def __init__(
        self,
        gateway: Gateway,
        journal: Journal | None,
        listeners: Mapping[Subscription, Listener],
        fail: Callable[[Exception], str],
    ) -> None:
        self._gateway, self._journal = gateway, journal
        self._listeners, self._fail = listeners, fail
        self._state, self._idling = gateway.exchange.state, Idling(gateway.exchange)
        # Why nothing more is stored, once the exchange has stopped.
        self.refusal: str | None = None
        self.annex: Annex | None = None
        self._disk = ThreadPoolExecutor(1, "journal")
        # Those who wait for the next commit. Each is told why it failed, or None.
        self._next_group: list[asyncio.Future[str | None]] = []
        self._writer: asyncio.Future[None] | None = None
        self._snapshots = Snapshots(journal, self._disk, fail) if journal else None
        self._wants_exact_time = self._wants_snapshot = False
        self._unwritten: list[Event] = []

    async def publish(self) -> None:
        """Returns when all that has happened so far is stored and delivered."""
        failure = await self.publish_soon()
        if failure is not None:
            raise NotConnectedError(failure)

    def publish_soon(self) -> asyncio.Future[str | None]:
        stored = asyncio.get_event_loop().create_future()
        self._next_group.append(stored)
        if self._writer is None or self._writer.done():
            self._writer = asyncio.ensure_future(self._write_groups())
        return stored

    async def flush(self, *, with_snapshot: bool = False) -> None:
        """The same, and the journal has the exact time even of an idle clock."""
        self._wants_exact_time = True
        self._wants_snapshot |= with_snapshot
        await self.publish()

    async def close(self) -> None:
        if self._writer:
            await self._writer
        if self._journal and self._snapshots:
            await self._snapshots.close()
            self._journal.close()
        self._disk.shutdown()

    async def _write_groups(self) -> None:
        """What arrives during one commit shares the next."""
        while self._next_group:
            group, self._next_group = self._next_group, []
            failure = self.refusal
            next_at = time.monotonic() + len(self._listeners) * _GAP_SECONDS_A_LISTENER
            if failure is None:
                try:
                    await self._write()
                except Exception as error:
                    failure = self._fail(error)
            for stored in group:
                if not stored.cancelled():
                    stored.set_result(failure)
            if len(group) > 1 and (gap := next_at - time.monotonic()) > _SHORTEST_GAP_SECONDS:
                await asyncio.sleep(gap)

    async def _write(self) -> None:
        outgoing = self._gateway.collect()
        entries, hand_over = self.annex.take_changes() if self.annex else ([], lambda: None)
        await self._store(outgoing.events, entries)
        hand_over()
        for subscription, updates in outgoing.deliveries:
            if listener := self._listeners.get(subscription):
                listener.receive(updates)

    async def _store(self, events: list[Event], entries: list[Entry]) -> None:
        if self._journal is None or self._snapshots is None:
            return
        wants_exact_time, self._wants_exact_time = self._wants_exact_time, False
        if isinstance(self._journal, MemoryJournal):
            # It outlives no crash, so it need not have the events until someone reads it.
            self._unwritten += events
            if not (wants_exact_time or entries or len(self._unwritten) > _MOST_UNWRITTEN_EVENTS):
                return
            events, self._unwritten = self._unwritten, []
        is_idle = not wants_exact_time and all(type(each) is ClockMoved for each in events)
        events = self._idling.idle() if is_idle else self._idling.busy(events)
        is_due = self._snapshots.is_due(len(events)) or self._wants_snapshot
        # Recovery finds a reserved time only among the events after the last snapshot.
        snapshot = self._snapshots.take(self._state) if is_due and not is_idle else None
        if events or snapshot or entries:
            group = await asyncio.get_event_loop().run_in_executor(
                self._disk, self._journal.append, events, self._state.now, entries
            )
            if snapshot:
                self._snapshots.store_soon(snapshot, group)
