"""The price warning, and sending an order by way of it."""

from __future__ import annotations

from decimal import Decimal
from typing import Union

from msgspec.structs import replace
from qtpy.QtWidgets import QFormLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import local_number, tr, translate_rule
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.tasks import ask

Submission = Union[hudex.SubmitOrder, hudex.DealSpread, hudex.ModifyOrder, hudex.FirmOrder]


class PriceWarning(Dialog):
    def __init__(
        self, parent: QWidget, order: str, warnings: tuple[hudex.Problem, ...], others: int = 0
    ) -> None:
        """`others` are the orders whose warnings come after this one."""
        super().__init__(parent, tr("Price warning"))
        figures = QFormLayout()
        figures.setHorizontalSpacing(24)
        price = None
        for warning in warnings:
            # A spread's two legs have a price each.
            if price != (price := local_number(warning.facts["price"])):
                figures.addRow(tr("Your price"), label(f"{price} EUR/MWh", "strong"))
            heading, lines = _figures(warning)
            figures.addRow(label(heading, "amber"))
            for name, value in lines.items():
                figures.addRow(name, label(value))
        self.go_back = button(tr("Go back"), self.reject, default=True)
        self.confirm = button(tr("&Send at this price"), self.accept)
        self.leaves_others = False
        self.leave = button(tr("Go back on all {count}", count=others + 1), self._leave_others)
        self.arrange(
            label(tr("Is this price right?"), "title"),
            label(order),
            figures,
            label(
                tr(
                    "Nothing is sent until you confirm. Rule: {rule}",
                    rule=translate_rule(warnings[0].rule),
                ),
                "faint",
            ),
            row(self.leave, None, self.confirm, self.go_back),
        )
        self.leave.setVisible(others > 0)
        self.go_back.setFocus()

    def _leave_others(self) -> None:
        self.leaves_others = True
        self.reject()


def _figures(warning: hudex.Problem) -> tuple[str, dict[str, str]]:
    facts = {name: local_number(text) for name, text in warning.facts.items()}
    if warning.code == "far_from_market":
        is_bid = warning.reason == "far_from_bid"
        return tr("It is far from the best bid") if is_bid else tr("It is far from the best ask"), {
            tr("Reference"): facts["reference"],
            tr("Deviation"): facts["deviation"] + "%",
            tr("Threshold"): facts["threshold"] + "%",
        }
    price, low, high = (Decimal(warning.facts[name]) for name in ("price", "low", "high"))
    beyond = max(low - price, price - high)
    return tr("It is not inside the sane price band"), {
        tr("Reference"): f"{facts['low']} – {facts['high']}",
        tr("Deviation"): tr("{beyond} EUR/MWh beyond it", beyond=beyond),
        tr("Threshold"): tr("Reaching either end"),
    }


async def send_order(desk: Desk, parent: QWidget, order: str, command: Submission) -> hudex.Reply:
    """The reply is still a warning if the trader went back."""
    reply = await desk.trader.send(command)
    if reply.status == "warning" and await ask(PriceWarning(parent, order, reply.problems)):
        return await desk.trader.send(replace(command, confirm=True))
    return reply
