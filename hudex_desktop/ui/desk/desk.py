"""The screen's link to the exchange: two clients, and their updates gathered into frames."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar, get_args

from qtpy.QtCore import QObject, Qt, QTimer, Signal

from hudex_desktop import client as hudex
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.widgets.tasks import Tasks

# Those of the clock that the user is offered.
SPEEDS = (1, 10, 60, 600)

_FRAME_MILLISECONDS = 28
# A jump of the clock can bring far more; no panel needs the older ones one by one.
_MOST_UPDATES = 5_000
# The exchange makes up for a stall of this length at once.
_LONGEST_STALL_SECONDS = 2
_OF_A_CONTRACT = hudex.Quote, hudex.Order, hudex.Trade, hudex.Position, hudex.PositionRemoved

_T = TypeVar("_T")


@dataclass
class Frame:
    """What changed since the last paint. The present state is in the client's market."""

    updates: list[hudex.Update] = field(default_factory=list)
    # Kept apart, because none may be missed.
    notices: list[hudex.Notice] = field(default_factory=list)
    kinds: set[type] = field(default_factory=set)
    contracts: set[str] = field(default_factory=set)
    # The clock was moved, rather than left to run.
    jumped: bool = False

    def has(self, *kinds: type) -> bool:
        return not self.kinds.isdisjoint(kinds)

    def each(self, kind: type[_T]) -> list[_T]:
        return [each for each in self.updates if isinstance(each, kind)] if self.has(kind) else []


class Desk(QObject):
    changed = Signal(object)
    # A line for the status bar.
    reported = Signal(str)

    def __init__(
        self,
        trader: hudex.Client,
        operator: hudex.Client,
        data_folder: DataFolder,
        *,
        past: bool = False,
    ) -> None:
        super().__init__()
        self.trader = trader
        self.operator = operator
        self.market = trader.market
        self.data_folder, self.past = data_folder, past
        self.has_member = bool(self.market.identity.member)
        self.is_trader = self.market.identity.role == "trader"
        self.read_only = past or not self.is_trader
        self._known = set(self.market.contracts)
        self._clock, self._clock_seen_at = self.market.clock, time.monotonic()
        self.tasks = Tasks()
        self._frame = Frame()
        self._timer = QTimer(self)
        self._timer.setTimerType(Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._paint)
        self._unsubscribe = [trader.subscribe(self._gather)]
        if operator is not trader:
            self._unsubscribe.append(operator.subscribe(self._overhear))

    @property
    def operates(self) -> bool:
        """A trader who has joined someone else's session has no operator's login beside theirs."""
        return self.operator.market.identity.role == "operator"

    def live_orders(self, state: str | None = None) -> list[hudex.Order]:
        orders = self.market.orders.values()
        return [each for each in orders if each.live and state in (None, each.state)]

    def notices(self) -> list[hudex.Notice]:
        """The member's, and those for the operator, whose controls this desk also holds."""
        if self.operator is self.trader:
            return list(self.market.notices)
        own = (each for each in self.operator.market.notices if each.operator_only)
        return sorted([*self.market.notices, *own], key=lambda notice: notice.at)

    async def close(self) -> None:
        for unsubscribe in self._unsubscribe:
            unsubscribe()
        self._timer.stop()
        await self.tasks.cancel()

    def _overhear(self, updates: Sequence[hudex.Update]) -> None:
        if notices := [u for u in updates if isinstance(u, hudex.Notice) and u.operator_only]:
            self._gather(notices)

    def _gather(self, updates: Sequence[hudex.Update]) -> None:
        frame = self._frame
        frame.updates += updates
        del frame.updates[:-_MOST_UPDATES]
        for update in updates:
            frame.kinds.add(type(update))
            if isinstance(update, _OF_A_CONTRACT):
                frame.contracts.add(update.contract)
            elif isinstance(update, (hudex.Contract, hudex.ContractRemoved)):
                frame.contracts.add(update.name)
            elif isinstance(update, hudex.Notice):
                frame.notices.append(update)
            elif isinstance(update, hudex.Clock):
                frame.jumped |= self._is_a_jump(update)
        if not self._timer.isActive():
            self._timer.start(_FRAME_MILLISECONDS)

    def _is_a_jump(self, clock: hudex.Clock) -> bool:
        before, self._clock = self._clock, clock
        seen_at, self._clock_seen_at = self._clock_seen_at, time.monotonic()
        seconds = self._clock_seen_at - seen_at + _LONGEST_STALL_SECONDS
        return (clock.now - before.now).total_seconds() > seconds * before.speed

    def _paint(self) -> None:
        frame, self._frame = self._frame, Frame()
        if not frame.kinds and self.trader.connected:
            self._timer.stop()
            return
        if frame.has(hudex.Reset):
            # Anything may have gone, and what has come is no news.
            frame = Frame(
                kinds=set(get_args(hudex.Update)), contracts=frame.contracts | self._known
            )
        if frame.has(hudex.Contract):
            self._known = set(self.market.contracts)
        if not self.trader.connected:
            self._timer.stop()
        self.changed.emit(frame)
