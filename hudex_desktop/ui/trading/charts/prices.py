"""The chosen contract's latest session: trades, best prices, volume, own fills and news."""

from __future__ import annotations

from collections import defaultdict
from datetime import date

from qtpy.QtWidgets import QMenu

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.chart import ContractChart
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.headlines import concerns, text_of
from hudex_desktop.ui.desk.words import contract_title
from hudex_desktop.ui.trading.charts.recorder import Recorder
from hudex_desktop.ui.widgets.plot import LEAST_HOURS, hours_of
from hudex_desktop.ui.widgets.theme import colours

_BARS_AN_HOUR = 6
_VOLUME_SHARE, _NEWS_SHARE = 0.2, 0.08
_POINTING_PIXELS = 8


class PriceChart(ContractChart):
    options = ("candles", "collar")

    def __init__(self, desk: Desk, recorder: Recorder) -> None:
        key = tr("● trade  ▲▼ yours  — bid, ask  - - settlement  ◆ news")
        super().__init__(desk, tr("Price chart"), key)
        self._recorder = recorder
        self.candles = self.collar = False
        self.news: dict[float, hudex.Headline] = {}
        desk.changed.connect(self._follow)

    def fill_menu(self, menu: QMenu) -> None:
        self.option(menu, tr("&Candles"), "candles")
        self.option(menu, tr("Show the whole co&llar"), "collar")
        menu.addSeparator()
        super().fill_menu(menu)

    def text_at(self, x: float, y: float) -> str:
        reach = _POINTING_PIXELS * self.canvas.getViewBox().viewPixelSize()[0]
        nearest = min(self.news, key=lambda hour: abs(hour - x), default=None)
        if nearest is not None and abs(nearest - x) <= reach:
            return text_of(self.news[nearest])
        return super().text_at(x, y)

    def draw(self) -> None:
        market, theme = self.market, colours()
        contract = market.contracts.get(self.contract)
        if contract is None:
            self.caption.setText(tr("Choose a contract on the sheet."))
            return
        trades, now = self._session_trades(contract), formats.local(market.clock.now)
        self._sum_up(trades)
        times = [hours_of(formats.local(each.at)) for each in trades]
        prices = [float(each.price) for each in trades]
        shown = prices + self._draw_levels(contract)
        if self.candles:
            self._draw_candles(times, prices)
        else:
            self.line(times, prices, theme.faint)
            self.points(times, prices, theme.text, "o", 4)
        numbers = {trade.number for trade in trades}
        for side, symbol in (("buy", "t1"), ("sell", "t")):
            own = [each for each in market.fills if each.trade in numbers and each.side == side]
            own_times = [hours_of(formats.local(each.at)) for each in own]
            self.points(own_times, [float(each.price) for each in own], theme.own, symbol, 13)
        if trades:
            shown.append(self._draw_volume(times, trades, min(shown), max(shown)))
        is_live = not times or (
            formats.local(trades[-1].at).date() == now.date() and contract.phase == "open"
        )
        self._draw_news(contract, (formats.local(trades[-1].at) if trades else now).date(), shown)
        self.frame([*times, hours_of(now)] if is_live else times, shown, LEAST_HOURS)

    def _draw_news(self, contract: hudex.Contract, day: date, shown: list[float]) -> None:
        """The day's headlines that concern the contract, in a row above the prices."""
        told = ((formats.local(each.at), each) for each in self.market.headlines)
        self.news = {
            hours_of(at): each for at, each in told if at.date() == day and concerns(each, contract)
        }
        if self.news and shown:
            shown.append(max(shown) + max(max(shown) - min(shown), 0.1) * _NEWS_SHARE)
            for hour in self.news:
                self.canvas.addLine(x=hour, pen=self.pen(colours().faint, dashed=True))
            self.points(list(self.news), [shown[-1]] * len(self.news), colours().amber, "d", 13)

    def _session_trades(self, contract: hudex.Contract) -> list[hudex.Trade]:
        trades = [
            t
            for t in self.market.trades
            if t.contract == contract.name and t.aggressor and not t.cancelled
        ]
        day = formats.local(trades[-1].at if trades and contract.last else self.market.clock.now)
        return [each for each in trades if formats.local(each.at).date() == day.date()]

    def _sum_up(self, trades: list[hudex.Trade]) -> None:
        self.caption.setText(f"{contract_title(self.contract)}   {_summary(trades)}")

    def _draw_levels(self, contract: hudex.Contract) -> list[float]:
        theme, shown = colours(), []
        past = self._recorder.recording.touches.get(contract.name) or ()
        sides = self.market.bids(contract.name), self.market.asks(contract.name)
        for place, (quotes, colour) in enumerate(zip(sides, (theme.bid, theme.ask)), 1):
            self.line(past[::3], past[place::3], colour, connect="finite")
            if quotes:
                shown.append(float(quotes[0].price))
                self.level(shown[-1], colour, dashed=False)
        for price, colour, framed in (
            (contract.settlement, theme.faint, True),
            (contract.collar_low, theme.red, self.collar),
            (contract.collar_high, theme.red, self.collar),
        ):
            if price is not None:
                self.level(float(price), colour)
                shown += [float(price)] * framed
        return shown

    def _draw_candles(self, times: list[float], prices: list[float]) -> None:
        groups = _by_bar(times, prices)
        for rising, colour in ((True, colours().good), (False, colours().red)):
            some = {x: each for x, each in groups.items() if (each[-1] >= each[0]) == rising}
            bodies = [sorted((each[0], each[-1])) for each in some.values()]
            wicks = [[min(each), max(each)] for each in some.values()]
            for spans, width in ((wicks, 0.1), (bodies, 0.7)):
                ends = {
                    "y0": [low - 0.003 for low, _ in spans],
                    "y1": [top + 0.003 for _, top in spans],
                }
                self.bars(list(some), colour, width=width / _BARS_AN_HOUR, **ends)

    def _draw_volume(
        self, times: list[float], trades: list[hudex.Trade], low: float, high: float
    ) -> float:
        """In a strip under the prices. Returns the strip's floor."""
        volumes = {x: sum(each) for x, each in _by_bar(times, [t.quantity for t in trades]).items()}
        room, most = max(high - low, 0.1) * _VOLUME_SHARE, max(volumes.values())
        heights = [0.9 * room * each / most for each in volumes.values()]
        self.bars(
            list(volumes),
            colours().selection,
            y0=low - room,
            height=heights,
            width=0.7 / _BARS_AN_HOUR,
        )
        return low - room

    def _follow(self, frame: Frame) -> None:
        if not (
            self.isVisible() and (self.contract in frame.contracts or frame.has(hudex.Headline))
        ):
            return
        self.redraw_soon()
        # The lines can wait for a second, but the last price must agree with the sheet.
        contract = self.market.contracts.get(self.contract)
        if contract and any(each.contract == self.contract for each in frame.each(hudex.Trade)):
            self._sum_up(self._session_trades(contract))


def _by_bar(times: list[float], values: list[float]) -> dict[float, list[float]]:
    groups = defaultdict(list)
    for time, value in zip(times, values):
        groups[(int(time * _BARS_AN_HOUR) + 0.5) / _BARS_AN_HOUR].append(value)
    return groups


def _summary(trades: list[hudex.Trade]) -> str:
    if not trades:
        return tr("No trades in this session")
    prices = [each.price for each in trades]
    last, low, high = prices[-1], min(prices), max(prices)
    return tr("last {last}   low {low}   high {high}", last=last, low=low, high=high)
