"""The real trading screen in a window of its own, on an exchange that is not the user's."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Any

from qtpy.QtCore import QModelIndex, Qt
from qtpy.QtWidgets import QDialog, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import language, tr
from hudex_desktop.product import TITLE
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.settings.preferences import Preferences
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.help import add_help
from hudex_desktop.ui.shell.menus import MenuBar
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.shell.window import MainWindow
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.sheet.view import Sheet
from hudex_desktop.ui.widgets.basics import stack
from hudex_desktop.ui.widgets.tasks import Tasks


class _Unsaved(DataFolder):
    """Default settings and layout, so that instructions hold for everyone. Nothing is stored."""

    def __init__(self, real: DataFolder) -> None:
        super().__init__(real.root)
        self.preferences = Preferences(sound=real.preferences.sound)

    def save(self) -> None:
        pass


class TrainingWindow(MainWindow):
    workspace: Workspace

    def __init__(self, shell: Shell, title: str, strip: QWidget) -> None:
        super().__init__()
        if shell.window.isVisible():
            self.setParent(shell.window, Qt.WindowType.Window)
        self.setAcceptDrops(False)
        self.setWindowTitle(f"{title} – {TITLE}")
        self.resize(shell.window.size())
        self.tasks, self._performance, self._switching = Tasks(), Tasks(), asyncio.Lock()
        self.exchange: hudex.LocalExchange | None = None
        self._data_folder = _Unsaved(shell.data_folder)
        self._desk: Desk | None = None
        self._shell, self.menus = shell, MenuBar(self.menuBar())
        self._page = QWidget()
        self._layout = stack(self._page, strip)
        self._layout.addStretch()
        self.setCentralWidget(self._page)
        self.where.setText(tr("A separate exchange: your own is not affected"))
        self._language = language()
        shell.rebuilt.connect(self._follow_language)

    @property
    def must_reopen(self) -> bool:
        """After a change of language, since instructions and screen must use the same words."""
        return self._language != language() and not self._shell.window.closed.is_set()

    def _follow_language(self) -> None:
        if self.must_reopen:
            self.close()

    async def use(self, exchange: hudex.LocalExchange) -> None:
        """From now on the window owns this exchange, and closes the one before it."""
        before, self.exchange = self.exchange, exchange
        try:
            await self._clear()
        finally:
            if before:
                await before.close()

    async def seat(self, trader: hudex.Client, operator: hudex.Client | None = None) -> None:
        """Show what this trader sees. Without an operator, the operator's controls are left out."""
        await self._clear()
        self._desk = desk = Desk(trader, operator or trader, self._data_folder)
        self.workspace = self._shell.furnished(desk)
        self._layout.addWidget(self.workspace, 1)
        add_help(self.workspace.entries, self, self._shell.guides)
        self.menus.show(self.workspace.entries)
        desk.reported.connect(self.statusBar().showMessage)
        identity = desk.market.identity
        self.who.setText(f"{identity.member} / {identity.user}")
        self.workspace.show()

    def cell(self, contract: str, title: str, level: int = 0) -> tuple[Sheet, QModelIndex]:
        return self.workspace.part(SheetTabs).cell(contract, title, level)

    async def show_contract(self, contract: str) -> None:
        await self.workspace.part(SheetTabs).show_contract(contract)

    def perform(self, work: Callable[[], Coroutine[Any, Any, None]]) -> None:
        """Run this in place of whatever the window is doing."""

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
            self.menus.show()
            workspace.hide()
            await desk.close()
            self.close_dialogs()
            workspace.deleteLater()
            self.statusBar().clearMessage()


@asynccontextmanager
async def open_training_window(
    shell: Shell, title: str, strip: QWidget
) -> AsyncIterator[TrainingWindow]:
    """Shows a training window, and on leaving closes it and its exchange."""
    training = TrainingWindow(shell, title, strip)
    main_closed = asyncio.ensure_future(shell.window.closed.wait())
    main_closed.add_done_callback(lambda _: training.closed.set())
    try:
        if shell.window.isMaximized():
            training.showMaximized()
        else:
            training.show()
        training.activateWindow()
        yield training
    finally:
        main_closed.cancel()
        await training.shut_down()
