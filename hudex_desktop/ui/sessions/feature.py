"""The File menu's entries for hosting, joining and changing who is logged in."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from hudex_desktop import client as hudex
from hudex_desktop.hosting.join_file import is_join_file
from hudex_desktop.hosting.running import read_note
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.traders import traders_of
from hudex_desktop.ui.sessions.joining import JoinDialog, change_password, join_by_file
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.widgets.fields import choice
from hudex_desktop.ui.widgets.tasks import ask


def show_hosting(shell: Shell) -> None:
    # It brings the whole server, which most sessions never need.
    from hudex_desktop.ui.sessions.hosting import HostDialog

    shown = shell.window.findChild(HostDialog)
    (shown if shown and shown.isVisible() else HostDialog(shell)).present()


def _join(shell: Shell) -> None:
    shell.tasks.start(ask(JoinDialog(shell)))


async def _trade_as(shell: Shell, workspace: Workspace) -> None:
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
            lambda: shell.tasks.start(shell.rebuild(trader.currentData())),
        ).present()


def _extend(shell: Shell, entries: Entries) -> None:
    workspace, add = shell.workspace, partial(entries.action, "file")
    if shell.exchange:
        add(2, tr("&Host a session…"), partial(show_hosting, shell))
    add(2, tr("&Join a session…"), partial(_join, shell), "Ctrl+J")
    if workspace and shell.exchange:
        add(3, tr("&Trade as…"), lambda: shell.tasks.start(_trade_as(shell, workspace)))
    elif workspace:
        workspace.reopen_asked.connect(partial(_join, shell))
        if workspace.desk.market.identity.role != "public":
            add(3, tr("&My password…"), partial(change_password, workspace, workspace.desk))


def _start(shell: Shell) -> None:
    seen: hudex.LocalExchange | None = None

    def look_for_a_crash() -> None:
        nonlocal seen
        before, seen = seen, shell.exchange
        if seen in (None, before) or not shell.workspace or shell.session:
            return
        # This desktop has the exchange open, so whoever left the note is not running.
        if note := read_note(shell.data_folder.path(shell.name)):
            from hudex_desktop.ui.sessions.hosting_again import offer_to_host_again

            shell.tasks.start(offer_to_host_again(shell, shell.workspace.desk.operator, note))

    def open_join_file(paths: list[Path]) -> None:
        if path := next(filter(is_join_file, paths), None):
            join_by_file(shell, path)

    shell.rebuilt.connect(look_for_a_crash)
    shell.window.files_dropped.connect(open_join_file)


SESSIONS = Feature(extend=_extend, start=_start)
