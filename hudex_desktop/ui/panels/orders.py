"""The member's orders."""

from __future__ import annotations

from qtpy.QtCore import QModelIndex, Qt
from qtpy.QtGui import QContextMenuEvent, QKeyEvent
from qtpy.QtWidgets import QCheckBox, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.order_actions import OrderActions
from hudex_desktop.ui.panels.table import CONTRACT, SIDE, Column, Table
from hudex_desktop.ui.theme import colours
from hudex_desktop.ui.widgets import button, footer, stack

_CAUSES = {
    "halt": "halt",
    "disconnect": "logout",
    "kill": "kill",
    "suspension": "suspension",
    "unfilled": "unfilled",
}
_VALIDITIES = {"day": "Day", "gtc": "GTC", "session": "Session"}


def _state(order: hudex.Order) -> str:
    return order.state.title() + (f" ({_CAUSES[order.cause]})" if order.cause in _CAUSES else "")


def _state_ink(order: hudex.Order) -> str:
    return {"firm": colours().good, "withheld": colours().amber}.get(order.state, colours().faint)


def _type(order: hudex.Order) -> str:
    return formats.ORDER_TYPES[order.type] + (f" {order.visible}" if order.visible else "")


def _validity(order: hudex.Order) -> str:
    return _VALIDITIES.get(order.validity) or formats.to_the_minute(order.expires_at)


_COLUMNS = (
    Column("Order", "000000", lambda order: order.id),
    CONTRACT,
    SIDE,
    Column("Left, MW", "0000", lambda order: order.remaining),
    Column("Price", "000.00", lambda order: order.price, formats.price),
    Column("Filled", "0000", lambda order: order.filled),
    Column("State", "Cancelled (unfilled)", _state, ink=_state_ink),
    Column("Type", "Fill and kill", _type),
    Column("Validity", "00 May 00:00.", _validity),
    Column("Trader", "gamma1", lambda order: order.user),
    Column("Entered", "00 May 00:00", lambda order: order.entered_at, formats.to_the_minute),
)


class OrdersTable(Table):
    def __init__(self, actions: OrderActions) -> None:
        hint = "No live orders. Click an empty bid or ask cell on the sheet, or press Ctrl+N."
        super().__init__("Orders", hint, _COLUMNS, lambda order: order.id)
        self._actions = actions
        self.doubleClicked.connect(self._change_clicked)

    def change_selected(self) -> None:
        for order in self.selected()[:1]:
            self._actions.change(order)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.change_selected()
        elif not self._actions.take_key(event.key(), self.selected()):
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        index = self.index_for_menu(event)
        if index.isValid() and self.records[index.row()].live:
            menu = self.new_menu()
            self._actions.add_to(menu, self.records[index.row()])
            menu.popup(event.globalPos())

    def _change_clicked(self, index: QModelIndex) -> None:
        self._actions.change(self.records[index.row()])


class OrdersPanel(QWidget):
    def __init__(self, desk: Desk, actions: OrderActions) -> None:
        super().__init__()
        self._desk = desk
        self.table = table = OrdersTable(actions)
        self.show_ended = QCheckBox("Show ended orders")
        self.buttons = {
            "Change": button("Change…", table.change_selected),
            "Withhold": button("Withhold", lambda: actions.withhold(table.selected())),
            "Firm": button("Firm", lambda: actions.firm(table.selected())),
            "Cancel": button("Cancel", lambda: actions.cancel(table.selected())),
        }
        stack(self, table, footer(*self.buttons.values(), None, self.show_ended))
        self.setFocusProxy(table)
        self.show_ended.toggled.connect(self._refresh)
        table.selectionModel().selectionChanged.connect(self._enable_buttons)
        desk.changed.connect(self._follow)
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Order):
            self._refresh()

    def _refresh(self, *_: object) -> None:
        every = self._desk.market.orders.values()
        orders = every if self.show_ended.isChecked() else self._desk.live_orders()
        self.table.show_records(sorted(orders, key=lambda order: -order.id))
        self._enable_buttons()

    def _enable_buttons(self, *_: object) -> None:
        states = [order.state for order in self.table.selected() if order.live]
        self.buttons["Change"].setEnabled(len(states) == 1)
        self.buttons["Withhold"].setEnabled("firm" in states)
        self.buttons["Firm"].setEnabled("withheld" in states)
        self.buttons["Cancel"].setEnabled(bool(states))
