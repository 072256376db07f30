"""The Spreads sheet, and the operator's switch."""

from __future__ import annotations

from functools import partial

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.spreads.page import SpreadsPage
from hudex_desktop.ui.trading.charts.recorder import Recorder
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.widgets.basics import switch


def _furnish(workspace: Workspace) -> None:
    desk, tabs = workspace.desk, workspace.part(SheetTabs)
    page = SpreadsPage(desk, workspace.part(OrderActions), workspace.part(Recorder))
    tabs.add_page(page, tr("Spreads"))
    workspace.keep(page)
    turn = partial(tabs.setCurrentWidget, page)
    workspace.entries.action("view", 1, tr("Spreads"), turn, "Ctrl+D")
    if desk.past or not desk.operates:
        return

    def allow(on: bool) -> None:
        send_or_explain(workspace, desk, desk.operator, hudex.SetSpreads(on=on))

    entry = switch(workspace, tr("Allow sprea&ds"), desk.market.status.spreads, allow)
    desk.changed.connect(lambda _: entry.setChecked(desk.market.status.spreads))
    workspace.entries.add("operator", 3, entry)


SPREADS = Feature(furnish=_furnish)
