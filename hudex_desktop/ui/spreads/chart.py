"""The chosen pair's difference: through today, or from one settlement to the next."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from math import isfinite

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.chart import Chart
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.spreads.pairs import Pair, implied
from hudex_desktop.ui.trading.charts.market import ByDay
from hudex_desktop.ui.trading.charts.recorder import Recorder
from hudex_desktop.ui.widgets.plot import LEAST_HOURS, hours_of
from hudex_desktop.ui.widgets.theme import colours, side_colour


class _PairChart(Chart):
    pair: Pair | None = None

    def show_pair(self, pair: Pair | None) -> None:
        if pair != self.pair:
            self.pair = pair
            self.caption.setText(pair.title if pair else "")
            self.start_over()


class TodayChart(_PairChart):
    def __init__(self, desk: Desk, recorder: Recorder) -> None:
        super().__init__(desk, tr("Spread chart"), tr("- - implied bid, ask  — last prices"))
        self._recorder = recorder
        desk.changed.connect(self._follow)

    def draw(self) -> None:
        if (pair := self.pair) is None:
            return
        now = hours_of(formats.local(self.market.clock.now))
        xs, ys = self._last_prices(pair)
        self.line(xs, ys, colours().faint)
        self.points(xs[-1:], ys[-1:], colours().text, "o", 5)
        first, second = (self._touches(name) for name in pair[:2])
        ratio, sides = float(100 / pair.efficiency), ("buy", "sell")
        for place, side in enumerate(sides):
            line = {
                hour: touch[place] - ratio * second[hour][1 - place]
                for hour, touch in first.items()
                if hour in second
            }
            if offer := implied(self.market, pair, "sell" if place else "buy"):
                line[now] = float(offer.price)
                self.points([now], [line[now]], side_colour(side), "o", 6)
            values = list(line.values())
            self.line(list(line), values, side_colour(side), dashed=True, connect="finite")
            xs += line
            ys += filter(isfinite, values)
        self.frame(xs, ys, LEAST_HOURS)

    def _touches(self, name: str) -> dict[float, tuple[float, float]]:
        past = self._recorder.recording.touches.get(name) or ()
        return dict(zip(past[::3], zip(past[1::3], past[2::3])))

    def _last_prices(self, pair: Pair) -> tuple[list[float], list[float]]:
        """After each of today's trades in either leg, once both have traded."""
        today, last, xs, ys = formats.local(self.market.clock.now).date(), {}, [], []
        for trade in self.market.trades:
            stands = trade.contract in pair[:2] and trade.aggressor and not trade.cancelled
            if stands and (at := formats.local(trade.at)).date() == today:
                last[trade.contract] = trade.price
                if len(last) == 2:
                    xs.append(hours_of(at))
                    ys.append(float(pair.difference(last[pair.first], last[pair.second])))
        return xs, ys

    def _follow(self, frame: Frame) -> None:
        if self.pair and not frame.contracts.isdisjoint(self.pair[:2]):
            self.redraw_soon()


class DailyChart(ByDay, _PairChart):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Spread history"), tr("● difference of the settlement prices"))
        self.history: dict[date, Decimal] = {}
        self._asked: tuple[Pair | None, object] = (None, None)
        desk.changed.connect(self._follow)

    def draw(self) -> None:
        if self._asked != (wanted := (self.pair, self.market.status)):
            self.history = self.history if self._asked[0] == self.pair else {}
            self._asked = wanted
            if self.pair:
                self.desk.tasks.start(self._ask(self.pair))
        xs = [float(day.toordinal()) for day in self.history]
        ys = list(map(float, self.history.values()))
        self.line(xs, ys, colours().bid)
        self.points(xs, ys, colours().text, "o", 6)
        self.frame(xs, ys, 5)

    async def _ask(self, pair: Pair) -> None:
        first, second = [
            (await self.desk.trader.send(hudex.DescribeContract(contract=name))).history
            for name in pair[:2]
        ]
        if pair == self.pair:
            days = (day for day in first if day in second)
            self.history = {day: pair.difference(first[day], second[day]) for day in days}
            self.redraw()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Status):
            self.redraw_soon()
