"""Samples the day's best prices and profit, of which the exchange keeps no history."""

from __future__ import annotations

from array import array
from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from math import nan

from qtpy.QtCore import QObject

from hudex_desktop.i18n import formats
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.trading.panels.positions import total_profit
from hudex_desktop.ui.widgets.plot import hours_of

_INTERVAL, _LONGEST_LINE = timedelta(seconds=15), timedelta(minutes=20)


@dataclass
class Recording:
    """One day's. Each series is flat: the hour, then its values, and again."""

    touches: defaultdict[str, array[float]] = field(
        default_factory=lambda: defaultdict(lambda: array("f"))
    )
    profit: array[float] = field(default_factory=lambda: array("d"))
    sampled_at: datetime | None = None


class Recorder(QObject):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._market, self._has_member = desk.market, desk.has_member
        self.recording = Recording()
        desk.changed.connect(self._follow)
        self._follow(Frame())

    def view_state(self) -> tuple[str | None, Recording]:
        return self._market.identity.member, self.recording

    def restore_view(self, state: tuple[str | None, Recording]) -> None:
        member, earlier = state
        is_same = member == self._market.identity.member
        self.recording = earlier if is_same else replace(earlier, profit=self.recording.profit)
        self._follow(Frame())

    def _follow(self, frame: Frame) -> None:
        market, now = self._market, self._market.clock.now
        # Only a replay goes back in time. A reconnection keeps what was recorded.
        last = self.recording.sampled_at or now
        if now < last or formats.local(now).date() != formats.local(last).date():
            self.recording = Recording()
        today = self.recording
        if today.sampled_at and now - today.sampled_at < _INTERVAL:
            return
        today.sampled_at, hour = now, hours_of(formats.local(now))
        if self._has_member:
            today.profit.extend((hour, float(total_profit(market))))
        for name, contract in market.contracts.items():
            if contract.phase == "open":
                sides = market.bids(name), market.asks(name)
                # A line across a jump of the clock would show prices that nobody saw.
                today.touches[name].extend((hour, nan, nan) * (now - last > _LONGEST_LINE))
                today.touches[name].extend(
                    (hour, *(float(s[0].price) if s else nan for s in sides))
                )
