"""The ladder under the mouse and the keyboard."""

from __future__ import annotations

from qtpy.QtCore import QModelIndex, Qt, Signal
from qtpy.QtGui import QKeyEvent, QMouseEvent, QResizeEvent, QWheelEvent
from qtpy.QtWidgets import QAbstractItemView, QMenu

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.ladder.steps import SIDES, Step
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours, side_colour

_OWN: dict[int, hudex.Side] = {0: "buy", 4: "sell"}
_SIDES: dict[int, hudex.Side] = {**_OWN, 1: "buy", 3: "sell"}
_WHEEL_NOTCH = 120


def _own_text(orders: list[hudex.Order]) -> str:
    firm, withheld = (
        sum(each.remaining for each in orders if each.state == state)
        for state in ("firm", "withheld")
    )
    return " ".join([f"● {firm}"] * bool(firm) + [f"W {withheld}"] * bool(withheld))


def _own_column(title: str, side: hudex.Side) -> Column:
    def fill(step: Step) -> str:
        return colours().own_fill if any(each.entry for each in step.own[side]) else ""

    def ink(step: Step) -> str:
        return colours().own if fill(step) else colours().faint

    return Column(title, "● 0000", lambda step: _own_text(step.own[side]), ink=ink, fill=fill)


def _book_column(title: str, side: hudex.Side) -> Column:
    def fill(step: Step) -> str:
        if step.is_halted or not step.is_allowed:
            return colours().halted_fill
        return colours().bid_fill if side == "buy" else colours().ask_fill

    def ink(step: Step) -> str:
        return colours().halted if step.is_halted else side_colour(side)

    return Column(title, "000000", lambda step: step.shown[side] or None, ink=ink, fill=fill)


def _price_ink(step: Step) -> str:
    return "" if step.is_allowed else colours().red


def _price_text(step: Step) -> str:
    return ("▸ " if step.is_last else "") + formats.price(step.price)


def _hint(step: Step) -> str:
    lines = [
        tr("Order {id}: {left} MW at {price}", id=each.id, left=each.remaining, price=each.price)
        for side in SIDES
        for each in step.own[side]
    ]
    if not step.is_allowed:
        return "\n".join([*lines, tr("This price is outside the collar.")])
    invitation = tr("Click under Bid to buy at {price}, or under Ask to sell.", price=step.price)
    return "\n".join([*lines, tr("Drag it to another price.") if lines else invitation])


class LadderTable(Table):
    # A side and a price.
    order_asked = Signal(str, object)
    # By so many rows, upwards.
    scroll_asked = Signal(int)
    centring_asked = Signal()
    is_self_contained = True

    def __init__(self, actions: OrderActions) -> None:
        columns = (
            _own_column(N_("My bids"), "buy"),
            _book_column(N_("Bid"), "buy"),
            Column("Price", "▸ 000.00", _price_text, ink=_price_ink),
            _book_column(N_("Ask"), "sell"),
            _own_column(N_("My asks"), "sell"),
            Column("Vol", "0000", lambda step: step.traded or None, ink=lambda _: colours().faint),
        )
        empty = tr("This contract has no price yet. Press Ctrl+N to enter the first order.")
        super().__init__(tr("Ladder"), empty, columns, lambda step: step.place, _hint)
        self._actions = actions
        self._pressed = QModelIndex()
        # The orders that the keys last moved. They keep the keys until the cursor is moved.
        self._worked: list[hudex.Order] = []
        self._wheel = 0
        self.setAlternatingRowColors(False)
        self.setShowGrid(True)
        self.setAutoScroll(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setSectionsClickable(False)

    @property
    def room(self) -> int:
        return max(self.viewport().height() // self.verticalHeader().defaultSectionSize(), 3)

    @property
    def is_in_use(self) -> bool:
        return self.underMouse() or self._pressed.isValid()

    def show_steps(self, steps: list[Step]) -> None:
        self.show_records(steps)
        column, worked = self.currentIndex().column(), self._worked
        if worked and column in _SIDES:
            for step in self.records:
                if any(each.id == worked[0].id for each in step.own[_SIDES[column]]):
                    self.setCurrentIndex(self.model().index(step.place, column))

    def forget_orders(self) -> None:
        self._worked = []

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.records and self.room != len(self.records):
            self.centring_asked.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches, self._wheel = divmod(self._wheel + event.angleDelta().y(), _WHEEL_NOTCH)
        self.scroll_asked.emit(notches)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.forget_orders()
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed = self.indexAt(event.position().toPoint())
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """The first click has acted already; a second would enter a second order."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, self._pressed = self._pressed, QModelIndex()
        point = event.position().toPoint()
        index = self.indexAt(point) if self.viewport().rect().contains(point) else QModelIndex()
        if pressed.isValid() and index == pressed:
            self._activate(index)
        elif index.isValid() and index.row() != pressed.row() and (orders := self._own(pressed)):
            price = self.records[index.row()].price
            self._actions.move(orders, lambda *_: price)
        super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index, key = self.currentIndex(), event.key()
        orders = self._worked or self._own(index)
        self.forget_orders()
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._activate(index)
        elif key == Qt.Key.Key_Space:
            self.centring_asked.emit()
        elif key == Qt.Key.Key_Up and index.row() == 0:
            self.scroll_asked.emit(1)
        elif key == Qt.Key.Key_Down and index.row() == len(self.records) - 1:
            self.scroll_asked.emit(-1)
        elif self._actions.take_key(event, orders) or key == Qt.Key.Key_Shift:
            self._worked = orders
        else:
            super().keyPressEvent(event)

    def fill_menu(self, menu: QMenu, index: QModelIndex) -> None:
        for order in self._own(index)[:1]:
            self._actions.add_to(menu, order)

    def _own(self, index: QModelIndex) -> list[hudex.Order]:
        side = _OWN.get(index.column())
        return self.records[index.row()].own[side] if side else []

    def _activate(self, index: QModelIndex) -> None:
        if orders := self._own(index):
            self._actions.change(orders[0])
        elif (side := _SIDES.get(index.column())) and not self.records[index.row()].is_halted:
            self.order_asked.emit(side, self.records[index.row()].price)
