"""Works the real trading screen for the demo."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

from qtpy.compat import isalive
from qtpy.QtCore import QPoint, QRect, Qt
from qtpy.QtWidgets import QAbstractButton, QAbstractItemView, QDialog, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.risk.call_banner import CallBanner
from hudex_desktop.ui.risk.strip import MoneyStrip
from hudex_desktop.ui.spreads.page import SpreadsPage
from hudex_desktop.ui.spreads.ticket import SpreadTicket
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.settlement.why import WhyDialog, explain_price
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.sheet.view import Sheet
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.training.demo.shield import Shield
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.basics import set_tone
from hudex_desktop.ui.widgets.table import Table

_D = TypeVar("_D", bound=QDialog)

_POLL_SECONDS, _MOST_POLLS = 0.01, 3000
# The desk gathers its updates into frames, and a caption must not be there before them.
_PAINT_SECONDS = 0.06
_WIDENING = 120
_PARTS: dict[str, type[QWidget]] = {
    "sheet": SheetTabs,
    "banners": Banners,
    "call": CallBanner,
    "money": MoneyStrip,
}


class Pointer:
    """The demo's Screen. Dialogs are laid inside the window, under the shield."""

    def __init__(self, training: TrainingWindow, shield: Shield) -> None:
        self._training, self._screen, self._shield = training, training.workspace, shield
        self._tabs = self._screen.part(SheetTabs)
        self._dialogs: list[QDialog] = []

    async def point_at(self, contract: str, *parts: str) -> None:
        finders = [await self._bring_up(part, contract) for part in parts]
        self._shield.areas = lambda: [area for find in finders if not (area := find()).isEmpty()]
        self._shield.cover()
        await asyncio.sleep(_PAINT_SECONDS)

    async def open_deal(self, contract: str, quantity: int) -> None:
        market = self._screen.desk.market
        self._screen.part(OrderActions).deal(market.contracts[contract], market.asks(contract), 0)
        (await self._adopt(DealTicket)).quantity.show_text(str(quantity))

    async def open_order(self, contract: str, side: hudex.Side, quantity: int) -> None:
        self._screen.part(OrderActions).new(contract, side)
        (await self._adopt(OrderTicket)).quantity.show_text(str(quantity))

    async def open_spread(self, first: str, second: str, quantity: int) -> None:
        page = self._screen.part(SpreadsPage)
        self._tabs.setCurrentWidget(page)
        self._shield.cover()
        # The page lists its pairs afresh when it hears that spreads are on.
        await asyncio.sleep(_PAINT_SECONDS)
        await self._select(page.table, lambda line: line.pair[:2] == (first, second))
        page.table.deal_asked.emit(page.table.chosen(), "buy")
        (await self._adopt(SpreadTicket)).quantity.show_text(str(quantity))

    async def type_price(self, price: Decimal) -> None:
        self._top(OrderTicket).price.show_text(formats.price(price))

    async def send(self) -> None:
        await self._finish_with(self._top(CommandDialog).send_button)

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
        dialog = await self._adopt(WhyDialog)
        # Its chart's Hungarian title needs more room than it has at first.
        dialog.setGeometry(dialog.geometry().adjusted(-min(dialog.x(), _WIDENING), 0, 0, 0))

    async def close_dialog(self) -> None:
        self._dialogs[-1].reject()

    async def _bring_up(self, part: str, contract: str) -> Callable[[], QRect]:
        """Returns what finds its area, which moves as banners come and go."""
        screen = self._screen
        if part == "book":
            await self._training.show_contract(contract)
            self._shield.cover()
            sheet, last = self._training.cell(contract, tr("Settle"))
            return partial(self._book, sheet, contract, last.column())
        if part == "spread":
            return partial(self._chosen_row, screen.part(SpreadsPage).table)
        if part == "settlement":
            self._tabs.setCurrentWidget(self._tabs.settlement)
            self._shield.cover()
            await self._select(self._tabs.settlement.table, lambda line: line.contract == contract)
            return partial(self._chosen_row, self._tabs.settlement.table)
        if part == "dialog":
            return partial(self._area, self._dialogs[-1])
        if part in _PARTS:
            return partial(self._area, screen.part(_PARTS[part]))
        screen.reveal(part)
        return partial(self._area, screen.panel(part))

    async def _select(self, table: Table, is_wanted: Callable[[Any], bool]) -> None:
        await _until(lambda: any(map(is_wanted, table.records)))
        row = next(number for number, each in enumerate(table.records) if is_wanted(each))
        table.selectRow(row)
        table.scrollTo(table.model().index(row, 0), QAbstractItemView.ScrollHint.PositionAtCenter)

    def _top(self, kind: type[_D]) -> _D:
        dialog = self._dialogs[-1]
        assert isinstance(dialog, kind)
        return dialog

    async def _finish_with(self, button: QAbstractButton) -> None:
        count = len(self._dialogs)
        button.click()
        await _until(lambda: len(self._dialogs) < count)
        self._shield.cover()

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
        # The theme gives it an edge, in place of the window's frame that it has lost.
        set_tone(dialog, "inlaid")
        dialog.resize(size)
        dialog.show()
        # Beside the base load book, which it must not hide.
        across = min(screen.width() * 44 // 100, screen.width() - size.width())
        down = (screen.height() - size.height()) // 3
        dialog.move(across + 24 * len(self._dialogs), down + 40 * len(self._dialogs))
        self._dialogs.append(dialog)
        dialog.finished.connect(lambda *_: self._dialogs.remove(dialog))
        self._training.activateWindow()
        self._shield.cover()
        return dialog

    def _area(self, widget: QWidget, part: QRect | None = None) -> QRect:
        if not (isalive(widget) and widget.isVisible()):  # type: ignore[no-untyped-call]
            return QRect()
        corner = self._shield.mapFromGlobal(widget.mapToGlobal(QPoint(0, 0)))
        whole = widget.rect()
        return (whole if part is None else part.intersected(whole)).translated(corner)

    def _chosen_row(self, table: Table) -> QRect:
        cell = table.visualRect(table.currentIndex())
        return self._area(table.viewport(), QRect(0, cell.top(), table.width(), cell.height()))

    def _book(self, sheet: Sheet, contract: str, last: int) -> QRect:
        model, area = sheet.sheet, QRect()
        for number, row in enumerate(model.rows):
            if row.period and contract in row.period.contracts.values():
                for column in (0, last):
                    area = area.united(sheet.visualRect(model.index(number, column)))
        return self._area(sheet.viewport(), area)


async def _until(condition: Callable[[], object]) -> None:
    for _ in range(_MOST_POLLS):
        if condition():
            return
        await asyncio.sleep(_POLL_SECONDS)
    raise asyncio.TimeoutError
