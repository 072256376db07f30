"""The state with its indexes. It changes only by applying events, live and in recovery alike."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, List, TypeVar, Union

from hudex_engine.core.event import Event
from hudex_engine.core.market.events import NoticeSent
from hudex_engine.core.orders.events import TradeMade
from hudex_engine.core.orders.index import OrderIndex
from hudex_engine.core.state import State
from hudex_engine.model.calendar import Calendar
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.orders import Order, Trade
from hudex_engine.model.vocabulary import Phase, Segment
from hudex_engine.wording import word

_F = TypeVar("_F", bound="Callable[[Ledger, Any], object]")

# What each event does to the state. Each returns the order, trade or trades that it touched.
APPLY: dict[type, Callable[[Ledger, Any], object]] = {}


def applies(event: type[Event]) -> Callable[[_F], _F]:
    def register(apply: _F) -> _F:
        APPLY[event] = apply
        return apply

    return register


@dataclass
class Changes:
    """What has happened since the journal and the users were last told."""

    events: list[Event] = field(default_factory=list)
    orders: dict[int, Order] = field(default_factory=dict)
    trades: dict[int, Trade] = field(default_factory=dict)


class Ledger:
    def __init__(self, state: State) -> None:
        self.state = state
        self.catalogue = Catalogue(state.rules)
        self.index = OrderIndex(state)
        self.changes = Changes()
        # It hears each new event, with what the event touched, and changes nothing.
        self.observer: Callable[[Event, object], None] | None = None
        self._closes: dict[Calendar, datetime] = {}

    def record(self, event: Event) -> None:
        changes = self.changes
        changes.events.append(event)
        # Every event comes this way, and isinstance() is slow to say no to a struct.
        if type(event) is TradeMade:
            for order_id in (event.buy_order, event.sell_order):
                changes.orders[order_id] = self.state.orders[order_id]
        touched = APPLY[type(event)](self, event)
        if type(touched) is Order:
            changes.orders[touched.id] = touched
        elif type(touched) is Trade:
            changes.trades[touched.number] = touched
        elif type(touched) is list:
            changes.trades.update((trade.number, trade) for trade in touched)
        if self.observer:
            self.observer(event, touched)

    def replay(self, stored: Iterable[Event]) -> None:
        for event in stored:
            APPLY[type(event)](self, event)

    def take_changes(self) -> Changes:
        changes, self.changes = self.changes, Changes()
        return changes

    def notify(self, kind: str, to_member: str | None = None, **facts: object) -> None:
        self.record(_notice(kind, facts, to_member))

    def notify_operator(self, kind: str, **facts: object) -> None:
        self.record(_notice(kind, facts, None, operator_only=True))

    def next_close(self, segment: Segment) -> datetime:
        """Remembered until it comes, since every day order asks for it."""
        calendar, now = self.catalogue.calendars[segment], self.state.now
        close = self._closes.get(calendar)
        if close is None or close <= now:
            close = self._closes[calendar] = calendar.next_close(now)
        return close

    def phase(self, contract: str) -> Phase:
        listing = self.state.listings[contract]
        halted = listing.halted_book is not None
        return "halt" if halted else self.state.phases[listing.contract.segment]


def _notice(
    kind: str, facts: dict[str, object], member: str | None, *, operator_only: bool = False
) -> NoticeSent:
    texts = {name: str(value) for name, value in facts.items()}
    wording = word(kind, facts)
    is_plain = not (wording.numbers or wording.parts)
    return NoticeSent(kind, texts, member, operator_only, None if is_plain else wording)


def stored_events() -> Any:
    """The type of a stored group: a list of any of the events that can be applied."""
    return List[Union[tuple(APPLY)]]  # type: ignore[misc]
