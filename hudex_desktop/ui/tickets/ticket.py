"""What the order ticket and the deal ticket share: sending, and showing a refusal in place."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.messages import Dialog, explained
from hudex_desktop.ui.tickets.warning import Submission, send_order
from hudex_desktop.ui.widgets import NumberBox, button, label, say


class TypingError(Exception):
    """A field holds something that is not a number at all."""

    def __init__(self, field: QWidget, message: str) -> None:
        super().__init__(message)
        self.field = field


class Ticket(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, title: str) -> None:
        super().__init__(parent, title)
        self.desk = desk
        self.text_width = self.fontMetrics().averageCharWidth() * 62
        self.refusal = label(tone="refusal", wrap=True)
        self.refusal.setFixedWidth(self.text_width)
        self.refusal.hide()
        self.send_button = button("", self._send, default=True)
        self.close_button = button("Close", self.reject)
        self._sending = False

    def compose(self) -> tuple[str, Submission]:
        """The order in words, and its command. Raises TypingError."""
        raise NotImplementedError

    def sent(self, reply: hudex.Reply) -> None:
        self.accept()

    def refused(self, reply: hudex.Reply) -> None:
        say(self.refusal, explained(reply.problems))

    def reject(self) -> None:
        # The reply, or the warning that it brings, needs this window.
        if not self._sending:
            super().reject()

    def _send(self) -> None:
        if self._sending:
            return
        try:
            words, command = self.compose()
        except TypingError as error:
            say(self.refusal, str(error))
            error.field.setFocus()
            return
        self._sending = True
        self.desk.tasks.start(self._deliver(words, command))

    async def _deliver(self, words: str, command: Submission) -> None:
        say(self.refusal, "")
        try:
            reply = await send_order(self.desk, self, words, command)
        except hudex.NotConnectedError as error:
            say(self.refusal, str(error))
            return
        finally:
            self._sending = False
        if reply.ok:
            self.desk.reported.emit(outcome(reply))
            self.sent(reply)
        elif reply.status == "rejected":
            self.refused(reply)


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


def read_price(box: NumberBox) -> Decimal:
    price = formats.typed_price(box.text())
    if price is None:
        raise TypingError(box, "Type the price as a number, such as 74.50 or 74,50.")
    return price


def read_quantity(box: NumberBox) -> int:
    quantity = formats.typed_quantity(box.text())
    if quantity is None:
        name = box.accessibleName().lower()
        raise TypingError(box, f"Type the {name} as a whole number of MW, such as 5.")
    return quantity


def on_change(changed: Callable[[], None], *boxes: NumberBox) -> None:
    for box in boxes:
        box.changed.connect(lambda *_: changed())
