"""The sheet under the mouse and the keyboard."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from qtpy.QtCore import QModelIndex, QRect, Qt, QTimer, Signal
from qtpy.QtGui import QKeyEvent, QMouseEvent, QPaintEvent, QShowEvent
from qtpy.QtWidgets import QAbstractItemView, QMenu

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.settings.preferences import OwnSheet
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.repricing import better
from hudex_desktop.ui.trading.sheet.cells import PROFILE_TITLES, value_of
from hudex_desktop.ui.trading.sheet.header import SheetHeader
from hudex_desktop.ui.trading.sheet.model import SheetModel
from hudex_desktop.ui.trading.sheet.painting import RowPainter
from hudex_desktop.ui.trading.sheet.rows import Ladder, Row, Rung, Sorting, Unfolding
from hudex_desktop.ui.widgets.basics import action
from hudex_desktop.ui.widgets.grid import Grid, Index
from hudex_desktop.ui.widgets.placing import columns_on_screen


class SheetView(NamedTuple):
    filter: str
    unfolding: Unfolding
    sorting: Sorting | None
    cursor: tuple[int, int]
    scrolled: int


class Sheet(Grid):
    contract_chosen = Signal(str)
    explanation_asked = Signal(str)
    # The height of all rows. Qt asks for the geometry while the view is still being built.
    _length = 0

    def __init__(self, desk: Desk, actions: OrderActions, source: hudex.Segment | OwnSheet) -> None:
        super().__init__(
            source.name if isinstance(source, OwnSheet) else term(source),
            tr("None of these contracts is listed today."),
        )
        self._actions, self._read_only, self._market = actions, desk.read_only, desk.market
        # The order that the keys last moved. The cursor follows it until it is moved by hand.
        self._worked: hudex.Order | None = None
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.sheet = SheetModel(self, desk, source)
        self.sheet.wanted = self.passes
        self.sheet.rows_changed.connect(self._repaint_rows)
        self.setHorizontalHeader(SheetHeader(self, self.sheet))
        self.show_model(
            self.sheet,
            [
                max(each.sample, each.title, key=self.fontMetrics().horizontalAdvance)
                for each in self.sheet.columns
            ],
        )
        self._painter = RowPainter(self, self.sheet)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self._pressed: tuple[int, int] | None = None
        self._cursor: tuple[Row, int] | None = None
        self._earlier_scroll: int | None = None
        self.sheet.modelReset.connect(self._restore_cursor)
        rows = self.sheet.rows
        first = next((row for row in rows if row.level), None) or next(
            (row for row in rows if row.period), None
        )
        if first:
            self.setCurrentIndex(self.sheet.index(rows.index(first._replace(level=0)), 0))

    def chosen_contract(self) -> str:
        ladder = self.sheet.ladder_at(self.currentIndex())
        return ladder.contract.name if ladder else ""

    def view_state(self) -> SheetView:
        index, top = self.currentIndex(), self._earlier_scroll
        return SheetView(
            self.filter.text(),
            self.sheet.unfolding(),
            self.sheet.sorting,
            (index.row(), index.column()),
            self.verticalScrollBar().value() if top is None else top,
        )

    def restore_view(self, state: SheetView) -> None:
        self.show_filter(state.filter)
        self.sheet.unfold(state.unfolding)
        self.sheet.sort_by(state.sorting)
        self.setCurrentIndex(self.sheet.index(*state.cursor))
        self._earlier_scroll = state.scrolled

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.sheet.is_untidy and not event.spontaneous():
            self.sheet.tidy()
        # How far it can scroll is known only when the panels around it have their sizes.
        if self._earlier_scroll is not None:
            timer = QTimer(self)
            timer.timeout.connect(self._scroll_back)
            timer.timeout.connect(timer.deleteLater)
            timer.start(0)

    def updateGeometries(self) -> None:
        """When a banner goes, a sheet that is scrolled to its end must not slide down after it."""
        bar = self.verticalScrollBar()
        top, length, self._length = bar.value(), self._length, self.verticalHeader().length()
        super().updateGeometries()
        if self._length >= length and bar.maximum() < top:
            bar.setMaximum(top)
            bar.setValue(top)

    def _scroll_back(self) -> None:
        top, self._earlier_scroll = self._earlier_scroll, None
        if top is not None:
            self.updateGeometries()
            self.verticalScrollBar().setValue(top)

    def hold(self, held: bool) -> None:
        self.sheet.hold(held)

    def apply_filter(self) -> None:
        self.sheet.hold(False)

    def contents(self, selected_only: bool) -> list[list[object]]:
        """Always the whole sheet, since its selection is a single cell."""
        model = self.sheet
        titles = (
            f"{tr(PROFILE_TITLES.get(c.profile, ''))} {c.title}".strip() for c in model.columns
        )
        rows: list[list[object]] = [list(titles)]
        for row in model.rows:
            if row.period:
                ladders = [
                    model.ladders.get(row.period.contracts.get(c.profile, ""))
                    for c in model.columns
                ]
                cells = (
                    ladder and value_of(c, ladder, row.level)
                    for c, ladder in zip(model.columns, ladders)
                )
                rows.append([row.period.title, *list(cells)[1:]])
        return rows

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.sheet.rows:
            self._painter.paint(event)
        else:
            super().paintEvent(event)

    def _repaint_rows(self, numbers: list[int]) -> None:
        width, height = self.viewport().width(), self.verticalHeader().defaultSectionSize()
        for number in numbers if self.isVisible() else ():
            self.viewport().update(0, self.rowViewportPosition(number), width, height)
        if worked := self._worked:
            index = self.sheet.place_of(worked, self.currentIndex().column())
            if index.isValid():
                with self.not_scrolling():
                    self.setCurrentIndex(index)
                self._worked = worked

    def price_area(self, contract: str) -> QRect:
        if contract not in self.sheet.ladders:
            return QRect()
        bid = self.sheet.index_of(contract, tr("Bid")).column()
        return columns_on_screen(self, bid - 1, bid + 2) if bid > 0 else QRect()

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._worked = None
        if current.isValid():
            self._cursor = self.sheet.rows[current.row()], current.column()
            if name := self.chosen_contract():
                self.contract_chosen.emit(name)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        self._worked = None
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
        worked = self._worked and self._market.orders.get(self._worked.id)
        own = worked if worked and worked.live else rung.own if rung else None
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and index.isValid():
            self._activate(index)
        elif key == Qt.Key.Key_F5:
            self.sheet.refit()
        elif key == Qt.Key.Key_Space and index.isValid():
            self.sheet.toggle(self.sheet.rows[index.row()])
        elif key in (Qt.Key.Key_B, Qt.Key.Key_S) and ladder and not self._read_only:
            self._actions.new(ladder.contract.name, "buy" if key == Qt.Key.Key_B else "sell")
        elif own and self._actions.take_key(event, [own]):
            self._worked = own
        else:
            super().keyPressEvent(event)

    def fill_menu(self, menu: QMenu, index: QModelIndex) -> None:
        if ladder := self.sheet.ladder_at(index):
            if self.sheet.is_tradable(ladder) and not self._read_only:
                self._add_order_entries(menu, ladder, self._rung(index))
            why = partial(self.explanation_asked.emit, ladder.contract.name)
            menu.addAction(action(menu, tr("Wh&y this settlement price?"), why))

    def _add_order_entries(self, menu: QMenu, ladder: Ladder, rung: Rung | None) -> None:
        name, actions = ladder.contract.name, self._actions
        if rung and rung.own:
            actions.add_to(menu, rung.own)
        elif rung and rung.quote:
            side, price = rung.quote.side, rung.price
            ahead = better(self._market, price, side)
            join = tr("&Join: {side} at {price}…", side=term(side), price=formats.price(price))
            improve = tr(
                "&Improve by a tick: {side} at {better}…",
                side=term(side),
                better=formats.price(ahead),
            )
            menu.addAction(action(menu, join, lambda: actions.new(name, side, price)))
            menu.addAction(action(menu, improve, lambda: actions.new(name, side, ahead)))
        menu.addSeparator()
        menu.addAction(
            action(menu, tr("&Buy {name}…", name=name), lambda: actions.new(name, "buy"))
        )
        menu.addAction(
            action(menu, tr("&Sell {name}…", name=name), lambda: actions.new(name, "sell"))
        )

    def _rung(self, index: QModelIndex) -> Rung | None:
        ladder = self.sheet.ladder_at(index)
        side = self.sheet.columns[index.column()].side
        return ladder.rung(side, self.sheet.rows[index.row()].level) if ladder and side else None

    def _activate(self, index: QModelIndex) -> None:
        row, column = self.sheet.rows[index.row()], self.sheet.columns[index.column()]
        ladder, rung = self.sheet.ladder_at(index), self._rung(index)
        opens = not row.level or self.sheet.rows_beyond(row)
        if row.period is None or (opens and not column.profile):
            self.sheet.toggle(row)
        elif ladder and column.field == "settlement" and not row.level:
            self.explanation_asked.emit(ladder.contract.name)
        elif self._read_only or not (ladder and column.side and self.sheet.is_tradable(ladder)):
            return
        elif rung is None:
            self._actions.new(ladder.contract.name, column.side)
        elif rung.own:
            self._actions.change(rung.own)
        elif rung.quote:
            quotes = [each.quote for each in ladder.sides[column.side] if each.quote]
            self._actions.hit(ladder.contract, quotes, quotes.index(rung.quote))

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
