"""The small ticket that trades against prices on the sheet."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from qtpy.QtWidgets import QFormLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.dialogs.command import read_quantity
from hudex_desktop.ui.language import tr
from hudex_desktop.ui.tickets.ticket import Ticket, describe, on_change
from hudex_desktop.ui.widgets import NumberBox, button, label, row, say, set_tone
from hudex_desktop.ui.words import term


class Sweep(NamedTuple):
    available: int
    average: Decimal
    limit: Decimal


def sweep(quotes: Sequence[hudex.Quote], clicked: int, quantity: int) -> Sweep:
    """What the quantity would get from these quotes. The limit is the clicked price, or beyond."""
    taken, value, last = 0, Decimal(0), clicked
    for place, quote in enumerate(quotes):
        part = min(quote.quantity, quantity - taken)
        if part <= 0:
            break
        taken, value, last = taken + part, value + part * quote.price, max(last, place)
    return Sweep(taken, value / taken if taken else quotes[0].price, quotes[last].price)


class DealTicket(Ticket):
    """It keeps the prices that were on the screen, and sends one fill-and-kill order at them."""

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        contract: hudex.Contract,
        quotes: Sequence[hudex.Quote],
        clicked: int,
    ) -> None:
        super().__init__(parent, desk, tr("Deal"))
        self._contract, self._quotes, self._clicked = contract, quotes, clicked
        self._side: hudex.Side = "buy" if quotes[0].side == "sell" else "sell"
        self.quantity = NumberBox(Decimal(1), tr("Quantity"))
        self.quantity.show_text(str(sum(each.quantity for each in quotes[: clicked + 1])))
        self.price, self.value = label(tone="strong"), label()
        self.note = self.paragraph(tone="amber")
        self.renew = button(tr("&Use the new prices"), self._renew)
        set_tone(self.send_button, self._side)
        form = QFormLayout()
        form.addRow(tr("Quantity"), row(self.quantity, label("MW"), None))
        form.addRow(tr("Price"), self.price)
        form.addRow(tr("Value"), self.value)
        self.arrange(
            label(f"{term(self._side)} {contract.name}", self._side),
            form,
            self.note,
            label(tr("It never fills at a worse price. What cannot trade is dropped."), "faint"),
            self.refusal,
            row(self.renew, None, self.send_button, self.close_button),
        )
        on_change(self._show_figures, self.quantity)
        desk.changed.connect(self._follow)
        self._show_figures()
        self.quantity.setFocus()
        self.quantity.selectAll()

    def compose(self) -> tuple[str, hudex.SubmitOrder]:
        quantity, name = read_quantity(self.quantity), self._contract.name
        limit = sweep(self._quotes, self._clicked, quantity).limit
        command = hudex.SubmitOrder(
            contract=name, side=self._side, price=limit, quantity=quantity, type="fill_and_kill"
        )
        return describe(self._side, quantity, name, limit), command

    def sent(self, reply: hudex.Reply) -> None:
        if reply.fills:
            self.accept()
        else:
            say(self.refusal, tr("Nothing traded: that price had gone. No order is left behind."))

    def _live_quotes(self) -> Sequence[hudex.Quote]:
        market = self.desk.market
        return (market.asks if self._side == "buy" else market.bids)(self._contract.name)

    def _renew(self) -> None:
        self._quotes, self._clicked = self._live_quotes() or self._quotes, 0
        say(self.refusal, "")
        self._show_figures()
        self.quantity.setFocus()

    def _follow(self, frame: Frame) -> None:
        if self._contract.name in frame.contracts:
            self._show_figures()

    def _show_figures(self) -> None:
        quantity = formats.typed_quantity(self.quantity.text()) or 0
        deal = sweep(self._quotes, self._clicked, quantity)
        limit, average = formats.price(deal.limit), formats.price(deal.average)
        swept = deal.average != deal.limit
        self.price.setText(
            tr("average {average}, at worst {limit}", average=average, limit=limit)
            if swept
            else limit
        )
        self.value.setText(formats.size(deal.available, self._contract.hours, deal.average))
        self.send_button.setText(f"{term(self._side)} {quantity} MW")
        live = self._live_quotes()
        sign = 1 if self._side == "buy" else -1
        left = sum(each.quantity for each in live if sign * each.price <= sign * deal.limit)
        moved = left < deal.available
        self.renew.setVisible(moved and bool(live))
        if moved:
            say(
                self.note,
                tr(
                    "The market has moved: {left} MW is left at {limit} or better.",
                    left=formats.whole(left),
                    limit=limit,
                ),
            )
        else:
            short = deal.available < quantity
            say(
                self.note,
                tr("Only {available} MW is on show.", available=formats.whole(deal.available))
                if short
                else "",
            )
