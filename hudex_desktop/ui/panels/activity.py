"""The running commentary on the market, and the exchange's notices."""

from __future__ import annotations

from collections import deque
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from qtpy.QtGui import QResizeEvent, QShowEvent

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.panels.table import CONTRACT, Column, Table
from hudex_desktop.ui.theme import colours

_KEPT_LINES = 200


class _Line(NamedTuple):
    at: datetime
    contract: str
    what: str
    quantity: int | None
    price: Decimal | None


def _ink(line: _Line) -> str:
    theme = colours()
    inks = {
        "traded": theme.text,
        "bid": theme.bid,
        "ask": theme.ask,
        "OTC": theme.faint,
        "cancelled": theme.red,
    }
    return inks.get(line.what, theme.own)


class ActivityTable(Table):
    """Every trade, and every new best price."""

    def __init__(self, desk: Desk) -> None:
        columns = (
            Column(
                "Time", "00:00:00.", lambda line: line.at, formats.clock, lambda _: colours().faint
            ),
            CONTRACT,
            Column("Event", "you bought.", lambda line: line.what, ink=_ink),
            Column("MW", "0000", lambda line: line.quantity, ink=_ink),
            Column("Price", "000.00", lambda line: line.price, formats.price, _ink),
        )
        super().__init__("Activity", "Trades and new best prices appear here.", columns)
        self._desk = desk
        self._lines: deque[_Line] = deque(maxlen=_KEPT_LINES)
        self._add_trades(desk.market.trades[-_KEPT_LINES:], desk.market.fills)
        self.show_records(self._lines)
        desk.changed.connect(self._follow)

    def _follow(self, frame: Frame) -> None:
        if not frame.has(hudex.Quote, hudex.Trade):
            return
        market = self._desk.market
        trades = frame.each(hudex.Trade)[-_KEPT_LINES:]
        self._add_trades(trades, frame.each(hudex.Fill))
        traded = {trade.contract for trade in trades}
        for quote in frame.each(hudex.Quote)[-_KEPT_LINES:]:
            side = (market.bids if quote.side == "buy" else market.asks)(quote.contract)
            if side[:1] == (quote,) and quote.contract not in traded:
                what = "bid" if quote.side == "buy" else "ask"
                self._lines.appendleft(
                    _Line(market.clock.now, quote.contract, what, quote.quantity, quote.price)
                )
        self.show_records(self._lines)

    def _add_trades(self, trades: list[hudex.Trade], fills: list[hudex.Fill]) -> None:
        own = {fill.trade: "you bought" if fill.side == "buy" else "you sold" for fill in fills}
        for trade in trades:
            what = own.get(trade.number, "traded" if trade.aggressor else "OTC")
            what = "cancelled" if trade.cancelled else what
            self._lines.appendleft(
                _Line(trade.at, trade.contract, what, trade.quantity, trade.price)
            )


class NoticesTable(Table):
    def __init__(self, desk: Desk) -> None:
        columns = (
            Column("Time", "00 May 00:00:00.", lambda notice: notice.at, formats.short_moment),
            Column(
                "Notice",
                "x" * 90,
                lambda notice: "For the operator: " * notice.operator_only + notice.text,
            ),
        )
        super().__init__("Notices", "The exchange has sent no notices.", columns)
        self.setWordWrap(True)
        self._desk = desk
        desk.changed.connect(self._follow)
        self.show_records(reversed(desk.notices()))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.resizeRowsToContents()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.resizeRowsToContents()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Notice):
            self.show_records(reversed(self._desk.notices()))
            if self.isVisible():
                self.resizeRowsToContents()
