"""The menu bar, and what its entries for files, appearance and help do."""

from __future__ import annotations

import shutil
from functools import partial
from typing import TYPE_CHECKING

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMenu

from hudex_desktop import client as hudex
from hudex_desktop.i18n import LANGUAGES, language, tr
from hudex_desktop.shipped import EDITIONS, edition_file
from hudex_desktop.ui.appearance import apply_language
from hudex_desktop.ui.dialogs.command import Form, choice
from hudex_desktop.ui.dialogs.exchanges import (
    NewExchangeDialog,
    OpenExchangeDialog,
    choose_rulebook,
)
from hudex_desktop.ui.dialogs.files import choose_file
from hudex_desktop.ui.dialogs.help import show_about, show_guide
from hudex_desktop.ui.dialogs.messages import Message
from hudex_desktop.ui.exam import menu as exam_menu
from hudex_desktop.ui.reports import menu as reports_menu
from hudex_desktop.ui.stage import menu as stage_menu
from hudex_desktop.ui.tasks import ask
from hudex_desktop.ui.theme import apply_theme
from hudex_desktop.ui.widgets import action, switch

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop
    from hudex_desktop.ui.workspace import Workspace


async def traders_of(operator: hudex.Client) -> list[str]:
    """Those whom a person can log in as."""
    members = (await operator.send(hudex.DescribeMembers())).members
    return [
        t.user.name
        for m in members
        if not m.member.simulated
        for t in m.traders
        if t.user.registered
    ]


class Menus:
    def __init__(self, desktop: Desktop) -> None:
        self._desktop, self._window, self._library = desktop, desktop.window, desktop.library
        self._start = desktop.tasks.start
        self._menus: list[QMenu] = []
        self.build()

    def build(self) -> None:
        window, workspace = self._window, self._desktop.workspace
        window.menuBar().clear()
        for menu in self._menus:
            menu.deleteLater()
        titles = (
            tr("&File"),
            tr("&Orders"),
            tr("&View"),
            tr("&Reports"),
            tr("&Training"),
            tr("O&perator"),
            tr("&Help"),
        )
        self._menus = [QMenu(title, window) for title in titles]
        self.file, self.orders, self.view, self.reports, self.training = self._menus[:5]
        self.operator, self.help = self._menus[5:]
        for menu in self._menus:
            window.menuBar().addMenu(menu)
        self._fill_file(workspace)
        if workspace:
            if workspace.desk.operates:
                console = action(self.operator, tr("&Console…"), self.open_console, "F9")
                self.operator.addAction(console)
            workspace.fill_menus(self.orders, self.view, self.operator)
        reports_menu.fill_menu(self.reports, self._desktop)
        exam_menu.fill_menu(self.training, self._desktop)
        self.training.addSeparator()
        stage_menu.fill_menu(self.training, self._desktop)
        self.training.addAction(action(self.training, tr("&Acceptance test…"), self._test_member))
        for menu in (self.orders, self.reports, self.operator):
            menu.menuAction().setVisible(workspace is not None and not menu.isEmpty())
        self._fill_appearance()
        self.help.addAction(
            action(self.help, tr("&How to trade, and the keys"), partial(show_guide, window), "F1")
        )
        self.help.addAction(action(self.help, tr("&About"), partial(show_about, window)))

    def ask_new(self) -> None:
        desktop = self._desktop
        self._start(
            ask(
                NewExchangeDialog(
                    self._window, self._library, desktop.tasks, desktop.start_exchange
                )
            )
        )

    def ask_open(self) -> None:
        async def choose() -> None:
            dialog = OpenExchangeDialog(self._window, self._library)
            if (
                await ask(dialog)
                and (name := dialog.names.currentItem().text()) != self._desktop.name
            ):
                await self._desktop.open_exchange(name)

        self._start(choose())

    def ask_join(self) -> None:
        from hudex_desktop.ui.remote.joining import JoinDialog

        self._start(ask(JoinDialog(self._desktop)))

    def open_console(self, page: str = "") -> None:
        # Most sessions never open it, nor a replay, so neither is loaded at the start.
        from hudex_desktop.ui.console.window import open_console

        if workspace := self._desktop.workspace:
            workspace.desk.tasks.start(open_console(workspace, workspace.desk, page))

    def _test_member(self) -> None:
        from hudex_desktop.ui.conformance.testing import run_acceptance_test

        self._start(run_acceptance_test(self._desktop))

    def _ask_host(self) -> None:
        from hudex_desktop.ui.remote.hosting import HostDialog

        shown = self._window.findChild(HostDialog)
        (shown if shown and shown.isVisible() else HostDialog(self._desktop)).present()

    def _change_password(self, workspace: Workspace) -> None:
        from hudex_desktop.ui.remote.joining import change_password

        change_password(workspace, workspace.desk)

    def _fill_file(self, workspace: Workspace | None) -> None:
        file = self.file
        file.addAction(action(file, tr("&New exchange…"), self.ask_new, "Ctrl+Shift+N"))
        file.addAction(action(file, tr("&Open exchange…"), self.ask_open, "Ctrl+O"))
        file.addAction(
            action(
                file,
                tr("New exchange from a &daily report…"),
                lambda: self._start(self._import(True)),
            )
        )
        if workspace is None or workspace.desk.operates:
            prices = action(
                file, tr("&Import prices…"), lambda: self._start(self._import(False)), "Ctrl+I"
            )
            file.addAction(prices)
        copies = file.addMenu(tr("Save a &rulebook to edit"))
        for edition in EDITIONS:
            copies.addAction(
                action(
                    copies,
                    tr("Edition {edition}", edition=edition),
                    partial(self._copy_soon, edition),
                )
            )
        file.addSeparator()
        if self._desktop.exchange:
            file.addAction(action(file, tr("&Host a session…"), self._ask_host))
        file.addAction(action(file, tr("&Join a session…"), self.ask_join, "Ctrl+J"))
        if workspace and workspace.desk.market.identity.role != "public":
            self._fill_own_entries(workspace)
        file.addSeparator()
        file.addAction(action(file, tr("E&xit"), self._window.close, "Ctrl+Q"))

    def _fill_own_entries(self, workspace: Workspace) -> None:
        file = self.file
        file.addSeparator()
        replay = action(file, tr("Re&play a day…"), partial(self._replay, workspace), "Ctrl+R")
        # The console is a window of its own, and the key must work there too.
        replay.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        if self._desktop.exchange:
            own = action(file, tr("&Trade as…"), lambda: self._start(self._trade_as(workspace)))
        else:
            own = action(file, tr("&My password…"), partial(self._change_password, workspace))
        file.addActions([replay, own])

    def _fill_appearance(self) -> None:
        view, chosen = self.view, self._library.preferences
        view.addSeparator()
        view.addAction(switch(view, tr("&Light theme"), chosen.theme == "light", self._use_light))
        view.addAction(
            switch(
                view,
                tr("&Colours for colour blindness"),
                chosen.colour_blind,
                self._use_safe_colours,
            )
        )
        for code, name in LANGUAGES.items():
            view.addAction(
                switch(view, name, code == language(), partial(self._use_language, code))
            )

    def _use_light(self, light: bool) -> None:
        self._library.preferences.theme = "light" if light else "dark"
        self._repaint()

    def _use_safe_colours(self, safe: bool) -> None:
        self._library.preferences.colour_blind = safe
        self._repaint()

    def _repaint(self) -> None:
        self._library.save()
        apply_theme(self._library.preferences.theme, self._library.preferences.colour_blind)

    def _use_language(self, code: str, _: bool) -> None:
        self._library.preferences.language = code
        self._library.save()
        apply_language(code)
        self._start(self._desktop.rebuild())

    def _replay(self, workspace: Workspace) -> None:
        from hudex_desktop.ui.replay import replay_a_day

        workspace.desk.tasks.start(replay_a_day(workspace, workspace.desk))

    async def _trade_as(self, workspace: Workspace) -> None:
        desk = workspace.desk
        if names := await traders_of(desk.operator):
            trader = choice(names, desk.market.identity.user)
            texts = (
                tr("Trade as"),
                tr("The present trader is logged out, so their firm orders are withheld."),
                tr("Log in"),
            )
            Form(
                workspace,
                desk,
                texts,
                {tr("Trader"): trader},
                lambda: self._start(self._desktop.rebuild(trader.currentData())),
            ).present()

    async def _import(self, as_new_exchange: bool) -> None:
        kinds = tr("Price files") + " (*.xlsx *.csv *.txt *.tsv)"
        if path := await choose_file(self._window, tr("Choose a price file"), kinds):
            await self._desktop.import_file(path, as_new_exchange=as_new_exchange)

    def _copy_soon(self, edition: str) -> None:
        self._start(self._copy(edition))

    async def _copy(self, edition: str) -> None:
        if path := await choose_rulebook(self._window, f"my-rules-{edition}.toml"):
            try:
                shutil.copyfile(edition_file(edition), path)
            except OSError as error:
                Message(self._window, tr("Nothing was saved"), str(error)).present()
            else:
                self._window.statusBar().showMessage(
                    tr("Edit {name}, then choose it under File > New exchange.", name=path.name)
                )
