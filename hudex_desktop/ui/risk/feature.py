"""The money strip, the margin call's banner, the hedge book and their menu entries."""

from __future__ import annotations

from functools import partial

from hudex_desktop.i18n import tr
from hudex_desktop.ui.risk.call_banner import CallBanner
from hudex_desktop.ui.risk.clearing_house import ask_deposit
from hudex_desktop.ui.risk.hedge_book import HedgeBookPage
from hudex_desktop.ui.risk.strip import MoneyStrip
from hudex_desktop.ui.risk.why import explain_margin
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs


def _furnish(workspace: Workspace) -> None:
    desk = workspace.desk
    # A server of the first release knows no margin.
    if not desk.has_member or desk.market.balance().initial_margin is None:
        return
    member, tabs = desk.market.identity.member, workspace.part(SheetTabs)
    explain = partial(explain_margin, workspace, desk, member)
    tabs.setCornerWidget(MoneyStrip(desk, explain))
    add = partial(workspace.entries.action, "orders", 3)
    if desk.is_trader:
        tabs.add_page(page := HedgeBookPage(desk), tr("Hedge book"))
        add(tr("&Hedge book"), partial(tabs.setCurrentWidget, page), "Ctrl+H")
    add(tr("Why this &margin?"), explain, "Ctrl+M")
    if not desk.past:
        workspace.add_banner(banner := CallBanner(desk, explain))
        banner.refresh()
        if desk.operates:
            add(tr("Depo&sit collateral…"), partial(ask_deposit, workspace, desk, member))


RISK = Feature(furnish=_furnish)
