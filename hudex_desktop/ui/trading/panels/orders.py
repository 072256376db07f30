"""The member's orders."""

from __future__ import annotations

from decimal import Decimal
from functools import partial

from qtpy.QtCore import QModelIndex, Qt
from qtpy.QtGui import QKeyEvent
from qtpy.QtWidgets import QCheckBox, QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.columns import CONTRACT, SIDE
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.order_actions import OrderActions, possible_actions
from hudex_desktop.ui.trading.repricing import queue_of, quotes_of
from hudex_desktop.ui.widgets.basics import button, footer, stack
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_CAUSES = {"halt": N_("Withheld by halt"), "disconnect": N_("Withheld at logout")}
_VALIDITIES = {
    "day": N_("For the day"),
    "gtc": N_("Till cancelled"),
    "session": N_("Session"),
}


def _state(order: hudex.Order) -> str:
    return tr(_CAUSES[order.cause]) if order.live and order.cause in _CAUSES else term(order.state)


def _state_ink(order: hudex.Order) -> str:
    return {"firm": colours().good, "withheld": colours().amber}.get(order.state, colours().faint)


def _type(order: hudex.Order) -> str:
    return tr(words.ORDER_TYPES[order.type]) + (f" {order.visible}" if order.visible else "")


def _validity(order: hudex.Order) -> str:
    known = order.validity in _VALIDITIES
    return tr(_VALIDITIES[order.validity]) if known else formats.to_the_minute(order.expires_at)


def _place(market: hudex.Market, order: hudex.Order) -> tuple[int, int] | None:
    """Among all the orders on its side of the book, and their number."""
    places = queue_of(market, order).places
    return (places[order.entry], len(places)) if order.entry in places else None


def _place_text(found: tuple[int, int]) -> str:
    return tr("{place} of {length}", place=found[0], length=found[1])


def _behind(market: hudex.Market, order: hudex.Order) -> Decimal | None:
    quotes = quotes_of(market, order.contract, order.side)
    return abs(quotes[0].price - order.price) if order.entry and quotes else None


def _columns(market: hudex.Market) -> tuple[Column, ...]:
    return (
        Column("Order", "000000", lambda order: order.id),
        CONTRACT,
        SIDE,
        Column("Left, MW", "0000", lambda order: order.remaining),
        Column("Price", "000.00", lambda order: order.price, formats.price),
        Column("Traded", "0000", lambda order: order.filled),
        Column("State", "Withheld at logout", _state, ink=_state_ink),
        Column("Queue", "00 of 00.", partial(_place, market), _place_text),
        Column("From best", "00.00", partial(_behind, market), formats.price),
        Column("Type", "Fill and kill", _type),
        Column("Validity", "Till cancelled", _validity),
        Column("Trader", "gamma1", lambda order: order.user),
    )


class OrdersTable(Table):
    def __init__(self, desk: Desk, actions: OrderActions) -> None:
        invitation = tr(
            "No live orders. Click an empty bid or ask cell on the sheet, or press Ctrl+N."
        )
        hint = tr("No live orders.") if desk.read_only else invitation
        super().__init__(tr("Orders"), hint, _columns(desk.market), lambda order: order.id)
        self._actions = actions
        self.doubleClicked.connect(lambda *_: self.change_selected())

    def change_selected(self) -> None:
        for order in self.selected()[:1]:
            self._actions.change(order)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.change_selected()
        elif not self._actions.take_key(event, self.selected()):
            super().keyPressEvent(event)

    def fill_menu(self, menu: QMenu, index: QModelIndex) -> None:
        if self.records[index.row()].live:
            self._actions.add_to(menu, self.records[index.row()])


class OrdersPanel(QWidget):
    def __init__(self, desk: Desk, actions: OrderActions) -> None:
        super().__init__()
        self._desk = desk
        self.table = table = OrdersTable(desk, actions)
        self.show_ended = QCheckBox(tr("Show ended orders"))
        self.buttons = {
            "change": button(tr("Change…"), table.change_selected),
            "withhold": button(tr("Withhold"), lambda: actions.withhold(table.selected())),
            "firm": button(tr("Make firm"), lambda: actions.firm(table.selected())),
            "cancel": button(tr("Cancel"), lambda: actions.cancel(table.selected())),
        }
        stack(self, table, footer(*self.buttons.values(), None, self.show_ended))
        for each in self.buttons.values():
            each.setHidden(desk.read_only)
        self.setFocusProxy(table)
        self.show_ended.toggled.connect(self._refresh)
        table.choice_changed.connect(self._enable_buttons)
        desk.changed.connect(self._follow)
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Order, hudex.Status):
            self._refresh()
        elif any(order.entry and order.contract in frame.contracts for order in self.table.records):
            self.table.viewport().update()

    def _refresh(self, *_: object) -> None:
        every = self._desk.market.orders.values()
        orders = every if self.show_ended.isChecked() else self._desk.live_orders()
        self.table.show_records(sorted(orders, key=lambda order: -order.id))
        self._enable_buttons()

    def _enable_buttons(self, *_: object) -> None:
        chosen = [] if self._desk.read_only else self.table.selected()
        for key, is_possible in possible_actions(self._desk.market, chosen).items():
            self.buttons[key].setEnabled(is_possible)
