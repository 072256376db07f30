"""Adds the Operator menu and the clock's buttons, for a desk that operates."""

from __future__ import annotations

from functools import partial

from hudex_desktop.i18n import tr
from hudex_desktop.ui.operator.approval import ApprovalBanner
from hudex_desktop.ui.operator.clearing_menu import ClearingMenu
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.operator.damage import DamageWarning
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.trading.toolbar import TradingBar


def show_console(shell: Shell, page: str = "") -> None:
    # Most sessions never open it, so it is not loaded at the start.
    from hudex_desktop.ui.operator.console.window import open_console

    if workspace := shell.workspace:
        workspace.desk.tasks.start(open_console(workspace, workspace.desk, page))


def _furnish(workspace: Workspace) -> None:
    desk, entries = workspace.desk, workspace.entries
    if desk.past or not desk.operates:
        return
    controls = OperatorControls(desk, workspace, lambda: workspace.contract)
    clearing = ClearingMenu(desk, workspace, lambda: workspace.contract)
    workspace.keep(controls)
    entries.add("operator", 1, controls.halt_menu, controls.resume_menu)
    entries.add("operator", 2, controls.pause, controls.faster, controls.slower, controls.skip)
    entries.add("operator", 3, clearing.settlement, *clearing.entries)
    bar = workspace.part(TradingBar)
    bar.addAction(controls.pause)
    bar.addWidget(controls.speed)
    bar.addAction(controls.skip)
    workspace.add_banner(approval := ApprovalBanner(desk))
    approval.refresh()
    DamageWarning(desk, bar)


def _extend(shell: Shell, entries: Entries) -> None:
    if shell.workspace and shell.workspace.desk.operates:
        entries.action("operator", 1, tr("&Console…"), partial(show_console, shell), "F9")
        entries.action("operator", 1, tr("Inbo&x…"), partial(show_console, shell, "inbox"))


OPERATOR = Feature(_furnish, _extend)
