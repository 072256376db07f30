"""The member's profit over time, and its net MW by delivery month."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import accumulate

from dateutil.relativedelta import relativedelta
from qtpy.QtWidgets import QMenu

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.charts.market import ByDay, ByMonth, month_number
from hudex_desktop.ui.trading.charts.recorder import Recorder
from hudex_desktop.ui.trading.panels.positions import total_profit
from hudex_desktop.ui.widgets.plot import Plot, hours_of
from hudex_desktop.ui.widgets.theme import colours


class ProfitChart(ByDay):
    options = ("by_day",)

    def __init__(self, desk: Desk, recorder: Recorder) -> None:
        super().__init__(
            desk, tr("Profit and loss"), tr("EUR before fees. Right-click to see it day by day.")
        )
        self._recorder = recorder
        self._statements: tuple[hudex.Statement, ...] = ()
        self._outdated = True
        self.by_day = False
        desk.changed.connect(self._follow)

    def fill_menu(self, menu: QMenu) -> None:
        self.option(menu, tr("&Day by day"), "by_day")
        super().fill_menu(menu)

    def x_steps(self) -> Sequence[float]:
        return super().x_steps() if self.by_day else Plot.x_steps(self)

    def x_text(self, x: float) -> str:
        return super().x_text(x) if self.by_day else Plot.x_text(self, x)

    def draw(self) -> None:
        market, theme = self.market, colours()
        now, total = formats.local(market.clock.now), total_profit(market)
        self._show_total()
        past = self._recorder.recording.profit
        xs, ys = [*past[::2], hours_of(now)], [*past[1::2], float(total)]
        if self.by_day:
            if self._outdated:
                self._outdated = False
                self.desk.tasks.start(self._ask())
            margins = [each.margin for each in self._statements]
            earlier = market.balance().margin - sum(margins)
            xs = [float(each.day.toordinal()) for each in self._statements]
            ys = [float(earlier + each) for each in accumulate(margins)]
            self.bars(xs, theme.selection, height=list(map(float, margins)), width=0.7)
            self.points(xs, ys, theme.text, "o", 6)
        self.level(0, theme.faint, dashed=False)
        self.line(xs, ys, theme.bid)
        self.frame(xs, [-1, 1, *ys], 5 if self.by_day else 0.5)

    def _show_total(self) -> None:
        total = formats.signed_money(total_profit(self.market))
        self.caption.setText(tr("Profit and loss before fees: {total} EUR", total=total))

    async def _ask(self) -> None:
        clearing = (await self.desk.trader.send(hudex.DescribeClearing())).clearing
        self._statements = (
            tuple(each for each in clearing.statements if each.lines) if clearing else ()
        )
        self.redraw()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Status):
            self._outdated = True
        # The line can wait for a second, but the figure must agree with the Positions panel.
        if self.isVisible():
            self._show_total()
        self.redraw_soon()


def net_by_month(positions: list[hudex.Position]) -> dict[str, dict[date, float]]:
    """By profile. A contract shorter than a month counts by its share of that month's days."""
    series: defaultdict[str, defaultdict[date, float]] = defaultdict(lambda: defaultdict(float))
    nets: Counter[str] = Counter()
    for held in positions:
        nets[held.contract] += held.net
    for held in positions:
        month = held.first_day.replace(day=1)
        while held.net and nets[held.contract] and month <= held.last_day:
            after = month + relativedelta(months=1)
            overlap = min(after, held.last_day + timedelta(days=1)) - max(month, held.first_day)
            series[held.profile][month] += held.net * (overlap / (after - month))
            month = after
    return {profile: dict(months) for profile, months in series.items()}


class NetPositionPlot(ByMonth):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk,
            tr("Net MW by delivery month"),
            tr("Days and weeks are averaged over their month."),
        )
        self.series: dict[str, dict[date, float]] = {}
        desk.changed.connect(self._follow)

    def draw(self) -> None:
        theme, today = colours(), month_number(formats.local(self.market.clock.now))
        self.series = series = net_by_month(self.market.positions)
        self.caption.setText(tr("Net MW by delivery month") if series else tr("No open positions"))
        if not series:
            return
        self.canvas.addLegend(offset=(-4, 2), colCount=3).setLabelTextColor(theme.text)
        inks, width = (
            {"base": theme.bid, "peak": theme.ask, "gas": theme.good},
            0.8 / max(len(series), 1),
        )
        xs, ys = [today - 0.5, today + 5.5], [0.0]
        for number, profile in enumerate(each for each in inks if each in series):
            places = [
                month_number(month) - 0.4 + width * (number + 0.5) for month in series[profile]
            ]
            heights = list(series[profile].values())
            self.bars(places, inks[profile], height=heights, width=width, name=term(profile))
            xs, ys = xs + places, ys + heights
        self.level(0, theme.faint, dashed=False)
        self.frame(xs, [*ys, max(ys) + 0.25 * max(max(ys) - min(ys), 1)])

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Position, hudex.PositionRemoved):
            self.redraw_soon()
