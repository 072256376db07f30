"""The chosen contract's trades in its latest session, with the best prices and the settlement."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.panels.plot import Plot, hours_of
from hudex_desktop.ui.theme import colours


class PriceChart(Plot):
    def __init__(self, desk: Desk, contract: str) -> None:
        super().__init__("Price chart")
        self._market = desk.market
        self.contract = contract
        self.key.setText("● trade   ▲▼ your buy, sell   — bid, ask   - - settlement")
        desk.changed.connect(self._follow)

    def show_contract(self, name: str) -> None:
        if name != self.contract:
            self.contract = name
            self._timer.start(0)

    def draw(self) -> None:
        market, theme = self._market, colours()
        contract = market.contracts.get(self.contract)
        if contract is None:
            self.caption.setText("Choose a contract on the sheet.")
            return
        trades = [
            each
            for each in market.trades
            if each.contract == contract.name and each.aggressor and not each.cancelled
        ]
        day = formats.local(trades[-1].at if trades and contract.last else market.clock.now).date()
        trades = [each for each in trades if formats.local(each.at).date() == day]
        self.caption.setText(f"{contract.name}   {self._summary(contract, trades)}")
        times = [hours_of(formats.local(each.at)) for each in trades]
        prices = [float(each.price) for each in trades]
        if trades:
            self.canvas.plot(times, prices, pen=theme.faint)
        self.points(times, prices, theme.text, "o", [3 + min(t.quantity, 25) / 5 for t in trades])
        shown = {trade.number for trade in trades}
        for side, symbol in (("buy", "t1"), ("sell", "t")):
            own = [each for each in market.fills if each.trade in shown and each.side == side]
            own_times = [hours_of(formats.local(each.at)) for each in own]
            self.points(own_times, [float(each.price) for each in own], theme.own, symbol, 13)
        for quotes, colour in (
            (market.bids(contract.name), theme.bid),
            (market.asks(contract.name), theme.ask),
        ):
            if quotes:
                prices.append(float(quotes[0].price))
                self.level(prices[-1], colour, dashed=False)
        if contract.settlement is not None:
            prices.append(float(contract.settlement))
            self.level(prices[-1], theme.faint)
        self.show_prices(prices)
        now = formats.local(market.clock.now)
        if not times or (now.date() == day and contract.phase == "open"):
            times.append(hours_of(now))
        self.show_hours(min(times[0], times[-1] - 1), times[-1])

    def _summary(self, contract: hudex.Contract, trades: list[hudex.Trade]) -> str:
        if not trades:
            return "no trades in this session"
        prices = [each.price for each in trades]
        figures = (formats.price(each) for each in (contract.last, min(prices), max(prices)))
        return "last {}   low {}   high {}".format(*figures)

    def _follow(self, frame: Frame) -> None:
        if self.contract in frame.contracts:
            self.redraw_soon()
