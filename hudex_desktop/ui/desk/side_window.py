"""A window that outlives the trading screen beside which it was opened."""

from __future__ import annotations

from collections.abc import Callable, Coroutine
from typing import Any

from qtpy.QtWidgets import QWidget

from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.widgets.dialogs import Dialog


class SideWindow(Dialog):
    """Stays open beside the trading screen, also when that screen is built again."""

    def successor(self) -> Callable[[QWidget, Desk], Coroutine[Any, Any, None]]:
        """Opens the same window, at the same place, for another screen and its desk."""
        raise NotImplementedError
