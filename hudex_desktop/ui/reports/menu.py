"""This package's menu entries. Every start imports it, so it loads the rest only on demand."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from qtpy.QtWidgets import QMenu, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.widgets import action

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop


def fill_menu(menu: QMenu, desktop: Desktop) -> None:
    """Called whenever the menu bar is built, with or without an open exchange."""
    if desktop.workspace is None:
        return
    desk = desktop.workspace.desk
    for text, opener, is_allowed in (
        (tr("&Position report…"), _open_positions, desk.has_member),
        (tr("&Reports of a day…"), _open_day, desk.market.identity.role != "public"),
        (tr("Post-trade &controls…"), _open_controls, desk.operates),
        (tr("Members' reporting &details…"), _open_details, desk.operates),
    ):
        if opener is _open_controls:
            menu.addSeparator()
        entry = action(menu, text, partial(opener, desktop.window, desk))
        entry.setEnabled(is_allowed)
        menu.addAction(entry)


def _open_positions(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.positions import PositionWindow

    PositionWindow.open_once(parent, desk)


def _open_day(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.day import DayWindow

    DayWindow.open_once(parent, desk)


def _open_controls(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.controls import ControlsWindow

    ControlsWindow.open_once(parent, desk)


def _open_details(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.operator_forms import ask_details

    desk.tasks.start(ask_details(parent, desk))
