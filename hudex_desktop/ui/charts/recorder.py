"""Samples the day's best prices and profit, of which the exchange keeps no history."""

from __future__ import annotations

from array import array
from collections import defaultdict
from datetime import datetime, timedelta
from math import nan

from qtpy.QtCore import QObject

from hudex_desktop.ui import formats
from hudex_desktop.ui.charts.plot import hours_of
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.panels.positions import total_profit

_INTERVAL = timedelta(seconds=15)


class Recorder(QObject):
    """Each series is flat: the hour, then its values, and again. It starts afresh each day."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._market, self._has_member = desk.market, desk.has_member
        self._sampled_at: datetime | None = None
        self.touches: defaultdict[str, array[float]] = defaultdict(lambda: array("f"))
        self.profit: array[float] = array("d")
        desk.changed.connect(self._follow)
        self._follow(Frame())

    def _follow(self, frame: Frame) -> None:
        market, now = self._market, self._market.clock.now
        # Only a replay goes back in time. A reconnection keeps what was recorded.
        last = self._sampled_at or now
        if now < last or formats.local(now).date() != formats.local(last).date():
            self.touches.clear()
            self.profit, self._sampled_at = array("d"), None
        if self._sampled_at and now - self._sampled_at < _INTERVAL:
            return
        self._sampled_at, hour = now, hours_of(formats.local(now))
        if self._has_member:
            self.profit.extend((hour, float(total_profit(market))))
        for name, contract in market.contracts.items():
            if contract.phase == "open":
                sides = market.bids(name), market.asks(name)
                self.touches[name].extend((hour, *(float(s[0].price) if s else nan for s in sides)))
