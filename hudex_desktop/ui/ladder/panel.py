"""The ladder with its quantity and step. Its prices keep still under the pointer."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal

from qtpy.QtCore import QRect
from qtpy.QtGui import QShowEvent
from qtpy.QtWidgets import QSizePolicy, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.i18n.numbers import number_or_zero
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.words import contract_title, term
from hudex_desktop.ui.ladder.steps import fitting_size, quotes_shown, sizes, step_of, steps_of
from hudex_desktop.ui.ladder.table import LadderTable
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.widgets.basics import button, footer, label, set_tone, stack
from hudex_desktop.ui.widgets.fields import NumberBox, choice
from hudex_desktop.ui.widgets.placing import columns_on_screen


class LadderPanel(QWidget):
    def __init__(self, desk: Desk, actions: OrderActions) -> None:
        super().__init__()
        self._desk, self._market, self._actions = desk, desk.market, actions
        self._name = ""
        # The price of the top row, once the contract has a price to start from.
        self._top: Decimal | None = None
        self._size = self._market.status.price_step
        self._volumes: Counter[Decimal] = Counter()
        self.table = table = LadderTable(actions)
        self.title, self.collar = label(tone="strong"), label(tone="faint")
        self.collar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.quantity = NumberBox(Decimal(1), tr("Quantity"))
        self.quantity.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 8))
        self.quantity.show_text(str(desk.data_folder.preferences.quantity))
        fixed = {str(n): formats.price(each) for n, each in enumerate(sizes(self._market))}
        self.step = choice({"": tr("Auto"), **fixed})
        self.step.setAccessibleName(tr("Step"))
        heading = footer(self.title, self.collar)
        heading.setStretch(1, 1)
        centre = button(tr("Centre"), self.centre)
        size = (label("MW", "faint"), self.quantity) if not desk.read_only else ()
        stack(
            self, heading, table, footer(*size, None, label(tr("Step"), "faint"), self.step, centre)
        )
        self.setFocusProxy(table)
        table.order_asked.connect(self._place)
        table.scroll_asked.connect(self._scroll)
        table.centring_asked.connect(self.centre)
        self.step.currentIndexChanged.connect(self.centre)
        desk.changed.connect(self._follow)
        actions.price_areas.append(self._price_area)

    def show_contract(self, name: str) -> None:
        if name != self._name:
            self._name = name
            self.table.forget_orders()
            self._start_over()

    def view_state(self) -> tuple[str, int]:
        return self.quantity.text(), self.step.currentIndex()

    def restore_view(self, state: tuple[str, int]) -> None:
        self.quantity.show_text(state[0])
        self.step.setCurrentIndex(state[1])

    def showEvent(self, event: QShowEvent) -> None:
        self._start_over()

    def centre(self, *_: object) -> None:
        market, rows, chosen = self._market, self.table.room, self.step.currentData()
        self._size = (
            sizes(market)[int(chosen)] if chosen else fitting_size(market, self._name, rows)
        )
        own = [each for each in self._desk.live_orders() if each.contract == self._name]
        # A contract that has never traded or settled has only its orders' prices.
        prices = [each.price for each in quotes_shown(market, self._name) or own]
        middle = market.mark(self._name) or next(iter(prices), None)
        self._top = middle and step_of(middle, self._size) + rows // 2 * self._size
        self._show()

    def _start_over(self) -> None:
        if self.isVisible():
            self._count_trades()
            self.centre()

    def _scroll(self, rows: int) -> None:
        if self._top is not None:
            self._top += rows * self._size
            self._show()

    def _count_trades(self) -> None:
        today, self._volumes = formats.local(self._market.clock.now).date(), Counter()
        for each in self._market.trades:
            stands = each.contract == self._name and each.aggressor and not each.cancelled
            if stands and formats.local(each.at).date() == today:
                self._volumes[each.price] += each.quantity

    def _follow(self, frame: Frame) -> None:
        if not self.isVisible():
            return
        if frame.has(hudex.NewDay) or frame.jumped:
            self._start_over()
        elif self._name in frame.contracts:
            if any(each.contract == self._name for each in frame.each(hudex.Trade)):
                self._count_trades()
            if self._top is None or (self._has_left() and not self.table.is_in_use):
                self.centre()
            else:
                self._show()

    def _has_left(self) -> bool:
        """Whether the market has just moved out of sight. One who scrolled away is left there."""
        steps, middle = self.table.records, self._market.mark(self._name)
        was_in_sight = any(any(each.shown.values()) for each in steps)
        return bool(was_in_sight and middle and not steps[-1].price <= middle <= steps[0].price)

    def _show(self) -> None:
        contract, rows = self._market.contracts.get(self._name), self.table.room
        is_open = contract is None or contract.phase == "open"
        phase = "" if is_open or contract is None else "  " + term(contract.phase or "closed")
        self.title.setText(contract_title(self._name) + phase)
        set_tone(self.title, "strong" if is_open else "amber")
        low, high = (contract.collar_low, contract.collar_high) if contract else (None, None)
        self.collar.setText(tr("Collar {low} to {high}", low=low, high=high) if low else "")
        if contract is None or self._top is None:
            self.table.show_steps([])
            return
        self._top = max(self._top, rows * self._size)
        prices = [self._top - place * self._size for place in range(rows)]
        self.table.show_steps(steps_of(self._market, contract, prices, self._size, self._volumes))

    def _place(self, side: hudex.Side, price: Decimal) -> None:
        if not self._desk.read_only:
            quantity = int(number_or_zero(self.quantity.text(), "whole"))
            self._actions.place(self._name, side, price, quantity)

    def _price_area(self, contract: str) -> QRect:
        return columns_on_screen(self.table, 0, len(self.table.titles) - 1)
