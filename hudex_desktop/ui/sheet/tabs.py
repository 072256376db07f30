"""The sheets side by side: the two segments', the settlement prices, and the trader's own."""

from __future__ import annotations

from qtpy.QtCore import Signal
from qtpy.QtWidgets import QMenu, QTabWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.own_sheet import OwnSheetDialog
from hudex_desktop.ui.library import OwnSheet
from hudex_desktop.ui.order_actions import OrderActions
from hudex_desktop.ui.settlement.prices import SettlementPanel
from hudex_desktop.ui.settlement.why import explain_price
from hudex_desktop.ui.sheet.view import Sheet
from hudex_desktop.ui.tasks import ask
from hudex_desktop.ui.widgets import action
from hudex_desktop.ui.words import term

_MOST_OWN_SHEETS = 8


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
        for own in desk.library.preferences.sheets:
            self._add(Sheet(desk, actions, own), own.name)
        self.currentChanged.connect(self._announce)

    def chosen_contract(self) -> str:
        shown = self.currentWidget()
        return (shown if isinstance(shown, Sheet) else self.segments["power"]).chosen_contract()

    def fill_menu(self, menu: QMenu) -> None:
        start = self._desk.tasks.start
        new = action(menu, tr("&New sheet of my own…"), lambda: start(self._edit(None)), "Ctrl+T")
        change = action(
            menu, tr("Change this s&heet…"), lambda: start(self._edit(self._own_place()))
        )
        remove = action(menu, tr("Re&move this sheet"), self._remove)

        def enable() -> None:
            new.setEnabled(self.count() - self._fixed < _MOST_OWN_SHEETS)
            for each in (change, remove):
                each.setEnabled(self._own_place() >= 0)

        menu.addActions([new, change, remove])
        self.currentChanged.connect(lambda *_: enable())
        enable()

    def _own_place(self) -> int:
        return self.currentIndex() - self._fixed

    def _add(self, sheet: Sheet, title: str, place: int = -1) -> Sheet:
        sheet.contract_chosen.connect(self.contract_chosen)
        sheet.explanation_asked.connect(self._explain)
        self.insertTab(place, sheet, title.replace("&", "&&"))
        return sheet

    async def _edit(self, place: int | None) -> None:
        sheets = self._desk.library.preferences.sheets
        before = (
            OwnSheet(tr("My sheet"), [], ["last", "volume", "settlement"])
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
        self._desk.library.save()
        self.setCurrentWidget(
            self._add(Sheet(self._desk, self._actions, own), own.name, self._fixed + place)
        )

    def _remove(self) -> None:
        del self._desk.library.preferences.sheets[self._own_place()]
        self._desk.library.save()
        self.currentWidget().deleteLater()
        self.removeTab(self.currentIndex())

    def _announce(self, *_: object) -> None:
        if isinstance(self.currentWidget(), Sheet) and self.chosen_contract():
            self.contract_chosen.emit(self.chosen_contract())

    def _explain(self, contract: str) -> None:
        explain_price(self, self._desk, contract)
