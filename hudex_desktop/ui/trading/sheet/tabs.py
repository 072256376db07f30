"""The sheets side by side: the two segments', the settlement prices, and the trader's own."""

from __future__ import annotations

import asyncio
from functools import partial

from qtpy.QtCore import QModelIndex, QRect, Signal
from qtpy.QtGui import QAction
from qtpy.QtWidgets import QAbstractItemView, QTabWidget, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.settings.preferences import OwnSheet
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.settlement.prices import SettlementPanel
from hudex_desktop.ui.trading.settlement.why import explain_price
from hudex_desktop.ui.trading.sheet.own_sheet import OwnSheetDialog
from hudex_desktop.ui.trading.sheet.view import Sheet, SheetView
from hudex_desktop.ui.widgets.basics import action
from hudex_desktop.ui.widgets.tasks import ask

_MOST_OWN_SHEETS = 8
_LAYOUT_SECONDS = 0.05


class SheetTabs(QTabWidget):
    contract_chosen = Signal(str)

    def __init__(self, desk: Desk, actions: OrderActions) -> None:
        super().__init__()
        self._desk, self._actions = desk, actions
        self.segments = {
            name: self._add(Sheet(desk, actions, name), term(name))
            for name in desk.market.status.segments
        }
        self.settlement = SettlementPanel(desk)
        self.addTab(self.settlement, tr("Settlement"))
        self._fixed = self.count()
        for own in desk.data_folder.preferences.sheets:
            self._add(Sheet(desk, actions, own), own.name)
        self.currentChanged.connect(self._announce)
        actions.price_areas.append(self._price_area)

    def add_page(self, page: QWidget, title: str) -> None:
        """Another feature's, before the user's own sheets."""
        self.insertTab(self._fixed, page, title)
        self._fixed += 1

    def chosen_contract(self) -> str:
        shown = self.currentWidget()
        return (shown if isinstance(shown, Sheet) else self.segments["power"]).chosen_contract()

    def cell(self, contract: str, title: str, level: int = 0) -> tuple[Sheet, QModelIndex]:
        """Opens the contract's book and brings it into view. `title` is a column's, as shown."""
        sheet = self.segments[self._desk.market.contracts[contract].segment]
        self.setCurrentWidget(sheet)
        model = sheet.sheet
        if model.is_untidy:
            model.tidy()
        if not model.index_of(contract, title).isValid():
            # Its group has been folded away.
            return sheet, QModelIndex()
        if not model.index_of(contract, title, 1).isValid():
            model.toggle(model.rows[model.index_of(contract, title).row()])
        index = model.index_of(contract, title, level)
        sheet.scrollTo(index)
        return sheet, index

    async def show_contract(self, contract: str) -> None:
        # Scrolling needs the sheet's final height, which Qt works out in its next turns.
        await asyncio.sleep(_LAYOUT_SECONDS)
        if contract in self._desk.market.contracts:
            sheet, index = self.cell(contract, tr("Bid"))
            sheet.setCurrentIndex(index)
            above = sheet.sheet.index(max(index.row() - 1, 0), 0)
            sheet.scrollTo(above, QAbstractItemView.ScrollHint.PositionAtTop)
            sheet.setFocus()

    def view_state(self) -> tuple[int, list[SheetView]]:
        return self.currentIndex(), [each.view_state() for each in self._sheets()]

    def restore_view(self, state: tuple[int, list[SheetView]]) -> None:
        for sheet, view in zip(self._sheets(), state[1]):
            sheet.restore_view(view)
        self.setCurrentIndex(state[0])

    def entries(self) -> list[QAction]:
        start = self._desk.tasks.start
        turns = [
            action(self, self.tabText(place), partial(self._turn_to, place), f"Ctrl+{place + 1}")
            for place in range(self._fixed)
        ]
        new = action(self, tr("&New sheet of my own…"), lambda: start(self._edit(None)), "Ctrl+T")
        change = action(
            self, tr("Change this s&heet…"), lambda: start(self._edit(self._own_place()))
        )
        remove = action(self, tr("Re&move this sheet"), self._remove)

        def enable() -> None:
            new.setEnabled(self.count() - self._fixed < _MOST_OWN_SHEETS)
            for each in (change, remove):
                each.setEnabled(self._own_place() >= 0)

        self.currentChanged.connect(lambda *_: enable())
        enable()
        return [*turns, new, change, remove]

    def _sheets(self) -> list[Sheet]:
        return [each for each in map(self.widget, range(self.count())) if isinstance(each, Sheet)]

    def _price_area(self, contract: str) -> QRect:
        shown = self.currentWidget()
        return shown.price_area(contract) if isinstance(shown, Sheet) else QRect()

    def _turn_to(self, place: int) -> None:
        self.setCurrentIndex(place)
        self.currentWidget().setFocus()

    def _own_place(self) -> int:
        return self.currentIndex() - self._fixed

    def _add(self, sheet: Sheet, title: str, place: int = -1) -> Sheet:
        sheet.contract_chosen.connect(self.contract_chosen)
        sheet.explanation_asked.connect(self._explain)
        self.insertTab(place, sheet, title.replace("&", "&&"))
        return sheet

    async def _edit(self, place: int | None) -> None:
        sheets = self._desk.data_folder.preferences.sheets
        before = (
            OwnSheet(tr("My sheet"), [], ["last", "volume", "settlement", "position"])
            if place is None
            else sheets[place]
        )
        dialog = OwnSheetDialog(self, self._desk.market, before)
        if not await ask(dialog):
            return
        if place is None:
            place = len(sheets)
        else:
            self._remove()
        sheets.insert(place, own := dialog.sheet())
        self._desk.data_folder.save()
        self.setCurrentWidget(
            self._add(Sheet(self._desk, self._actions, own), own.name, self._fixed + place)
        )

    def _remove(self) -> None:
        del self._desk.data_folder.preferences.sheets[self._own_place()]
        self._desk.data_folder.save()
        self.currentWidget().deleteLater()
        self.removeTab(self.currentIndex())

    def _announce(self, *_: object) -> None:
        if isinstance(self.currentWidget(), Sheet) and self.chosen_contract():
            self.contract_chosen.emit(self.chosen_contract())

    def _explain(self, contract: str) -> None:
        explain_price(self, self._desk, contract)
