"""The real trading screen in a window of its own, on an exchange that is not the user's."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

from qtpy.QtCore import QModelIndex, Qt
from qtpy.QtWidgets import QAbstractItemView, QDialog, QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.help import show_guide
from hudex_desktop.ui.library import Library, Preferences
from hudex_desktop.ui.sheet.view import Sheet
from hudex_desktop.ui.tasks import Tasks
from hudex_desktop.ui.widgets import action, stack
from hudex_desktop.ui.window import TITLE, MainWindow
from hudex_desktop.ui.workspace import Workspace

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop

_LAYOUT_SECONDS = 0.05


class _Unsaved(Library):
    """Default settings and layout, so that instructions hold for everyone. Nothing is stored."""

    def __init__(self, real: Library) -> None:
        super().__init__(real.folder)
        self.preferences = Preferences(sound=real.preferences.sound)

    def save(self) -> None:
        pass


class Stage(MainWindow):
    workspace: Workspace

    def __init__(self, desktop: Desktop, title: str, strip: QWidget) -> None:
        super().__init__()
        if desktop.window.isVisible():
            self.setParent(desktop.window, Qt.WindowType.Window)
        self.setAcceptDrops(False)
        self.setWindowTitle(f"{title} – {TITLE}")
        self.resize(desktop.window.size())
        self.tasks, self._performance, self._switching = Tasks(), Tasks(), asyncio.Lock()
        self.exchange: hudex.LocalExchange | None = None
        self._library = _Unsaved(desktop.library)
        self._desk: Desk | None = None
        self._menus: list[QMenu] = []
        self._page = QWidget()
        self._layout = stack(self._page, strip)
        self._layout.addStretch()
        self.setCentralWidget(self._page)
        self.where.setText(tr("A separate exchange: your own is not affected"))

    async def use(self, exchange: hudex.LocalExchange) -> None:
        """From now on the stage owns this exchange, and closes the one before it."""
        before, self.exchange = self.exchange, exchange
        try:
            await self._clear()
        finally:
            if before:
                await before.close()

    async def seat(self, trader: hudex.Client, operator: hudex.Client | None = None) -> None:
        """Show what this trader sees. Without an operator, the operator's controls are left out."""
        await self._clear()
        self._desk = desk = Desk(trader, operator or trader, self._library)
        self.workspace = Workspace(desk)
        self._layout.addWidget(self.workspace, 1)
        self._build_menus(desk)
        desk.reported.connect(self.statusBar().showMessage)
        identity = desk.market.identity
        self.who.setText(f"{identity.member} / {identity.user}")
        self.workspace.show()

    def cell(self, contract: str, title: str, level: int = 0) -> tuple[Sheet, QModelIndex]:
        """Opens the contract's book and brings it into view. `title` is a column's, as shown."""
        sheet = self.workspace.sheets[self.workspace.desk.market.contracts[contract].segment]
        self.workspace.sheet_tabs.setCurrentWidget(sheet)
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
        if contract in self.workspace.desk.market.contracts:
            sheet, index = self.cell(contract, tr("Bid"))
            sheet.setCurrentIndex(index)
            above = sheet.sheet.index(max(index.row() - 1, 0), 0)
            sheet.scrollTo(above, QAbstractItemView.ScrollHint.PositionAtTop)
            sheet.setFocus()

    def perform(self, work: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Run this in place of whatever the stage is doing."""

        async def switch() -> None:
            async with self._switching:
                await self._performance.cancel()
                self._performance.start(work())

        self.tasks.start(switch())

    def close_dialogs(self) -> None:
        # The innermost first: a ticket stays open while its warning does.
        for dialog in reversed(self.findChildren(QDialog)):
            if dialog.isVisible():
                dialog.done(0)

    async def shut_down(self) -> None:
        self.hide()
        await self.tasks.cancel()
        await self._performance.cancel()
        await self._clear()
        if self.exchange:
            await self.exchange.close()
        self.deleteLater()

    async def _clear(self) -> None:
        desk, self._desk = self._desk, None
        if desk:
            workspace = self.workspace
            self.menuBar().clear()
            workspace.hide()
            await desk.close()
            self.close_dialogs()
            for each in (*self._menus, workspace):
                each.deleteLater()
            self.statusBar().clearMessage()

    def _build_menus(self, desk: Desk) -> None:
        titles = (tr("&Orders"), tr("&View"), tr("O&perator"), tr("&Help"))
        self._menus = orders, view, operator, guide = [QMenu(title, self) for title in titles]
        self.workspace.fill_menus(orders, view, operator)
        guide.addAction(
            action(guide, tr("&How to trade, and the keys"), partial(show_guide, self), "F1")
        )
        if not desk.operates:
            operator.clear()
        for menu in self._menus:
            if not menu.isEmpty():
                self.menuBar().addMenu(menu)


@asynccontextmanager
async def open_stage(desktop: Desktop, title: str, strip: QWidget) -> AsyncIterator[Stage]:
    """Shows a stage, and on leaving closes it and its exchange."""
    stage = Stage(desktop, title, strip)
    main_closed = asyncio.ensure_future(desktop.window.closed.wait())
    main_closed.add_done_callback(lambda _: stage.closed.set())
    try:
        if desktop.window.isMaximized():
            stage.showMaximized()
        else:
            stage.show()
        stage.activateWindow()
        yield stage
    finally:
        main_closed.cancel()
        await stage.shut_down()
