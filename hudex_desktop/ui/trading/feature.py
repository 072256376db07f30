"""Furnishes a workspace with the sheets, the panels, the toolbar and the Orders menu."""

from __future__ import annotations

from collections.abc import Sized
from functools import partial

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Frame
from hudex_desktop.ui.shell.docking import Panel
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.charts.exposure import NetPositionPlot, ProfitChart
from hudex_desktop.ui.trading.charts.market import CurveChart, DepthChart, HistoryChart
from hudex_desktop.ui.trading.charts.prices import PriceChart
from hudex_desktop.ui.trading.charts.recorder import Recorder
from hudex_desktop.ui.trading.notifier import Notifier
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.panels.activity import ActivityTable, NoticesTable
from hudex_desktop.ui.trading.panels.alerts import AlertsPanel
from hudex_desktop.ui.trading.panels.delivery import DeliveryPanel
from hudex_desktop.ui.trading.panels.orders import OrdersPanel
from hudex_desktop.ui.trading.panels.otr import OtrGauges, OtrTable
from hudex_desktop.ui.trading.panels.positions import PositionsPanel
from hudex_desktop.ui.trading.panels.statements import StatementsPanel
from hudex_desktop.ui.trading.panels.trades import TradesTable
from hudex_desktop.ui.trading.settings import edit_preferences
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.some_orders import SomeOrdersDialog
from hudex_desktop.ui.trading.toolbar import TradingBar


def _furnish(workspace: Workspace) -> None:
    desk = workspace.desk
    recorder, actions = Recorder(desk), OrderActions(desk, workspace)
    recorder.setParent(workspace)
    tabs, activity = SheetTabs(desk, actions), ActivityTable(desk)
    workspace.set_centre(tabs)
    workspace.setFocusProxy(tabs.currentWidget())
    tabs.currentChanged.connect(lambda *_: workspace.setFocusProxy(tabs.currentWidget()))
    workspace.keep(recorder, tabs)
    workspace.entries.add("view", 1, *tabs.entries())
    _add_charts(workspace, recorder)
    notices = Panel("notices", tr("Notices"), NoticesTable(desk), "records", "Ctrl+7")
    if desk.has_member:
        _add_member_panels(workspace, actions, recorder, notices)
    else:
        workspace.add_panels(notices)
    workspace.add_panels(Panel("activity", tr("Activity"), activity, "activity", "Alt+9"))
    if not desk.past:
        _add_controls(workspace, actions)

    def follow(frame: Frame) -> None:
        if frame.has(hudex.ContractRemoved) and workspace.contract not in desk.market.contracts:
            workspace.choose(tabs.chosen_contract())

    tabs.contract_chosen.connect(workspace.choose)
    desk.changed.connect(follow)
    workspace.choose(tabs.chosen_contract())


def _add_charts(workspace: Workspace, recorder: Recorder) -> None:
    desk = workspace.desk
    for key, title, chart, shortcut in (
        ("prices", tr("Prices"), PriceChart(desk, recorder), "Alt+1"),
        ("curve", tr("Curve"), CurveChart(desk), "Alt+2"),
        ("depth", tr("Depth"), DepthChart(desk), "Alt+3"),
        ("history", tr("History"), HistoryChart(desk), "Alt+4"),
    ):
        workspace.add_panels(Panel(key, title, chart, "charts", shortcut))
        workspace.contract_chosen.connect(chart.show_contract)


def _add_member_panels(
    workspace: Workspace, actions: OrderActions, recorder: Recorder, notices: Panel
) -> None:
    desk, market = workspace.desk, workspace.desk.market
    workspace.add_panels(
        Panel("orders", tr("Orders"), OrdersPanel(desk, actions), "records", "Ctrl+4"),
        Panel("trades", tr("Trades"), TradesTable(desk), "records", "Ctrl+5"),
        Panel("positions", tr("Positions"), PositionsPanel(desk), "records", "Ctrl+6"),
        notices,
        Panel("statement", tr("Statement"), StatementsPanel(desk), "records", "Ctrl+8"),
        Panel("delivery", tr("Delivery"), DeliveryPanel(desk), "records", "Ctrl+9"),
        Panel("profit", tr("Profit"), ProfitChart(desk, recorder), "charts", "Alt+5"),
        Panel("net", tr("Net MW"), NetPositionPlot(desk), "charts", "Alt+6"),
        Panel("otr", tr("Order-to-trade ratio"), OtrGauges(desk), "gauges", "Alt+7"),
        Panel("otr_table", tr("By contract"), OtrTable(desk), "gauges", "Alt+8"),
    )

    def count(frame: Frame) -> None:
        if frame.has(hudex.Order, hudex.Fill, hudex.Notice, hudex.Balance):
            counted: dict[str, Sized] = {
                "orders": desk.live_orders(),
                "trades": market.fills,
                "positions": [each for each in market.positions if each.net],
                "notices": desk.notices(),
            }
            for key, items in counted.items():
                workspace.docking.set_count(workspace.panel(key), len(items))

    desk.changed.connect(count)
    count(Frame(kinds={hudex.Order}))


def _add_controls(workspace: Workspace, actions: OrderActions) -> None:
    desk, banners = workspace.desk, Banners(workspace.desk, actions)
    banners.reopen_asked.connect(workspace.reopen_asked)
    for key in ("net", "positions"):
        banners.positions_asked.connect(partial(workspace.reveal, key))
    workspace.add_banner(banners)
    bar = TradingBar(desk, actions, lambda: workspace.contract)
    workspace.add_toolbar(bar)
    if not desk.is_trader:
        return
    alerts = AlertsPanel(desk, lambda: workspace.contract, Notifier(desk, workspace).tell)
    workspace.add_panels(Panel("alerts", tr("Alerts"), alerts, "records", "Ctrl+0"))
    workspace.add_banner(actions.one_click.banner)
    workspace.entries.add("orders", 1, *bar.order_commands)
    add = partial(workspace.entries.action, "orders", 1)
    some = partial(SomeOrdersDialog, workspace, desk, actions)
    add(tr("Withhold, firm or cancel s&ome…"), lambda: some().present(), "Ctrl+K")
    add(tr("Arm or disarm one-clic&k dealing…"), actions.one_click.toggle, "Ctrl+Shift+O")
    add = partial(workspace.entries.action, "orders", 2)
    add(tr("Price &alert…"), alerts.add, "Ctrl+L")
    add(tr("My &defaults…"), partial(edit_preferences, workspace, desk), "Ctrl+,")


TRADING = Feature(furnish=_furnish)
