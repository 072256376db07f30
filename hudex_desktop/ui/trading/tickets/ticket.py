"""What the order ticket and the deal ticket share."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.tickets.margin import MarginEffect, may_be_carried
from hudex_desktop.ui.trading.tickets.warning import Submission, send_order
from hudex_desktop.ui.widgets.basics import say, set_tone
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError


class Ticket(CommandDialog):
    quantity: NumberBox

    def __init__(self, parent: QWidget, desk: Desk, title: str) -> None:
        super().__init__(parent, desk, title)
        self.margin = MarginEffect(desk, self.margin_query)
        self.expiry = self.paragraph(tone="faint")

    def margin_query(self) -> hudex.DescribeMargin | None:
        try:
            command = self.compose()[1]
        except TypingError:
            return None
        return (
            hudex.DescribeMargin(orders=(command,))
            if isinstance(command, hudex.SubmitOrder)
            else None
        )

    def show_expiry(self, contract: hudex.Contract) -> None:
        is_today = contract.last_trading_day == formats.local(self.desk.market.clock.now).date()
        say(self.expiry, words.expiry(contract))
        set_tone(self.expiry, "amber" if is_today and contract.period != "day" else "faint")

    def compose(self) -> tuple[str, Submission]:
        """The order in words, and its command. Raises TypingError."""
        raise NotImplementedError

    async def deliver(self) -> hudex.Reply:
        order, command = self.compose()
        if not await may_be_carried(self.desk, self, order, self.margin_query()):
            raise TypingError(self.quantity, tr("Nothing was sent."))
        reply = await send_order(self.desk, self, order, command)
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
