"""The main window: menus, the status bar, and opening and closing exchanges."""

from __future__ import annotations

import asyncio
import secrets
import shutil
from functools import partial
from pathlib import Path

from qtpy.QtCore import Qt
from qtpy.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from qtpy.QtWidgets import QDialog, QMainWindow, QWidget

from hudex_desktop.client import HudexError, LocalExchange
from hudex_desktop.shipped import EDITIONS, edition_file
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.dialogs.exchanges import (
    RULEBOOK_FILES,
    NewExchange,
    NewExchangeDialog,
    OpenExchangeDialog,
)
from hudex_desktop.ui.dialogs.files import choose_file
from hudex_desktop.ui.dialogs.help import show_about, show_guide
from hudex_desktop.ui.dialogs.messages import Message
from hudex_desktop.ui.importing import PRICE_FILES, import_prices, offer_wider_bands
from hudex_desktop.ui.library import Library, name_problem
from hudex_desktop.ui.tasks import Tasks, ask
from hudex_desktop.ui.theme import THEMES, apply_theme
from hudex_desktop.ui.widgets import action, button, label, row, set_tone, stack
from hudex_desktop.ui.workspace import Workspace

_TITLE = "HUDEX Desktop"
_TRADER = "alfa1"
_FIRST_HINT = (
    "Click an ask to buy, a bid to sell, or an empty cell to enter an order. F1 shows more."
)


class MainWindow(QMainWindow):
    def __init__(self, library: Library) -> None:
        super().__init__()
        self.library = library
        self.tasks = Tasks()
        self.exchange: LocalExchange | None = None
        self.workspace: Workspace | None = None
        self.closed = asyncio.Event()
        self._name = ""
        self._switching = asyncio.Lock()
        self.setWindowTitle(_TITLE)
        self.setAcceptDrops(True)
        self._build_menus()
        self.who, self.where, self.link = label(tone="strong"), label(tone="faint"), label()
        # The menu bar measures its corner only once.
        self.who.setMinimumWidth(self.fontMetrics().averageCharWidth() * 40)
        self.who.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        corner = QWidget(self)
        layout = stack(corner, row(self.who, label("   SIMULATION", "amber")))
        layout.setContentsMargins(0, 2, 10, 0)
        self.menuBar().setCornerWidget(corner)
        self.link.setContentsMargins(0, 0, 8, 0)
        self.statusBar().addPermanentWidget(self.where)
        self.statusBar().addPermanentWidget(self.link)
        self._show_text("Opening the exchange…")

    async def open_exchange(self, name: str) -> None:
        """Open it, or start it if it is new. A failure leaves the present one as it is."""
        try:
            if problem := name_problem(name):
                raise HudexError(problem)
            if not self.library.path(name).exists():
                await self.start_exchange(NewExchange(name))
                return
            async with self._switching:
                if name == self._name:
                    await self._leave()
                await self.show_exchange(name, await LocalExchange.open(self.library.path(name)))
        except (HudexError, OSError) as error:
            if self.workspace:
                Message(self, "Cannot open the exchange", str(error)).present()
            else:
                self._show_text(str(error), retry=name)

    async def start_exchange(self, new: NewExchange) -> None:
        seed = secrets.randbelow(2**31) if new.simulated else None
        async with self._switching:
            path = self.library.path(new.name)
            exchange = await LocalExchange.create(
                path, rules=new.rules, at=new.day, seed=seed, speed=1, prices=new.prices
            )
            await self.show_exchange(new.name, exchange)

    async def show_exchange(self, name: str, exchange: LocalExchange) -> None:
        try:
            desk = Desk(await exchange.connect(_TRADER), await exchange.connect("operator"))
        except BaseException:
            await exchange.close()
            raise
        await self._leave()
        self._name, self.exchange, self.workspace = name, exchange, Workspace(desk)
        self.library.remember("exchange", name)
        self.setCentralWidget(self.workspace)
        self.workspace.fill_menus(*self._exchange_menus)
        self._add_theme_choices()
        self.workspace.sheets["power"].setFocus()
        self.workspace.banners.reopen_asked.connect(partial(self._open_soon, name))
        desk.reported.connect(self.statusBar().showMessage)
        desk.changed.connect(self._follow)
        identity = desk.market.identity
        self.who.setText(f"{identity.member} / {identity.user}")
        self.where.setText(f"Exchange: {name}, rules {desk.market.status.rules}   ")
        self.setWindowTitle(f"{name} – {_TITLE}")
        self.statusBar().showMessage(_FIRST_HINT)
        self._follow(Frame())

    async def shut_down(self) -> None:
        async with self._switching:
            await self.tasks.cancel()
            await self._leave()

    async def import_file(self, path: Path, *, as_new_exchange: bool = False) -> None:
        desk = self.workspace.desk if self.workspace and not as_new_exchange else None
        report = await import_prices(self, desk, path)
        if report is None:
            return
        dialog = NewExchangeDialog(self, self.library, self.tasks, self.start_exchange, report)
        if await ask(dialog) and self.workspace:
            await offer_wider_bands(self, self.workspace.desk, report.settlement)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]

        async def one_by_one() -> None:
            for path in paths:
                await self.import_file(path)

        event.acceptProposedAction()
        self.tasks.start(one_by_one())

    def closeEvent(self, event: QCloseEvent) -> None:
        event.accept()
        self.closed.set()

    async def _leave(self) -> None:
        workspace, exchange = self.workspace, self.exchange
        self.workspace, self.exchange, self._name = None, None, ""
        for menu in self._exchange_menus:
            menu.clear()
            menu.setEnabled(False)
        if workspace and exchange:
            await workspace.desk.close()
            # Tickets belong to the exchange on which they were opened.
            for dialog in self.findChildren(QDialog):
                if not isinstance(dialog, NewExchangeDialog):
                    dialog.reject()
            self._show_text("Opening the exchange…")
            await exchange.close()

    def _follow(self, frame: Frame) -> None:
        connected = self.workspace is not None and self.workspace.desk.trader.connected
        self.link.setText("connected" if connected else "STOPPED")
        set_tone(self.link, "good" if connected else "red")
        for menu in self._exchange_menus:
            menu.setEnabled(True)

    def _show_text(self, text: str, retry: str = "") -> None:
        page = QWidget()
        self.message = label(text, "refusal" if retry else "faint", wrap=bool(retry))
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = stack(page, row(None, self.message, None), margin=12)
        if retry:
            self.message.setFixedWidth(self.fontMetrics().averageCharWidth() * 90)
            choices = (
                button("&Try again", partial(self._open_soon, retry)),
                button("Open &another exchange…", self._ask_open),
                button("&Start a new exchange…", self._ask_new),
            )
            layout.addLayout(row(None, *choices, None))
        layout.insertStretch(0)
        layout.addStretch()
        self.setCentralWidget(page)
        for each in (self.who, self.where, self.link):
            each.clear()
        self.statusBar().clearMessage()

    def _build_menus(self) -> None:
        bar = self.menuBar()
        self.file_menu = file = bar.addMenu("&File")
        file.addAction(action(self, "&New exchange…", self._ask_new, "Ctrl+Shift+N"))
        file.addAction(action(self, "&Open exchange…", self._ask_open, "Ctrl+O"))
        file.addAction(
            action(self, "New exchange from a &daily report…", partial(self._ask_import, True))
        )
        file.addAction(action(self, "&Import prices…", partial(self._ask_import, False), "Ctrl+I"))
        copies = file.addMenu("Save a &rulebook to edit")
        for edition in EDITIONS:
            copies.addAction(action(self, f"Edition {edition}…", partial(self._ask_copy, edition)))
        file.addSeparator()
        file.addAction(action(self, "E&xit", self.close, "Ctrl+Q"))
        self._exchange_menus = (
            bar.addMenu("&Orders"),
            bar.addMenu("&View"),
            bar.addMenu("O&perator"),
        )
        self.operator_menu = self._exchange_menus[2]
        help_menu = bar.addMenu("&Help")
        help_menu.addAction(action(self, "&How to trade", partial(show_guide, self), "F1"))
        help_menu.addAction(action(self, "&About", partial(show_about, self)))

    def _add_theme_choices(self) -> None:
        view = self._exchange_menus[1]
        view.addSeparator()
        for name in THEMES:
            view.addAction(action(view, f"&{name.title()} theme", partial(self._use_theme, name)))

    def _use_theme(self, name: str) -> None:
        self.library.remember("theme", name)
        apply_theme(name)

    def _open_soon(self, name: str) -> None:
        self.tasks.start(self.open_exchange(name))

    def _ask_new(self) -> None:
        self.tasks.start(
            ask(NewExchangeDialog(self, self.library, self.tasks, self.start_exchange))
        )

    def _ask_open(self) -> None:
        async def choose() -> None:
            dialog = OpenExchangeDialog(self, self.library)
            if await ask(dialog) and (name := dialog.names.currentItem().text()) != self._name:
                await self.open_exchange(name)

        self.tasks.start(choose())

    def _ask_import(self, as_new_exchange: bool) -> None:
        async def choose() -> None:
            if path := await choose_file(self, "Choose a price file", PRICE_FILES):
                await self.import_file(path, as_new_exchange=as_new_exchange)

        self.tasks.start(choose())

    def _ask_copy(self, edition: str) -> None:
        async def save() -> None:
            name = f"my-rules-{edition}.toml"
            if path := await choose_file(self, "Save a rulebook", RULEBOOK_FILES, name):
                try:
                    shutil.copyfile(edition_file(edition), path)
                except OSError as error:
                    Message(self, "Cannot save the rulebook", str(error)).present()
                else:
                    hint = f"Edit {path.name}, then choose it under File > New exchange."
                    self.statusBar().showMessage(hint)

        self.tasks.start(save())
