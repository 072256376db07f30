"""The market as the public sees it: late, by the exchange's clock (Market Rules III.10-11)."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from msgspec.structs import fields

from hudex_engine.api import views
from hudex_engine.core.state import KEPT_MARKET_TRADES, State
from hudex_engine.gateway.feed import Updates
from hudex_engine.model.times import ONE_SECOND

_TERMS = [each.name for each in fields(views.Contract) if each.required]


@dataclass
class _Second:
    """One second's net changes, so that what waits stays small however busy the market is."""

    begun: datetime
    latest: datetime
    newest_older_entry: int
    changes: dict[Hashable, views.Update] = field(default_factory=dict)


class PublicFeed:
    def __init__(self, state: State) -> None:
        self._state = state
        self.readers: set[Callable[[Updates], None]] = set()
        self._waiting: deque[_Second] = deque()
        self._snapshot: dict[Hashable, views.Update] = {}
        self._trades: deque[int] = deque()
        self._newest_entry = 0
        # As last stored. The state's own clock may be ahead, and a crash would turn it back.
        self._clock = views.Clock(now=state.now, speed=state.speed)

    def snapshot(self) -> Updates:
        return (views.Reset(), *self._snapshot.values())

    def receive(self, updates: Updates) -> None:
        self._clock = next((each for each in updates if type(each) is views.Clock), self._clock)
        if type(updates[0]) is views.Reset:
            self._snapshot = {_key(each): each for each in map(_without_prices, updates) if each}
        self._hold(updates)
        delay = timedelta(minutes=self._state.rules.publication.public_delay_minutes)
        shown_until = self._clock.now - delay
        due: list[views.Update] = [views.Clock(now=shown_until, speed=self._clock.speed)]
        while self._waiting and self._waiting[0].latest <= shown_until:
            due += self._waiting.popleft().changes.values()
        if shown := tuple(each for each in due if self._show(each)):
            for reader in list(self.readers):
                reader(shown)

    def _hold(self, updates: Updates) -> None:
        now = self._clock.now
        if not self._waiting or now - self._waiting[-1].begun >= ONE_SECOND:
            self._waiting.append(_Second(now, now, self._newest_entry))
        second = self._waiting[-1]
        second.latest = now
        for update in updates:
            if isinstance(update, views.Quote):
                self._newest_entry = max(self._newest_entry, update.entry)
                if not update.quantity and update.entry > second.newest_older_entry:
                    del second.changes[_key(update)]
                    continue
            if not isinstance(update, (views.Reset, views.Clock, views.Notice, views.Headline)):
                second.changes[_key(update)] = update

    def _show(self, update: views.Update) -> bool:
        """Whether it is news to the readers."""
        key, snapshot = _key(update), self._snapshot
        is_gone = isinstance(update, views.Quote) and not update.quantity
        if is_gone or isinstance(update, views.ContractRemoved):
            return snapshot.pop(key, None) is not None
        if isinstance(update, views.Trade) and key not in snapshot:
            if self._trades and update.number < self._trades[-1]:
                return False
            self._trades.append(update.number)
            if len(self._trades) > KEPT_MARKET_TRADES:
                del snapshot["trade", self._trades.popleft()]
        before, snapshot[key] = snapshot.get(key), update
        return before != update


def _key(update: views.Update) -> Hashable:
    if isinstance(update, views.Quote):
        return "quote", update.entry
    if isinstance(update, views.Trade):
        return "trade", update.number
    if isinstance(update, (views.Contract, views.ContractRemoved)):
        return "contract", update.name
    return type(update)


def _without_prices(update: views.Update) -> views.Update | None:
    """What the public may know of the present, while a new server has nothing old enough."""
    if isinstance(update, views.Contract):
        terms = {name: getattr(update, name) for name in _TERMS}
        return views.Contract(**terms, phase=update.phase)
    return update if isinstance(update, (views.Status, views.Identity, views.Throttle)) else None
