"""This package's menu entries. Every start imports it, so it loads the rest only on demand."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from qtpy.QtWidgets import QMenu, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.widgets import action

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop

WINDOW_NAME = "exam"


def fill_menu(menu: QMenu, desktop: Desktop) -> None:
    """Called whenever the menu bar is built, with or without an open exchange."""
    menu.addAction(action(menu, tr("&Exam practice…"), partial(open_exam, desktop)))
    menu.addAction(action(menu, tr("Study &guide…"), partial(open_exam, desktop, study=True)))
    if desktop.window.findChild(QWidget, WINDOW_NAME):
        from hudex_desktop.ui.exam.window import window_of

        # The menus are built again for a new language or exchange, which concern it too.
        if window := window_of(desktop):
            window.refresh_soon()


def open_exam(desktop: Desktop, *, study: bool = False) -> None:
    from hudex_desktop.ui.exam.window import show_exam

    desktop.tasks.start(show_exam(desktop, study=study))
