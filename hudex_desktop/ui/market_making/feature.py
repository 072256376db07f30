"""The Orders menu's entry for a market maker's duties. Their window is loaded on demand."""

from __future__ import annotations

from functools import partial

from qtpy.QtWidgets import QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace


def show_market_making(parent: QWidget, desk: Desk, member: str) -> None:
    from hudex_desktop.ui.market_making.panel import MakerPanel

    MakerPanel(desk, member).open_window(parent, tr("Market making of {member}", member=member))


def _furnish(workspace: Workspace) -> None:
    desk = workspace.desk
    if desk.has_member and not desk.past:
        show = partial(show_market_making, workspace, desk, desk.market.identity.member)
        workspace.entries.action("orders", 2, tr("Market makin&g…"), show)


MARKET_MAKING = Feature(furnish=_furnish)
