"""A plot of what one desk sees."""

from __future__ import annotations

from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.widgets.plot import Plot


class Chart(Plot):
    def __init__(self, desk: Desk, name: str, key: str = "") -> None:
        super().__init__(desk.tasks, name, key)
        self.desk, self.market = desk, desk.market


class ContractChart(Chart):
    """Follows the contract that is chosen on the sheet."""

    contract = ""

    def show_contract(self, name: str) -> None:
        if name != self.contract:
            self.contract = name
            self.start_over()
