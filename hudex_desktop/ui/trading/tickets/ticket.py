"""What the order ticket and the deal ticket share."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.tickets.warning import Submission, send_order
from hudex_desktop.ui.widgets.fields import NumberBox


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
    return tr(
        "{side} {quantity} MW {contract} at {price}",
        side=term(side),
        quantity=formats.whole(quantity),
        contract=contract,
        price=formats.price(price),
    )


def outcome(reply: hudex.Reply) -> str:
    order = reply.order
    assert order is not None
    parts = []
    if traded := sum(fill.quantity for fill in reply.fills):
        average = sum((fill.price * fill.quantity for fill in reply.fills), Decimal(0)) / traded
        parts.append(words.dealt(order.side, traded, order.contract, average) + ".")
    if order.live:
        text = describe(order.side, order.remaining, order.contract, order.price)
        parts.append(
            tr("Order {id} ({state}): {words}.", id=order.id, state=term(order.state), words=text)
        )
    elif order.cause == "unfilled":
        parts.append(tr("The rest was dropped.") if traded else tr("Nothing traded."))
    return " ".join(parts)


def on_change(changed: Callable[[], None], *boxes: NumberBox) -> None:
    for box in boxes:
        box.changed.connect(lambda *_: changed())
