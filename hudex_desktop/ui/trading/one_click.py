"""Dealing without a ticket. It is never stored armed, and its banner shows while it is."""

from __future__ import annotations

from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.trading.tickets.margin import may_be_carried
from hudex_desktop.ui.trading.tickets.ticket import describe, outcome
from hudex_desktop.ui.trading.tickets.warning import send_order
from hudex_desktop.ui.widgets.banner import Banner
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError, read_quantity


class OneClick:
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        self._desk, self._parent = desk, parent
        # The most MW of one click. It is 0 while disarmed.
        self.limit = 0
        choices = {tr("Change the limit…"): self.ask_to_arm, tr("Disarm"): lambda: self.arm(0)}
        self.banner = Banner("red", choices)

    def toggle(self) -> None:
        if self.limit:
            self.arm(0)
        else:
            self.ask_to_arm()

    def ask_to_arm(self) -> None:
        desk, box = self._desk, NumberBox(Decimal(1), tr("Quantity"))
        box.show_text(str(desk.data_folder.preferences.one_click_limit))
        box.selectAll()

        def arm() -> None:
            limit, status = read_quantity(box), desk.market.status
            if not status.min_quantity <= limit <= status.max_quantity:
                ends = {"least": status.min_quantity, "most": status.max_quantity}
                raise TypingError(box, tr("Type a limit from {least} to {most} MW.", **ends))
            desk.data_folder.preferences.one_click_limit = limit
            desk.data_folder.save()
            self.arm(limit)

        about = tr(
            "A click on a price of the sheet then trades with that order at once, and a click in"
            " the ladder enters an order at once. Price and margin warnings still stop it."
        )
        texts = tr("One-click dealing"), about, tr("Arm it")
        Form(self._parent, desk, texts, {tr("Most MW in one click"): box}, arm).present()

    def arm(self, limit: int) -> None:
        self.limit = limit
        text = tr(
            "ONE-CLICK DEALING IS ARMED. A click sends up to {limit} MW, with no ticket.",
            limit=formats.whole(limit),
        )
        self.banner.say(text if limit else "")

    def send(self, order: hudex.SubmitOrder) -> None:
        self._desk.tasks.start(self._send(order))

    async def _send(self, order: hudex.SubmitOrder) -> None:
        desk, parent = self._desk, self._parent
        words = describe(order.side, int(order.quantity), order.contract, order.price)
        if not await may_be_carried(desk, parent, words, hudex.DescribeMargin(orders=(order,))):
            return
        reply = await send_order(desk, parent, words, order)
        if reply.status == "rejected":
            Message(parent, tr("Refused"), f"{words}\n{explained(reply.problems)}").present()
        else:
            desk.reported.emit(outcome(reply) if reply.ok else tr("Nothing was sent."))
