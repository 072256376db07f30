"""Everything on the screen that belongs to one open exchange."""

from __future__ import annotations

from collections.abc import Sized
from functools import partial

from qtpy.QtCore import Qt
from qtpy.QtGui import QAction
from qtpy.QtWidgets import QMenu, QSplitter, QTabWidget, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.banners import Banners
from hudex_desktop.ui.clearing_menu import ClearingMenu
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.operator_actions import OperatorActions
from hudex_desktop.ui.order_actions import OrderActions
from hudex_desktop.ui.panels.activity import ActivityTable, NoticesTable
from hudex_desktop.ui.panels.chart import PriceChart
from hudex_desktop.ui.panels.delivery import DeliveryPanel, NetPositionPlot
from hudex_desktop.ui.panels.orders import OrdersPanel
from hudex_desktop.ui.panels.otr import OtrGauges, OtrTable
from hudex_desktop.ui.panels.positions import PositionsPanel
from hudex_desktop.ui.panels.statements import StatementsPanel
from hudex_desktop.ui.panels.trades import TradesTable
from hudex_desktop.ui.settlement.prices import SettlementPanel
from hudex_desktop.ui.settlement.why import explain_price
from hudex_desktop.ui.sheet.view import Sheet
from hudex_desktop.ui.toolbar import TradingBar
from hudex_desktop.ui.widgets import action, stack


def _tabs(pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget()
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs


def _split(direction: Qt.Orientation, shares: dict[QWidget, int]) -> QSplitter:
    splitter = QSplitter(direction)
    splitter.setChildrenCollapsible(False)
    for part in shares:
        splitter.addWidget(part)
    # Far more than any screen, so that Qt scales them as shares.
    splitter.setSizes([share * 1000 for share in shares.values()])
    return splitter


class Workspace(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._newest_fill = max((fill.trade for fill in desk.market.fills), default=0)
        self.order_actions = actions = OrderActions(desk, self)
        self.sheets = {
            segment: Sheet(desk, actions, segment) for segment in desk.market.status.segments
        }
        self.chart = PriceChart(desk, self.sheets["power"].chosen_contract())
        self.orders = OrdersPanel(desk, actions)
        self.trades = TradesTable(desk)
        self.positions = PositionsPanel(desk)
        self.settlement = SettlementPanel(desk)
        self.statements = StatementsPanel(desk)
        self.delivery = DeliveryPanel(desk)
        self.net_plot = NetPositionPlot(desk)
        self.clearing = ClearingMenu(desk, self, lambda: self.chart.contract)
        self.notices = NoticesTable(desk)
        self.gauges = OtrGauges(desk)
        self.activity = ActivityTable(desk)
        self.banners = Banners(desk, actions)
        self.operator = OperatorActions(desk, self, lambda: self.chart.contract)
        self.order_commands = self._order_commands()
        self.bar = TradingBar(desk, self.order_commands, self.operator)
        self._lay_out()
        for sheet in self.sheets.values():
            sheet.contract_chosen.connect(self.chart.show_contract)
            sheet.explanation_asked.connect(self._explain)
        self.sheet_tabs.currentChanged.connect(self._sheet_shown)
        self.banners.skip_asked.connect(self.operator.skip.trigger)
        self.banners.positions_asked.connect(self._show_positions)
        desk.changed.connect(self._follow)
        self._follow(Frame(kinds={hudex.Order}))

    def fill_menus(self, orders: QMenu, view: QMenu, operator: QMenu) -> None:
        orders.addActions(self.order_commands)
        pages = [
            (tabs, place)
            for tabs in (self.sheet_tabs, self.record_tabs)
            for place in range(tabs.count())
        ]
        for number, (tabs, place) in enumerate(pages, 1):
            title = tabs.tabText(place).partition(" (")[0]
            view.addAction(action(self, title, partial(_go_to, tabs, place), f"Ctrl+{number}"))
        controls = self.operator
        operator.addMenu(controls.halt_menu)
        operator.addMenu(controls.resume_menu)
        operator.addSeparator()
        operator.addActions([controls.pause, controls.faster, controls.slower, controls.skip])
        operator.addSeparator()
        operator.addMenu(self.clearing.settlement)
        operator.addActions(self.clearing.entries)

    def _order_commands(self) -> list[QAction]:
        actions, live = self.order_actions, self.desk.live_orders
        commands = [
            action(self, "&New order…", lambda: actions.new(self.chart.contract, "buy"), "Ctrl+N"),
            action(self, "&Withhold all", lambda: actions.withhold(live()), "Ctrl+Shift+W"),
            action(self, "&Firm all", lambda: actions.firm(live()), "Ctrl+Shift+F"),
            action(self, "&Cancel all…", actions.cancel_all, "Ctrl+Shift+K"),
        ]
        for each in commands:
            each.setIconText(each.text().strip("&…"))
            each.setToolTip(f"{each.iconText()} ({each.shortcut().toString()})")
        return commands

    def _lay_out(self) -> None:
        self.sheet_tabs = _tabs({name.title(): sheet for name, sheet in self.sheets.items()})
        self.sheet_tabs.addTab(self.settlement, "Settlement")
        self.record_tabs = _tabs(
            {
                "Orders": self.orders,
                "Trades": self.trades,
                "Positions": self.positions,
                "Notices": self.notices,
                "Statement": self.statements,
                "Delivery": self.delivery,
            }
        )
        self.chart_tabs = _tabs({"Chart": self.chart, "Net MW by month": self.net_plot})
        self.otr_tabs = otr = _tabs(
            {"Order-to-trade ratio": self.gauges, "By contract": OtrTable(self.desk)}
        )
        down = Qt.Orientation.Vertical
        left = _split(down, {self.sheet_tabs: 71, self.record_tabs: 29})
        right = _split(down, {self.chart_tabs: 46, otr: 25, _tabs({"Activity": self.activity}): 29})
        panels = _split(Qt.Orientation.Horizontal, {left: 67, right: 33})
        panels.setContentsMargins(4, 2, 4, 0)
        stack(self, self.bar, self.banners, panels).setStretch(2, 1)

    def _sheet_shown(self, place: int) -> None:
        shown = self.sheet_tabs.widget(place)
        if isinstance(shown, Sheet) and shown.chosen_contract():
            self.chart.show_contract(shown.chosen_contract())

    def _explain(self, contract: str) -> None:
        explain_price(self, self.desk, contract)

    def _show_positions(self) -> None:
        self.record_tabs.setCurrentWidget(self.positions)
        self.chart_tabs.setCurrentWidget(self.net_plot)

    def _follow(self, frame: Frame) -> None:
        desk, market = self.desk, self.desk.market
        if frame.has(hudex.Order, hudex.Fill, hudex.Notice, hudex.Balance):
            open_positions = [each for each in market.positions if each.net]
            counts: tuple[Sized, ...] = (
                desk.live_orders(),
                market.fills,
                open_positions,
                market.notices,
            )
            for place, items in enumerate(counts):
                title = self.record_tabs.tabText(place).partition(" (")[0]
                self.record_tabs.setTabText(place, f"{title} ({len(items)})" if items else title)
        if frame.has(hudex.ContractRemoved) and self.chart.contract not in market.contracts:
            shown = self.sheet_tabs.currentWidget()
            sheet = shown if isinstance(shown, Sheet) else self.sheets["power"]
            self.chart.show_contract(sheet.chosen_contract())
        for fill in frame.each(hudex.Fill):
            if fill.trade > self._newest_fill and not fill.aggressor:
                how = "OTC" if fill.otc else f"Order {fill.order_id}"
                desk.reported.emit(f"{how}: {formats.deal(fill)}.")
            self._newest_fill = max(self._newest_fill, fill.trade)
        for notice in frame.notices:
            if notice.kind.startswith(("cancelled_", "consent_", "delivery_", "malfunction")):
                desk.reported.emit(notice.text)
        if not desk.trader.connected:
            self.bar.setEnabled(False)
            for each in self.order_commands:
                each.setEnabled(False)


def _go_to(tabs: QTabWidget, place: int) -> None:
    tabs.setCurrentIndex(place)
    tabs.currentWidget().setFocus()
