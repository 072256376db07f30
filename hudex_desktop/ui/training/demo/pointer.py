"""Works the real trading screen for the demo, and keeps other hands off it meanwhile."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from qtpy.QtCore import QEvent, QPoint, QRect, Qt, QTimer, Signal
from qtpy.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen, QRegion
from qtpy.QtWidgets import QAbstractButton, QDialog, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.settlement.why import WhyDialog, explain_price
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.theme import colours

_D = TypeVar("_D", bound=QDialog)

_POLL_SECONDS, _MOST_POLLS = 0.01, 3000
_FOLLOW_MILLISECONDS = 100
_DIMMING = 70


class Shield(QWidget):
    """Lies over the screen: it takes the mouse and the keys, and frames what the caption means."""

    key_pressed = Signal(int)

    def __init__(self, screen: QWidget) -> None:
        super().__init__(screen)
        self._screen = screen
        self.areas: Callable[[], list[QRect]] = list
        self._framed: list[QRect] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        # Banners come and go and the window may be resized, and the frames must move with them.
        timer = QTimer(self)
        timer.timeout.connect(self.follow)
        timer.start(_FOLLOW_MILLISECONDS)
        self.show()
        self.cover()

    def cover(self) -> None:
        self.raise_()
        self.setFocus()
        self.follow()

    def follow(self) -> None:
        self.setGeometry(self._screen.rect())
        if self.isVisible() and (areas := self.areas()) != self._framed:
            self._framed = areas
            self.update()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride:
            event.accept()
        elif event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            self.key_pressed.emit(event.key())
        else:
            return super().event(event)
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, outside = QPainter(self), QRegion(self.rect())
        for area in self._framed:
            outside = outside.subtracted(QRegion(area))
        if self._framed:
            painter.setClipRegion(outside)
            painter.fillRect(self.rect(), QColor(0, 0, 0, _DIMMING))
            painter.setClipping(False)
        painter.setPen(QPen(QColor(colours().amber), 2))
        for area in self._framed:
            painter.drawRect(area.adjusted(1, 1, -1, -1))
        painter.end()


class Pointer:
    """The demo's Screen. Dialogs are laid inside the window, under the shield."""

    def __init__(self, training: TrainingWindow) -> None:
        self._training, self._screen = training, training.workspace
        self.shield = Shield(training.workspace)
        self._dialogs: list[QDialog] = []
        training.menuBar().setEnabled(False)

    def let_go(self) -> None:
        self.shield.hide()
        self._training.menuBar().setEnabled(True)
        self._screen.part(SheetTabs).currentWidget().setFocus()

    async def point_at(self, contract: str, *parts: str) -> None:
        screen, tabs = self._screen, self._screen.part(SheetTabs)
        if "book" in parts:
            await self._training.show_contract(contract)
        if "settlement" in parts:
            tabs.setCurrentWidget(tabs.settlement)
        others = {"sheet": tabs, "settlement": tabs, "banners": screen.part(Banners)}
        widgets = [
            others.get(part) or screen.panel(part)
            for part in parts
            if part not in ("book", "dialog")
        ]
        for widget in widgets:
            if widget in screen.docking.docks:
                screen.docking.reveal(widget)

        def areas() -> list[QRect]:
            dialogs = [each for each in self._dialogs[-1:] if "dialog" in parts]
            found = [self._area(each, each.rect()) for each in (*widgets, *dialogs)]
            return [*found, self._book(contract)] if "book" in parts else found

        self.shield.areas = areas
        self.shield.cover()

    async def open_deal(self, contract: str, quantity: int) -> None:
        market = self._screen.desk.market
        self._screen.part(OrderActions).deal(market.contracts[contract], market.asks(contract), 0)
        (await self._adopt(DealTicket)).quantity.show_text(str(quantity))

    async def open_order(self, contract: str, side: hudex.Side, quantity: int) -> None:
        self._screen.part(OrderActions).new(contract, side)
        (await self._adopt(OrderTicket)).quantity.show_text(str(quantity))

    async def type_price(self, price: Decimal) -> None:
        self._top(OrderTicket).price.show_text(formats.price(price))

    async def send(self) -> None:
        ticket = self._dialogs[-1]
        assert isinstance(ticket, (DealTicket, OrderTicket))
        await self._finish_with(ticket.send_button)

    async def send_and_be_warned(self) -> None:
        self._top(OrderTicket).send_button.click()
        await self._adopt(PriceWarning)

    async def go_back(self) -> None:
        await self._finish_with(self._top(PriceWarning).go_back)
        # The ticket takes no new order until it has had its answer.
        await _until(lambda: not self._screen.desk.tasks)

    async def firm_withheld(self) -> None:
        desk, banner = self._screen.desk, self._screen.part(Banners).withheld
        await _until(lambda: not banner.isHidden())
        banner.buttons[0].click()
        await _until(lambda: not desk.live_orders("withheld"))

    async def explain(self, contract: str) -> None:
        explain_price(self._screen, self._screen.desk, contract)
        await self._adopt(WhyDialog)

    async def close_dialog(self) -> None:
        self._dialogs[-1].reject()

    def _top(self, kind: type[_D]) -> _D:
        dialog = self._dialogs[-1]
        assert isinstance(dialog, kind)
        return dialog

    async def _finish_with(self, button: QAbstractButton) -> None:
        count = len(self._dialogs)
        button.click()
        await _until(lambda: len(self._dialogs) < count)
        self.shield.cover()

    async def _adopt(self, kind: type[_D]) -> _D:
        """As a window it would take the keyboard, and a warning would block the demo's buttons."""

        def found() -> list[_D]:
            return [each for each in self._training.findChildren(kind) if each.isVisible()]

        await _until(found)
        dialog, screen = found()[0], self._screen
        size = dialog.size().boundedTo(screen.size())
        dialog.hide()
        dialog.setWindowModality(Qt.WindowModality.NonModal)
        dialog.setParent(screen, Qt.WindowType.Widget)
        dialog.setAutoFillBackground(True)
        dialog.resize(size)
        dialog.show()
        # Beside the base load book, which it must not hide.
        across = min(screen.width() * 44 // 100, screen.width() - size.width())
        down = (screen.height() - size.height()) // 3
        dialog.move(across + 24 * len(self._dialogs), down + 40 * len(self._dialogs))
        self._dialogs.append(dialog)
        dialog.finished.connect(lambda *_: self._dialogs.remove(dialog))
        self._training.activateWindow()
        self.shield.cover()
        return dialog

    def _area(self, widget: QWidget, part: QRect) -> QRect:
        corner = self._screen.mapFromGlobal(widget.mapToGlobal(QPoint(0, 0)))
        return part.translated(corner)

    def _book(self, contract: str) -> QRect:
        sheet = self._screen.part(SheetTabs).segments[
            self._screen.desk.market.contracts[contract].segment
        ]
        model, area = sheet.sheet, QRect()
        last = model.index_of(contract, tr("Settle")).column()
        for number, row in enumerate(model.rows):
            if row.period and contract in row.period.contracts.values():
                for column in (0, last):
                    area = area.united(sheet.visualRect(model.index(number, column)))
        return self._area(sheet.viewport(), area.intersected(sheet.viewport().rect()))


async def _until(condition: Callable[[], object]) -> None:
    for _ in range(_MOST_POLLS):
        if condition():
            return
        await asyncio.sleep(_POLL_SECONDS)
    raise asyncio.TimeoutError
