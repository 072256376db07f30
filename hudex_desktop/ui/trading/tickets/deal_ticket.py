"""The small ticket that trades against prices on the sheet."""

from __future__ import annotations

from collections.abc import Container, Sequence
from decimal import Decimal
from typing import NamedTuple

from qtpy.QtWidgets import QFormLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.i18n.numbers import number_or_zero
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.tickets.ticket import Ticket, describe, on_change
from hudex_desktop.ui.widgets.basics import button, label, point_at, row, say, set_tone
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError, read_quantity


class Sweep(NamedTuple):
    available: int
    average: Decimal
    limit: Decimal
    # The member's own order, if the quantity would reach it. The sweep ends before it.
    obstacle: hudex.Quote | None


def sweep(
    quotes: Sequence[hudex.Quote], clicked: Decimal, quantity: int, own: Container[int]
) -> Sweep:
    """What the quantity would get from these quotes. The limit is the clicked price, or beyond."""
    taken, value, last, obstacle = 0, Decimal(0), clicked, None
    for quote in quotes:
        part = min(quote.quantity, quantity - taken)
        if part <= 0:
            break
        if quote.entry in own:
            obstacle = quote
            break
        taken, value, last = taken + part, value + part * quote.price, quote.price
    worse = max if quotes and quotes[0].side == "sell" else min
    limit = last if obstacle else worse(last, clicked)
    return Sweep(taken, value / taken if taken else limit, limit, obstacle)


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
        self._contract = contract
        self._look_at(quotes, clicked)
        self._side: hudex.Side = "buy" if quotes[0].side == "sell" else "sell"
        self.quantity = NumberBox(Decimal(1), tr("Quantity"))
        others = (each for each in quotes[: clicked + 1] if each.entry not in self._were_own)
        self.quantity.show_text(str(sum(each.quantity for each in others)))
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
            self.margin,
            self.expiry,
            self.note,
            label(tr("It never fills at a worse price. What cannot trade is dropped."), "faint"),
            self.refusal,
            row(self.renew, None, self.send_button, self.close_button),
        )
        self.show_expiry(contract)
        on_change(self._show_figures, self.quantity)
        desk.changed.connect(self._follow)
        self._show_figures()
        self.quantity.setFocus()
        self.quantity.selectAll()

    def compose(self) -> tuple[str, hudex.SubmitOrder]:
        quantity, name = read_quantity(self.quantity), self._contract.name
        deal = self._sweep(quantity)
        if deal.obstacle and not deal.available:
            raise TypingError(self.quantity, tr("Nothing was sent."))
        quantity, limit = deal.available if deal.obstacle else quantity, deal.limit
        command = hudex.SubmitOrder(
            contract=name, side=self._side, price=limit, quantity=quantity, type="fill_and_kill"
        )
        return describe(self._side, quantity, name, limit), command

    def sent(self, reply: hudex.Reply) -> None:
        if reply.fills:
            self.accept()
        else:
            say(self.refusal, tr("Nothing traded: that price had gone. No order is left behind."))
            point_at(self.quantity)

    def _own_entries(self) -> set[int]:
        return {order.entry for order in self.desk.live_orders("firm")}

    def _look_at(self, quotes: Sequence[hudex.Quote], clicked: int) -> None:
        self._quotes, self._clicked = quotes, quotes[clicked].price
        self._were_own = self._own_entries()

    def _sweep(self, quantity: int) -> Sweep:
        own = self._own_entries()
        withdrawn = self._were_own - own
        quotes = [each for each in self._quotes if each.entry not in withdrawn]
        return sweep(quotes, self._clicked, quantity, own)

    def _live_quotes(self) -> Sequence[hudex.Quote]:
        market = self.desk.market
        return (market.asks if self._side == "buy" else market.bids)(self._contract.name)

    def _renew(self) -> None:
        self._look_at(self._live_quotes() or self._quotes, 0)
        say(self.refusal, "")
        self._show_figures()
        point_at(self.quantity)

    def _follow(self, frame: Frame) -> None:
        if self._contract.name in frame.contracts:
            self._show_figures()

    def _show_figures(self) -> None:
        quantity = int(number_or_zero(self.quantity.text(), "whole"))
        deal = self._sweep(quantity)
        limit, average = formats.price(deal.limit), formats.price(deal.average)
        swept = deal.average != deal.limit
        self.price.setText(
            tr("average {average}, at worst {limit}", average=average, limit=limit)
            if swept
            else limit
        )
        self.value.setText(words.size(deal.available, self._contract.hours, deal.average))
        sent = formats.whole(deal.available if deal.obstacle else quantity)
        self.send_button.setText(f"{term(self._side)} {sent} MW")
        self.margin.follow_typing()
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
        elif deal.obstacle:
            text = tr(
                "Only {available} MW comes before your member's own order at {price}, and a"
                " member cannot trade with itself. Withhold or cancel that order to go further.",
                available=sent,
                price=deal.obstacle.price,
            )
            say(self.note, text)
        else:
            short = deal.available < quantity
            say(
                self.note,
                tr("Only {available} MW is on show.", available=formats.whole(deal.available))
                if short
                else "",
            )
