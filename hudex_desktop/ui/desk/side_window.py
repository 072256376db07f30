"""A window that outlives the trading screen beside which it was opened."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from typing import Any

from qtpy.QtCore import QRect
from qtpy.QtWidgets import QWidget

from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.tasks import ask


class SideWindow(Dialog):
    """Stays open beside the trading screen, also when that screen is built again."""

    def successor(self) -> Callable[[QWidget, Desk], Coroutine[Any, Any, None]]:
        """Opens the same window, at the same place, for another screen and its desk."""
        raise NotImplementedError


class OperatorWindow(SideWindow):
    """It has tabs, and a desk with the operator in both places, so that they see every member."""

    def turn_to(self, page: Any) -> None:
        raise NotImplementedError

    @classmethod
    async def bring_up(
        cls,
        beside: QWidget,
        trading: Desk,
        make: Callable[[Desk], OperatorWindow],
        page: str | int,
        where: QRect | None,
    ) -> None:
        """Returns when the window has closed, or at once if it was open already."""
        for shown in beside.window().findChildren(cls):
            if shown.isVisible():
                shown.turn_to(page)
                shown.activateWindow()
                return
        desk = Desk(trading.operator, trading.operator, trading.data_folder)
        desk.reported.connect(trading.reported)
        try:
            window = make(desk)
            window.turn_to(page)
            if where:
                window.setGeometry(where)
            await ask(window, modal=False)
        finally:
            await desk.close()
