"""Plays a past day's events to one user, forwards or from the start again."""

from __future__ import annotations

from datetime import datetime

import msgspec
from msgspec.structs import replace

from hudex_engine.api.commands import Command
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import ReplayStep, Reply
from hudex_engine.api.views import Update
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.events import ClockMoved
from hudex_engine.core.state import State
from hudex_engine.errors import HudexError, LoginError
from hudex_engine.gateway.feed import Feed, Subscription
from hudex_engine.gateway.gateway import refusal
from hudex_engine.gateway.queries import answer
from hudex_engine.model.times import at_local
from hudex_engine.store.days import StoredDay
from hudex_engine.wording import sentence


class DayPlayer:
    """It has its own state, so the live exchange is never touched. One thread at a time."""

    def __init__(self, stored: StoredDay, user: str) -> None:
        state, events = stored.unpack()
        if not events or stored.day < state.first_day:
            raise HudexError(sentence("The exchange has no record of {day}.", day=stored.day))
        # For a user who was added that day, it begins then.
        ledger, coming = Ledger(state), iter(events)
        while user not in state.users:
            if (event := next(coming, None)) is None:
                raise LoginError(
                    sentence("{user} was not yet a user on {day}.", user=user, day=stored.day)
                )
            ledger.replay([event])
        self._events = list(coming)
        self._beginning, self._user = msgspec.json.encode(state), state.users[user].user
        self.start = max(state.now, at_local(stored.day))
        moves = (each.to for each in reversed(self._events) if isinstance(each, ClockMoved))
        self.end = next(moves, self.start)
        self._rewind()

    def step(self, instant: datetime | None, query: Command | None) -> Reply:
        updates = self._seek(instant or self.start)
        try:
            reply = answer(self._ledger, self._user, query) if query else Reply(status="ok")
        except RefusedError as error:
            reply = refusal(error)
        return replace(reply, replay=ReplayStep(start=self.start, end=self.end, updates=updates))

    def _seek(self, instant: datetime) -> tuple[Update, ...]:
        instant = max(self.start, min(instant, self.end))
        if instant < self._ledger.state.now:
            self._rewind()
        ledger = self._ledger
        while self._played < len(self._events):
            event = self._events[self._played]
            if isinstance(event, ClockMoved) and event.to > instant:
                break
            ledger.record(event)
            self._played += 1
        ledger.record(ClockMoved(instant))
        told = self._feed.publish(ledger.take_changes(), [self._subscription])
        return told[0][1] if told else ()

    def _rewind(self) -> None:
        self._ledger = Ledger(msgspec.json.decode(self._beginning, type=State))
        self._feed, self._subscription, self._played = (
            Feed(self._ledger),
            Subscription(self._user),
            0,
        )
