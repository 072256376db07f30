"""What the order ticket and the deal ticket share."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.dialogs.command import CommandDialog
from hudex_desktop.ui.tickets.warning import Submission, send_order
from hudex_desktop.ui.widgets import NumberBox


class Ticket(CommandDialog):
    def compose(self) -> tuple[str, Submission]:
        """The order in words, and its command. Raises TypingError."""
        raise NotImplementedError

    async def deliver(self) -> hudex.Reply:
        reply = await send_order(self.desk, self, *self.compose())
        if reply.ok:
            self.desk.reported.emit(outcome(reply))
        return reply


def describe(side: str, quantity: int, contract: str, price: Decimal) -> str:
    return f"{side.title()} {quantity:,} MW {contract} at {formats.price(price)}"


def outcome(reply: hudex.Reply) -> str:
    order = reply.order
    assert order is not None
    parts = []
    if traded := sum(fill.quantity for fill in reply.fills):
        average = sum((fill.price * fill.quantity for fill in reply.fills), Decimal(0)) / traded
        verb = "Bought" if order.side == "buy" else "Sold"
        parts.append(f"{verb} {traded:,} MW {order.contract} at {formats.price(average)}.")
    if order.live:
        words = describe(order.side, order.remaining, order.contract, order.price)
        parts.append(f"Order {order.id} is {order.state}: {words}.")
    elif order.cause == "unfilled":
        parts.append("The rest was dropped." if traded else "Nothing traded.")
    return " ".join(parts)


def on_change(changed: Callable[[], None], *boxes: NumberBox) -> None:
    for box in boxes:
        box.changed.connect(lambda *_: changed())
