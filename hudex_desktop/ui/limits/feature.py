"""The Orders menu's entry for a member's limits. Their window is loaded on demand."""

from __future__ import annotations

from functools import partial

from hudex_desktop.i18n import tr
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace


def _show(workspace: Workspace) -> None:
    from hudex_desktop.ui.limits.panel import LimitsPanel

    panel = LimitsPanel(workspace.desk, workspace.desk.market.identity.member)
    panel.open_window(workspace, tr("My member's limits"))


def _furnish(workspace: Workspace) -> None:
    if workspace.desk.has_member and not workspace.desk.past:
        workspace.entries.action("orders", 2, tr("My member's &limits…"), partial(_show, workspace))


LIMITS = Feature(furnish=_furnish)
