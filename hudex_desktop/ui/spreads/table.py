"""The pairs with their implied prices. These are in italics and have no fill, unlike orders."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from qtpy.QtCore import QModelIndex, Qt, Signal
from qtpy.QtGui import QKeyEvent, QMouseEvent
from qtpy.QtWidgets import QAbstractItemView

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.spreads.pairs import Implied, Pair, implied
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours, side_colour

# A click on a bid sells, and one on an ask buys.
_CLICKS: dict[int, hudex.Side] = {1: "sell", 2: "sell", 3: "buy", 4: "buy"}


class Line(NamedTuple):
    pair: Pair
    bid: Implied | None
    ask: Implied | None
    settlement: Decimal | None


def line_of(market: hudex.Market, pair: Pair) -> Line:
    first, second = (market.contracts[name].settlement for name in pair[:2])
    settlement = None if first is None or second is None else pair.difference(first, second)
    return Line(pair, implied(market, pair, "buy"), implied(market, pair, "sell"), settlement)


def _offer_column(title: str, side: hudex.Side, field: str) -> Column:
    def value(line: Line) -> object:
        offer = line.bid if side == "buy" else line.ask
        return offer and getattr(offer, field)

    if field == "quantity":
        return Column(title, "000", value, ink=lambda _: colours().faint, italic=True)
    return Column(title, "-000.00", value, formats.price, lambda _: side_colour(side), italic=True)


_COLUMNS = (
    Column("Spread", "BL Jan-00 − Gas Jan-00 / 50%.", lambda line: line.pair.title),
    _offer_column(N_("Qty"), "buy", "quantity"),
    _offer_column(N_("Bid"), "buy", "price"),
    _offer_column(N_("Ask"), "sell", "price"),
    _offer_column(N_("Qty"), "sell", "quantity"),
    Column("Settle", "-000.00", lambda line: line.settlement, formats.price),
)


def _hint(line: Line) -> str:
    return tr(
        "These prices are implied by the two books. They are nobody's orders.\nClick the ask to buy"
        " {first} and sell {second}, or the bid to do the opposite.",
        first=line.pair.first,
        second=line.pair.second,
    )


class SpreadTable(Table):
    # A pair and a side.
    deal_asked = Signal(object, str)
    is_self_contained = True

    def __init__(self) -> None:
        empty = tr("No pair is listed here. Under My own you can add any two contracts.")
        super().__init__(tr("Spreads"), empty, _COLUMNS, lambda line: line.pair[:2], _hint)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.clicked.connect(self._deal)

    def chosen(self) -> Pair | None:
        return next((line.pair for line in self.selected()), None)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has opened a ticket already."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, pair = event.key(), self.chosen()
        if pair and key in (Qt.Key.Key_B, Qt.Key.Key_S, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.deal_asked.emit(pair, "sell" if key == Qt.Key.Key_S else "buy")
        else:
            super().keyPressEvent(event)

    def _deal(self, index: QModelIndex) -> None:
        if (side := _CLICKS.get(index.column())) and (pair := self.chosen()):
            self.deal_asked.emit(pair, side)
