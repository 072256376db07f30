"""Everything on the screen that belongs to one open exchange."""

from __future__ import annotations

from collections.abc import Sized
from functools import partial

from qtpy.QtGui import QAction
from qtpy.QtWidgets import QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.banners import Banners
from hudex_desktop.ui.charts.holdings import NetPositionPlot, ProfitChart
from hudex_desktop.ui.charts.market import CurveChart, DepthChart, HistoryChart
from hudex_desktop.ui.charts.prices import PriceChart
from hudex_desktop.ui.charts.recorder import Recorder
from hudex_desktop.ui.clearing_menu import ClearingMenu
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.dialogs.settings import edit_limits, edit_preferences
from hudex_desktop.ui.docking import Docking, Group
from hudex_desktop.ui.notifier import Notifier
from hudex_desktop.ui.operator_actions import OperatorActions
from hudex_desktop.ui.order_actions import OrderActions
from hudex_desktop.ui.panels.activity import ActivityTable, NoticesTable
from hudex_desktop.ui.panels.alerts import AlertsPanel
from hudex_desktop.ui.panels.delivery import DeliveryPanel
from hudex_desktop.ui.panels.orders import OrdersPanel
from hudex_desktop.ui.panels.otr import OtrGauges, OtrTable
from hudex_desktop.ui.panels.positions import PositionsPanel
from hudex_desktop.ui.panels.statements import StatementsPanel
from hudex_desktop.ui.panels.trades import TradesTable
from hudex_desktop.ui.sheet.tabs import SheetTabs
from hudex_desktop.ui.toolbar import TradingBar
from hudex_desktop.ui.widgets import action, stack, switch


class Workspace(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, self.recorder = desk, Recorder(desk)
        self.order_actions = OrderActions(desk, self)
        self.sheet_tabs = SheetTabs(desk, self.order_actions)
        self.sheets = self.sheet_tabs.segments
        self._build_panels()
        layout = stack(self, self.panels)
        if not desk.past:
            self._build_controls()
            layout.insertWidget(0, self.bar)
            layout.setStretch(1, 1)
            self._centre.addWidget(self.banners)
        self.sheet_tabs.contract_chosen.connect(self.choose)
        desk.changed.connect(self._follow)
        self._follow(Frame(kinds={hudex.Order, hudex.ContractRemoved}))

    def fill_menus(self, orders: QMenu, view: QMenu, operator: QMenu) -> None:
        """A menu stays empty if it has nothing for this user."""
        if self.desk.has_member:
            self._fill_orders_menu(orders)
        for place in range(3):
            title = self.sheet_tabs.tabText(place)
            view.addAction(
                action(view, title, partial(self._go_to_sheet, place), f"Ctrl+{place + 1}")
            )
        self.sheet_tabs.fill_menu(view)
        view.addSeparator()
        panels = view.addMenu(tr("&Panels"))
        keys = [f"Ctrl+{n % 10}" for n in range(4, 11)] + [f"Alt+{n}" for n in range(1, 10)]
        for (panel, title), key in zip(self.panels.titles.items(), keys):
            panels.addAction(action(panels, title, partial(self.panels.reveal, panel), key))
        arranging = self.panels.arranging
        view.addAction(
            switch(view, tr("&Arrange the panels"), arranging, self.panels.set_arranging)
        )
        view.addAction(action(view, tr("&Reset the layout"), self.panels.reset))
        if self.desk.operates:
            self._fill_operator_menu(operator)

    def _fill_orders_menu(self, orders: QMenu) -> None:
        desk = self.desk
        orders.addActions(self.order_commands)
        orders.addSeparator()
        orders.addAction(action(orders, tr("Price &alert…"), self.alerts.add, "Ctrl+L"))
        orders.addAction(
            action(orders, tr("My &defaults…"), partial(edit_preferences, self, desk), "Ctrl+,")
        )
        orders.addAction(
            action(
                orders,
                tr("My member's &limits…"),
                lambda: desk.tasks.start(edit_limits(self, desk)),
            )
        )

    def _fill_operator_menu(self, operator: QMenu) -> None:
        controls = self.operator
        operator.addMenu(controls.halt_menu)
        operator.addMenu(controls.resume_menu)
        operator.addSeparator()
        operator.addActions([controls.pause, controls.faster, controls.slower, controls.skip])
        operator.addSeparator()
        operator.addMenu(self.clearing.settlement)
        operator.addActions(self.clearing.entries)

    def _build_panels(self) -> None:
        desk = self.desk
        self.chart, self.curve = PriceChart(desk, self.recorder), CurveChart(desk)
        self.depth_chart, self.history = DepthChart(desk), HistoryChart(desk)
        self.notices, self.activity = NoticesTable(desk), ActivityTable(desk)
        charts: dict[str, tuple[str, QWidget]] = {
            "prices": (tr("Prices"), self.chart),
            "curve": (tr("Curve"), self.curve),
            "depth": (tr("Depth"), self.depth_chart),
            "history": (tr("History"), self.history),
        }
        notices = {"notices": (tr("Notices"), self.notices)}
        groups = self._member_panels(notices, charts) if desk.has_member else [notices, charts]
        centre = QWidget()
        self._centre = stack(centre, self.sheet_tabs)
        self._centre.setStretch(0, 1)
        self.panels = Docking(
            centre,
            [*groups, {"activity": (tr("Activity"), self.activity)}],
            b"" if desk.read_only else desk.library.preferences.layout,
        )

    def _member_panels(self, notices: Group, charts: Group) -> list[Group]:
        desk = self.desk
        self.profit, self.net_plot = ProfitChart(desk, self.recorder), NetPositionPlot(desk)
        self.orders, self.trades = OrdersPanel(desk, self.order_actions), TradesTable(desk)
        self.positions, self.gauges = PositionsPanel(desk), OtrGauges(desk)
        self.statements, self.delivery = StatementsPanel(desk), DeliveryPanel(desk)
        records: dict[str, tuple[str, QWidget]] = {
            "orders": (tr("Orders"), self.orders),
            "trades": (tr("Trades"), self.trades),
            "positions": (tr("Positions"), self.positions),
            **notices,
            "statement": (tr("Statement"), self.statements),
            "delivery": (tr("Delivery"), self.delivery),
        }
        if not desk.past:
            self.notifier = Notifier(desk, self)
            self.alerts = AlertsPanel(desk, lambda: self.chart.contract, self.notifier.tell)
            records["alerts"] = (tr("Alerts"), self.alerts)
        holdings = {"profit": (tr("Profit"), self.profit), "net": (tr("Net MW"), self.net_plot)}
        ratios = {
            "otr": (tr("Order-to-trade ratio"), self.gauges),
            "otr_table": (tr("By contract"), OtrTable(desk)),
        }
        return [records, {**charts, **holdings}, ratios]

    def _build_controls(self) -> None:
        desk, actions, live = self.desk, self.order_actions, self.desk.live_orders
        self.order_commands: list[QAction] = [
            action(
                self, tr("&New order…"), lambda: actions.new(self.chart.contract, "buy"), "Ctrl+N"
            ),
            action(self, tr("&Withhold all"), lambda: actions.withhold(live()), "Ctrl+Shift+W"),
            action(self, tr("&Firm all"), lambda: actions.firm(live()), "Ctrl+Shift+F"),
            action(self, tr("&Cancel all…"), actions.cancel_all, "Ctrl+Shift+K"),
        ]
        for each in self.order_commands:
            each.setIconText(each.text().replace("&", "").rstrip("…"))
            each.setToolTip(f"{each.iconText()} ({each.shortcut().toString()})")
        self.operator = OperatorActions(desk, self, lambda: self.chart.contract)
        self.clearing = ClearingMenu(desk, self, lambda: self.chart.contract)
        self.bar = TradingBar(desk, self.order_commands if desk.has_member else [], self.operator)
        self.banners = Banners(desk, actions)
        self.banners.skip_asked.connect(self.operator.skip.trigger)
        self.banners.positions_asked.connect(self._show_positions)

    def choose(self, contract: str) -> None:
        for each in (self.chart, self.curve, self.depth_chart, self.history):
            each.show_contract(contract)

    def _go_to_sheet(self, place: int) -> None:
        self.sheet_tabs.setCurrentIndex(place)
        self.sheet_tabs.currentWidget().setFocus()

    def _show_positions(self) -> None:
        for panel in (self.net_plot, self.positions):
            self.panels.reveal(panel)

    def _follow(self, frame: Frame) -> None:
        desk, market = self.desk, self.desk.market
        if desk.has_member and frame.has(hudex.Order, hudex.Fill, hudex.Notice, hudex.Balance):
            counted: dict[QWidget, Sized] = {
                self.orders: desk.live_orders(),
                self.trades: market.fills,
                self.positions: [each for each in market.positions if each.net],
                self.notices: desk.notices(),
            }
            for panel, items in counted.items():
                self.panels.set_count(panel, len(items))
        if frame.has(hudex.ContractRemoved) and self.chart.contract not in market.contracts:
            self.choose(self.sheet_tabs.chosen_contract())
        if not desk.past:
            self.bar.setEnabled(desk.trader.connected)
            for each in self.order_commands:
                each.setEnabled(desk.trader.connected)
