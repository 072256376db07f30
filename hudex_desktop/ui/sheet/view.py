"""The sheet under the mouse and the keyboard."""

from __future__ import annotations

from functools import partial

from qtpy.QtCore import QModelIndex, Qt, Signal
from qtpy.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from qtpy.QtWidgets import QAbstractItemView, QMenu

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.order_actions import OrderActions
from hudex_desktop.ui.panels.grid import Grid
from hudex_desktop.ui.sheet.model import Index, SheetModel
from hudex_desktop.ui.sheet.painting import CellPainter, SheetHeader
from hudex_desktop.ui.sheet.rows import Ladder, Row, Rung
from hudex_desktop.ui.widgets import action


class Sheet(Grid):
    contract_chosen = Signal(str)
    explanation_asked = Signal(str)

    def __init__(self, desk: Desk, actions: OrderActions, segment: hudex.Segment) -> None:
        super().__init__(f"{segment.title()} market", "The rulebook lists no contracts here today.")
        self._actions = actions
        self.sheet = SheetModel(self, desk, segment)
        self.setHorizontalHeader(SheetHeader(self, self.sheet))
        self.show_model(self.sheet, [column.sample for column in self.sheet.columns])
        self.setItemDelegate(CellPainter(self, self.sheet))
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self._pressed: tuple[int, int] | None = None
        self._cursor: tuple[Row, int] | None = None
        self.sheet.modelReset.connect(self._restore_cursor)
        expanded = next((row.period for row in self.sheet.rows if row.level), None)
        if expanded:
            self.setCurrentIndex(
                self.sheet.index(self.sheet.rows.index(Row("Months", expanded)), 0)
            )

    def chosen_contract(self) -> str:
        ladder = self.sheet.ladder_at(self.currentIndex())
        return ladder.contract.name if ladder else ""

    def hold(self, held: bool) -> None:
        self.sheet.hold(held)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.isValid():
            self._cursor = self.sheet.rows[current.row()], current.column()
            if name := self.chosen_contract():
                self.contract_chosen.emit(name)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        is_left = event.button() == Qt.MouseButton.LeftButton
        self._pressed = (index.row(), index.column()) if is_left and index.isValid() else None
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has acted already; a second would open a second ticket."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, None
        index = self.indexAt(event.position().toPoint())
        if pressed == (index.row(), index.column()):
            self._activate(index)
        super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key = self.currentIndex(), event.key()
        ladder = self.sheet.ladder_at(index)
        rung = self._rung(index)
        own = [rung.own] if rung and rung.own else []
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and index.isValid():
            self._activate(index)
        elif key == Qt.Key.Key_Space and index.isValid():
            self.sheet.toggle(self.sheet.rows[index.row()])
        elif key in (Qt.Key.Key_B, Qt.Key.Key_S) and ladder:
            self._actions.new(ladder.contract.name, "buy" if key == Qt.Key.Key_B else "sell")
        elif not (own and self._actions.take_key(key, own)):
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        index = self.index_for_menu(event)
        ladder = self.sheet.ladder_at(index)
        if ladder is None:
            return
        menu, rung = self.new_menu(), self._rung(index)
        if self.sheet.is_tradable(ladder):
            self._add_order_entries(menu, ladder, rung)
        why = partial(self.explanation_asked.emit, ladder.contract.name)
        menu.addAction(action(menu, "Wh&y this settlement price?", why))
        menu.popup(event.globalPos())

    def _add_order_entries(self, menu: QMenu, ladder: Ladder, rung: Rung | None) -> None:
        name, actions = ladder.contract.name, self._actions
        if rung and rung.own:
            actions.add_to(menu, rung.own)
        elif rung and rung.quote:
            side, price = rung.quote.side, rung.price
            better = actions.better(price, side)
            join = f"&Join: {side} at {formats.price(price)}…"
            improve = f"&Improve by a tick: {side} at {formats.price(better)}…"
            menu.addAction(action(menu, join, lambda: actions.new(name, side, price)))
            menu.addAction(action(menu, improve, lambda: actions.new(name, side, better)))
        menu.addSeparator()
        menu.addAction(action(menu, f"&Buy {name}…", lambda: actions.new(name, "buy")))
        menu.addAction(action(menu, f"&Sell {name}…", lambda: actions.new(name, "sell")))

    def _rung(self, index: QModelIndex) -> Rung | None:
        ladder = self.sheet.ladder_at(index)
        side = self.sheet.columns[index.column()].side
        return ladder.rung(side, self.sheet.rows[index.row()].level) if ladder and side else None

    def _activate(self, index: QModelIndex) -> None:
        row, column = self.sheet.rows[index.row()], self.sheet.columns[index.column()]
        ladder, rung = self.sheet.ladder_at(index), self._rung(index)
        if row.period is None or not (column.profile or row.level):
            self.sheet.toggle(row)
        elif ladder and column.field == "settlement" and not row.level:
            self.explanation_asked.emit(ladder.contract.name)
        elif not (ladder and column.side and self.sheet.is_tradable(ladder)):
            return
        elif rung is None:
            self._actions.new(ladder.contract.name, column.side)
        elif rung.own:
            self._actions.change(rung.own)
        elif rung.quote:
            quotes = [each.quote for each in ladder.sides[column.side] if each.quote]
            self._actions.deal(ladder.contract, quotes, quotes.index(rung.quote))

    def _restore_cursor(self) -> None:
        if self._cursor is None:
            return
        (row, column), rows = self._cursor, self.sheet.rows
        successors = [each for each in rows if each.group == row.group and each.period]
        for candidate in (row, row._replace(level=0), *successors, Row(row.group)):
            if candidate in rows:
                # The trader did not choose anything, so the chart must not follow.
                self.blockSignals(True)
                with self.not_scrolling():
                    self.setCurrentIndex(self.sheet.index(rows.index(candidate), column))
                self.blockSignals(False)
                return
