"""The Reports menu. Every start imports it, so it loads the windows only on demand."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qtpy.QtWidgets import QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace


def _furnish(workspace: Workspace) -> None:
    desk, entries = workspace.desk, workspace.entries
    if desk.past:
        return

    def show(opener: Callable[[QWidget, Desk], None]) -> None:
        opener(workspace.window(), desk)

    for section, text, opener, is_allowed in (
        (1, tr("&Position report…"), _open_positions, desk.has_member),
        (1, tr("&Reports of a day…"), _open_day, True),
        (1, tr("Clients and decision &makers…"), _open_register, desk.has_member),
        (1, tr("SFTP &keys…"), _open_keys, desk.market.identity.role != "public"),
        (2, tr("Post-trade &controls…"), _open_controls, desk.operates),
        (2, tr("Members' reporting &details…"), _open_details, desk.operates),
    ):
        entry = entries.action("reports", section, text, partial(show, opener))
        entry.setEnabled(is_allowed)


def _open_positions(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.positions import PositionWindow

    PositionWindow.open_once(parent, desk)


def _open_day(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.day import DayWindow

    DayWindow.open_once(parent, desk)


def _open_register(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.register import RegisterWindow

    RegisterWindow.open_once(parent, desk)


def _open_keys(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.keys import KeysWindow

    KeysWindow.open_once(parent, desk)


def _open_controls(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.controls import ControlsWindow

    ControlsWindow.open_once(parent, desk)


def _open_details(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.reports.operator_forms import ask_details

    desk.tasks.start(ask_details(parent, desk))


REPORTS = Feature(furnish=_furnish)
