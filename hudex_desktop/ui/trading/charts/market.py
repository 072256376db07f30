"""The forward curve, a book's cumulative depth, and a contract's settlement history."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import accumulate

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, local_number, tr
from hudex_desktop.ui.desk.chart import Chart, ContractChart
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.refusals import messages
from hudex_desktop.ui.desk.words import contract_title, term
from hudex_desktop.ui.widgets.theme import colours


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


class ByMonth(Chart):
    """x is `month_number`."""

    def x_steps(self) -> Sequence[float]:
        return (1, 2, 3, 6, 12, 24)

    def x_text(self, x: float) -> str:
        year, month = divmod(int(x + 0.01), 12)
        return formats.month(date(year, month + 1, 1)) if 1 <= year <= 9999 else ""


class ByDay(Chart):
    """x is the day's ordinal."""

    def x_steps(self) -> Sequence[float]:
        return (1, 2, 7, 14, 28, 91)

    def x_text(self, x: float) -> str:
        return formats.short_day(date.fromordinal(round(x))) if 1 <= x < 3_000_000 else ""


class CurveChart(ByMonth, ContractChart):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Forward curve"), tr("— now   - - the previous settlement"))
        desk.changed.connect(self._follow)

    def draw(self) -> None:
        market, theme = self.market, colours()
        chosen = market.contracts.get(self.contract)
        profile = chosen.profile if chosen else "base"
        self.caption.setText(tr("Forward curve: {profile}", profile=term(profile)))
        alike = [
            c
            for c in market.contracts.values()
            if c.profile == profile and c.period not in ("day", "weekend", "week", "bom")
        ]
        # Each month takes the price of the shortest contract that covers it.
        months = {
            month: each
            for each in sorted(alike, key=lambda each: -each.hours)
            for month in range(month_number(each.first_day), month_number(each.last_day) + 1)
        }
        ys: list[float] = []
        for colour, is_before in ((theme.faint, True), (theme.bid, False)):
            prices = {
                month: (each.settlement_before or each.settlement)
                if is_before
                else market.mark(each.name)
                for month, each in sorted(months.items())
            }
            steps = [(m + edge, float(p)) for m, p in prices.items() if p for edge in (0, 1)]
            self.line([x for x, _ in steps], [y for _, y in steps], colour, dashed=is_before)
            ys += [y for _, y in steps]
        self.frame([month + edge for month in months for edge in (0, 1)], ys)

    def _follow(self, frame: Frame) -> None:
        if frame.contracts:
            self.redraw_soon()


class DepthChart(ContractChart):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Depth"), tr("MW on show at each price or better: bids left, asks right")
        )
        desk.changed.connect(self._follow)

    def x_steps(self) -> Sequence[float]:
        return (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50)

    def x_text(self, x: float) -> str:
        return local_number(f"{x:.2f}")

    def draw(self) -> None:
        theme, name = colours(), self.contract
        self.caption.setText(tr("Depth of {name}", name=contract_title(name)))
        xs, ys = [], [0.0]
        for quotes, colour, fill, outward in (
            (self.market.bids(name), theme.bid, theme.bid_fill, -0.05),
            (self.market.asks(name), theme.ask, theme.ask_fill, 0.05),
        ):
            if not quotes:
                continue
            prices = [float(each.price) for each in quotes for _ in range(2)]
            prices.append(prices[-1] + outward)
            totals = [
                0,
                *(t for t in accumulate(each.quantity for each in quotes) for _ in range(2)),
            ]
            self.line(prices, totals, colour, fillLevel=0, brush=fill)
            xs += prices
            ys.append(totals[-1])
        self.frame(xs, ys, 0.1)

    def _follow(self, frame: Frame) -> None:
        if self.contract in frame.contracts:
            self.redraw_soon()


class HistoryChart(ByDay, ContractChart):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, tr("Settlement history"), tr("● one settlement price a trading day"))
        self.history: dict[date, Decimal] = {}
        self._asked: tuple[str, object] = ("", None)
        self._refusal = ""
        desk.changed.connect(self._follow)

    def draw(self) -> None:
        wanted = self.contract, self.market.status
        if self._asked != wanted:
            # The same contract's line stays until the answer comes, or it would blink.
            if self._asked[0] != self.contract:
                self.history = {}
            self._asked = wanted
            self.desk.tasks.start(self._ask())
        title = tr("Settlement prices of {contract}", contract=contract_title(self.contract))
        self.caption.setText(self._refusal or title)
        xs, ys = (
            [float(day.toordinal()) for day in self.history],
            list(map(float, self.history.values())),
        )
        self.line(xs, ys, colours().bid)
        self.points(xs, ys, colours().text, "o", 6)
        self.frame(xs, ys, 5)

    async def _ask(self) -> None:
        reply = await self.desk.trader.send(hudex.DescribeContract(contract=self.contract))
        self.history, self._refusal = reply.history, messages(reply)
        self.redraw()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Status):
            self.redraw_soon()
