"""The Reports menu's entries for the publications. Their window is loaded on demand."""

from __future__ import annotations

from functools import partial

from hudex_desktop.i18n import tr
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace


def _show(workspace: Workspace, page: str) -> None:
    from hudex_desktop.ui.publications.window import PublicationsWindow

    PublicationsWindow.open_once(workspace, workspace.desk, lambda window: window.turn_to(page))


def _furnish(workspace: Workspace) -> None:
    if not workspace.desk.past:
        for page, text in (
            ("days", tr("&Trading calendar…")),
            ("products", tr("Product &list…")),
            ("results", tr("&End-of-day data…")),
        ):
            workspace.entries.action("reports", 3, text, partial(_show, workspace, page))


PUBLICATIONS = Feature(furnish=_furnish)
