"""The operator's console: a window beside the trading screen."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from functools import partial
from typing import Any

from qtpy.QtCore import QRect, Qt
from qtpy.QtGui import QAction
from qtpy.QtWidgets import QPushButton, QTabWidget, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.side_window import OperatorWindow
from hudex_desktop.ui.operator.approval import ApprovalBanner
from hudex_desktop.ui.operator.clearing_menu import ClearingMenu
from hudex_desktop.ui.operator.console.business import ExposurePage, OrdersPage, TradesPage
from hudex_desktop.ui.operator.console.collateral import CollateralPage
from hudex_desktop.ui.operator.console.logins import LoginsPage
from hudex_desktop.ui.operator.console.market import MarketPage, ThresholdsPage
from hudex_desktop.ui.operator.console.members import MembersPage
from hudex_desktop.ui.procedures.inbox import Inbox
from hudex_desktop.ui.trading.settlement.prices import SettlementPanel
from hudex_desktop.ui.widgets.basics import button, footer, stack


def _as_button(entry: QAction) -> QWidget:
    return button(entry.text(), entry.trigger)


class Console(OperatorWindow):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, tr("Operator's console"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._clearing = clearing = ClearingMenu(
            desk, self, lambda: next(iter(desk.market.contracts), "")
        )
        self.market, self.thresholds = MarketPage(desk), ThresholdsPage(desk)
        self.members, self.orders = MembersPage(desk), OrdersPage(desk)
        self.trades = TradesPage(desk, [_as_button(each) for each in clearing.entries])
        self.exposure, self.logins = ExposurePage(desk), LoginsPage(desk)
        self.collateral, self.inbox = CollateralPage(desk), Inbox(desk)
        self.inbox.parts.insertWidget(0, approval := ApprovalBanner(desk))
        approval.refresh()
        settlement, choices = QWidget(), QPushButton(tr("Approval, reruns and inputs"))
        choices.setAutoDefault(False)
        choices.setMenu(clearing.settlement)
        stack(settlement, SettlementPanel(desk), footer(choices, None))
        self.tabs = QTabWidget()
        for title, page in {
            tr("Market"): self.market,
            tr("Thresholds"): self.thresholds,
            tr("Members"): self.members,
            tr("Orders"): self.orders,
            tr("Trades and cancellations"): self.trades,
            tr("Ratios and positions"): self.exposure,
            tr("Collateral"): self.collateral,
            tr("Settlement"): settlement,
            tr("Logins"): self.logins,
            tr("Inbox"): self.inbox,
        }.items():
            self.tabs.addTab(page, title)
        self.arrange(self.tabs, resizable=True)
        self.resize(1140, 560)

    def successor(self) -> Callable[[QWidget, Desk], Coroutine[Any, Any, None]]:
        return partial(open_console, page=self.tabs.currentIndex(), where=self.geometry())

    def turn_to(self, page: str | int) -> None:
        if isinstance(page, int):
            self.tabs.setCurrentIndex(page)
        elif page:
            self.tabs.setCurrentWidget(getattr(self, page))


async def open_console(
    parent: QWidget, trading: Desk, page: str | int = "", where: QRect | None = None
) -> None:
    """`page` is the number of one of the console's pages, or its name, such as "logins"."""
    await Console.bring_up(parent, trading, partial(Console, parent), page, where)
