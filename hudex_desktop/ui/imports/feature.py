"""The File menu's entries for price files and rulebooks, and files dropped on the window."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from qtpy.QtWidgets import QMenu

from hudex_desktop.hosting.join_file import is_join_file
from hudex_desktop.i18n import tr, translate
from hudex_desktop.settings.rulebooks import copy_edition, edition_titles
from hudex_desktop.ui.imports.prices import import_prices, offer_wider_bands
from hudex_desktop.ui.shell.exchanges import NewExchangeDialog, choose_price_file, choose_rulebook
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell
from hudex_desktop.ui.widgets.basics import action
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.tasks import ask


async def import_file(shell: Shell, path: Path, *, as_new_exchange: bool = False) -> None:
    desk = shell.workspace.desk if shell.workspace and not as_new_exchange else None
    report = await import_prices(shell.window, desk if desk and desk.operates else None, path)
    if report is None:
        return
    dialog = NewExchangeDialog(
        shell.window, shell.data_folder, shell.tasks, shell.start_exchange, report
    )
    if await ask(dialog) and shell.workspace:
        await offer_wider_bands(shell.window, shell.workspace.desk, report.settlement)


def _choose_prices(shell: Shell, *, as_new_exchange: bool) -> None:
    async def choose() -> None:
        if path := await choose_price_file(shell.window):
            await import_file(shell, path, as_new_exchange=as_new_exchange)

    shell.tasks.start(choose())


def _save_rulebook(shell: Shell, edition: str) -> None:
    async def save() -> None:
        if path := await choose_rulebook(shell.window, f"my-rules-{edition}.toml"):
            try:
                copy_edition(edition, path)
            except OSError as error:
                Message(shell.window, tr("Nothing was saved"), translate(error)).present()
            else:
                shell.window.statusBar().showMessage(
                    tr("Edit {name}, then choose it under File > New exchange.", name=path.name)
                )

    shell.tasks.start(save())


def _extend(shell: Shell, entries: Entries) -> None:
    choose, add = partial(_choose_prices, shell), partial(entries.action, "file", 1)
    add(tr("New exchange from a &daily report…"), partial(choose, as_new_exchange=True))
    if shell.workspace is None or shell.workspace.desk.operates:
        add(tr("&Import prices…"), partial(choose, as_new_exchange=False), "Ctrl+I")
    copies = QMenu(tr("Save a &rulebook to edit"), entries.owner)
    for edition, title in edition_titles().items():
        copies.addAction(action(copies, title, partial(_save_rulebook, shell, edition)))
    entries.add("file", 1, copies)


def _start(shell: Shell) -> None:
    async def one_by_one(paths: list[Path]) -> None:
        for path in paths:
            if not is_join_file(path):
                await import_file(shell, path)

    shell.window.files_dropped.connect(lambda paths: shell.tasks.start(one_by_one(paths)))


IMPORTS = Feature(extend=_extend, start=_start)
