"""The price warning, and sending an order by way of it."""

from __future__ import annotations

from typing import Union

from msgspec.structs import replace
from qtpy.QtWidgets import QFormLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.messages import Dialog
from hudex_desktop.ui.tasks import ask
from hudex_desktop.ui.widgets import button, label, row

Submission = Union[hudex.SubmitOrder, hudex.ModifyOrder, hudex.FirmOrder]


class PriceWarning(Dialog):
    def __init__(self, parent: QWidget, order: str, warnings: tuple[hudex.Problem, ...]) -> None:
        super().__init__(parent, "Price warning")
        figures = QFormLayout()
        figures.setHorizontalSpacing(24)
        figures.addRow("Your price", label(f"{warnings[0].facts['price']} EUR/MWh", "strong"))
        for warning in warnings:
            heading, lines = _figures(warning)
            figures.addRow(label(heading, "amber"))
            for name, value in lines.items():
                figures.addRow(name, label(value))
        self.go_back = button("Go back", self.reject, default=True)
        self.confirm = button("&Send at this price", self.accept)
        self.arrange(
            label("Is this price right?", "title"),
            label(order),
            figures,
            label(f"Nothing is sent until you confirm. Rule: {warnings[0].rule}", "faint"),
            row(None, self.confirm, self.go_back),
        )
        self.go_back.setFocus()


def _figures(warning: hudex.Problem) -> tuple[str, dict[str, str]]:
    facts = warning.facts
    if warning.code == "far_from_market":
        quote = "best bid" if warning.reason == "far_from_bid" else "best ask"
        return f"It is far from the {quote}", {
            "Reference": f"{facts['reference']} ({quote})",
            "Deviation": f"{facts['deviation']}%",
            "Threshold": f"{facts['threshold']}%",
        }
    price, low, high = (formats.typed_price(facts[name]) or 0 for name in ("price", "low", "high"))
    end, beyond = ("lower", low - price) if price <= low else ("upper", price - high)
    return f"It reaches the {end} end of the sane band", {
        "Reference": f"{facts['low']} to {facts['high']}",
        "Deviation": f"{beyond:.2f} EUR/MWh beyond it",
        "Threshold": "reaching either end",
    }


async def send_order(desk: Desk, parent: QWidget, order: str, command: Submission) -> hudex.Reply:
    """The reply is still a warning if the trader went back."""
    reply = await desk.trader.send(command)
    if reply.status == "warning" and await ask(PriceWarning(parent, order, reply.problems)):
        return await desk.trader.send(replace(command, confirm=True))
    return reply
