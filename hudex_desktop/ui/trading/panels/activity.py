"""The running commentary on the market, and the exchange's notices."""

from __future__ import annotations

from collections import deque
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from qtpy.QtCore import QTimer
from qtpy.QtGui import QResizeEvent, QShowEvent

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_KEPT_LINES = 200
_REFRESH_MILLISECONDS = 500
_EVENTS = {
    "traded": N_("Traded"),
    "bid": N_("Bid"),
    "ask": N_("Ask"),
    "buy": N_("You bought"),
    "sell": N_("You sold"),
    "otc": "OTC",
    "cancelled": N_("Cancelled"),
}


class Line(NamedTuple):
    at: datetime
    contract: str
    what: str
    quantity: int | None
    price: Decimal | None


def _ink(line: Line) -> str:
    theme = colours()
    inks = {
        "traded": theme.text,
        "bid": theme.bid,
        "ask": theme.ask,
        "otc": theme.faint,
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
            Column("Event", "You bought", lambda line: tr(_EVENTS[line.what]), ink=_ink),
            Column("MW", "0000", lambda line: line.quantity, ink=_ink),
            Column("Price", "000.00", lambda line: line.price, formats.price, _ink),
        )
        super().__init__(tr("Activity"), tr("Trades and new best prices appear here."), columns)
        self._desk = desk
        self.lines: deque[Line] = deque(maxlen=_KEPT_LINES)
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._show_lines)
        self._start_over()
        desk.changed.connect(self._follow)

    def view_state(self) -> Any:
        return super().view_state(), self._desk.market.identity.member, list(self.lines)

    def restore_view(self, state: Any) -> None:
        view, member, lines = state
        if member == self._desk.market.identity.member:
            self.lines = deque(lines, maxlen=_KEPT_LINES)
            self._show_lines()
        super().restore_view(view)

    def _start_over(self) -> None:
        self.lines.clear()
        self._add_trades(self._desk.market.trades[-_KEPT_LINES:], self._desk.market.fills)
        self._show_lines()

    def _show_lines(self) -> None:
        self.show_records(self.lines)

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Reset):
            self._start_over()
        if not frame.has(hudex.Quote, hudex.Trade):
            return
        market = self._desk.market
        trades = frame.each(hudex.Trade)[-_KEPT_LINES:]
        self._add_trades(trades, frame.each(hudex.Fill))
        traded = {trade.contract for trade in trades}
        for quote in frame.each(hudex.Quote)[-50:]:
            side = (market.bids if quote.side == "buy" else market.asks)(quote.contract)
            if side[:1] == (quote,) and quote.contract not in traded:
                what = "bid" if quote.side == "buy" else "ask"
                self.lines.appendleft(
                    Line(market.clock.now, quote.contract, what, quote.quantity, quote.price)
                )
        if frame.has(hudex.Fill):
            self._show_lines()
        elif not self._timer.isActive():
            self._timer.start(_REFRESH_MILLISECONDS)

    def _add_trades(self, trades: list[hudex.Trade], fills: list[hudex.Fill]) -> None:
        own = {fill.trade: fill.side for fill in fills}
        for trade in trades:
            what = own.get(trade.number, "traded" if trade.aggressor else "otc")
            what = "cancelled" if trade.cancelled else what
            self.lines.appendleft(Line(trade.at, trade.contract, what, trade.quantity, trade.price))


class NoticesTable(Table):
    def __init__(self, desk: Desk) -> None:
        columns = (
            Column("Time", "00 May 00:00:00.", lambda notice: notice.at, formats.short_moment),
            Column(
                "Notice",
                "x" * 90,
                _wording,
            ),
        )
        super().__init__(tr("Notices"), tr("The exchange has sent no notices."), columns)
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


def _wording(notice: hudex.Notice) -> str:
    text = words.notice(notice)
    return tr("For the operator: {text}", text=text) if notice.operator_only else text
