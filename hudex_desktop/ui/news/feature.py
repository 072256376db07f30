"""The News and Day-ahead panels."""

from __future__ import annotations

from hudex_desktop.i18n import tr
from hudex_desktop.ui.news.day_ahead import DayAheadPanel
from hudex_desktop.ui.news.headlines import NewsTable
from hudex_desktop.ui.shell.docking import Panel
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace


def _furnish(workspace: Workspace) -> None:
    desk = workspace.desk
    if desk.market.identity.role != "public":
        workspace.add_panels(
            Panel("news", tr("News"), NewsTable(desk), "records", "Alt+0"),
            Panel("day_ahead", tr("Day-ahead"), DayAheadPanel(desk), "records", "Ctrl+Shift+D"),
        )


NEWS = Feature(furnish=_furnish)
