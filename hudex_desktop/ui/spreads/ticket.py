"""Deals a pair: both legs at once where the exchange allows that, and else one after the other."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from msgspec.structs import replace
from qtpy.QtWidgets import QFormLayout, QPushButton, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.i18n.numbers import number_or_zero
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.forms import CommandDialog
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.desk.words import contract_title, term
from hudex_desktop.ui.spreads.leftover import Leftover, LeftoverDialog
from hudex_desktop.ui.spreads.pairs import Leg, Pair, implied, is_dealt_at_once, plan
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.repricing import other_side
from hudex_desktop.ui.trading.tickets.margin import MarginEffect, may_be_carried
from hudex_desktop.ui.trading.tickets.ticket import describe, on_change
from hudex_desktop.ui.trading.tickets.warning import send_order
from hudex_desktop.ui.widgets.basics import label, one_of, point_at, row, say, set_tone
from hudex_desktop.ui.widgets.fields import NumberBox, TypingError, read_price, read_quantity


class SpreadTicket(CommandDialog):
    def __init__(
        self, parent: QWidget, desk: Desk, actions: OrderActions, pair: Pair, side: hudex.Side
    ) -> None:
        super().__init__(parent, desk, tr("Spread"))
        self._actions, self._pair, self._market = actions, pair, desk.market
        # As the ticket last said, so that the operator's switch cannot turn one deal into two.
        self._at_once = False
        self._leftover: Leftover | None = None
        self._fills: list[hudex.Fill] = []
        self.sides = {"buy": QPushButton(tr("&Buy")), "sell": QPushButton(tr("&Sell"))}
        one_of(self, ((each, name) for name, each in self.sides.items()))
        self.sides[side].setChecked(True)
        self.price = NumberBox(self._market.status.price_step, tr("Price"), signed=True)
        self.quantity = NumberBox(Decimal(1), tr("Quantity"))
        self.touch, self.legs = label(tone="faint"), (label(), label())
        self.margin = MarginEffect(desk, self._margin_query)
        self.manner, self.note = self.paragraph(), self.paragraph(tone="amber")
        form = QFormLayout()
        form.addRow(tr("Side"), row(*self.sides.values()))
        form.addRow(tr("Difference, at worst"), row(self.price, self.touch, None))
        form.addRow(tr("Quantity, MW"), row(self.quantity, None))
        for title, leg in zip((tr("First leg"), tr("Second leg")), self.legs):
            form.addRow(title, leg)
        buttons = row(None, self.send_button, self.close_button)
        name = label(pair.title, "title")
        self.arrange(name, form, self.margin, self.manner, self.note, self.refusal, buttons)
        self._suggest()
        self.sides["buy"].toggled.connect(self._suggest)
        on_change(self._refresh, self.price, self.quantity)
        desk.changed.connect(self._follow)
        self.quantity.setFocus()
        self.quantity.selectAll()

    @property
    def side(self) -> hudex.Side:
        return "buy" if self.sides["buy"].isChecked() else "sell"

    async def deliver(self) -> hudex.Reply:
        limit, quantity, pair = read_price(self.price), read_quantity(self.quantity), self._pair
        at_once, text = self._at_once, describe(self.side, quantity, pair.title, limit)
        if not await may_be_carried(self.desk, self, text, self._margin_query()):
            raise TypingError(self.quantity, tr("Nothing was sent."))
        account = self.desk.data_folder.preferences.account or None
        if not at_once:
            return await self._send_one_by_one(limit, quantity, account)
        command = hudex.DealSpread(
            first=pair.first,
            second=pair.second,
            side=self.side,
            price=limit,
            quantity=quantity,
            account=account,
        )
        reply = await send_order(self.desk, self, text, command)
        self._fills = list(reply.fills)
        return reply

    def sent(self, reply: hudex.Reply) -> None:
        if not self._fills:
            say(self.refusal, tr("Nothing traded: that price had gone. No order is left behind."))
            point_at(self.price)
            return
        done = " ".join(_dealt([e for e in self._fills if e.contract == n]) for n in self._pair[:2])
        self.desk.reported.emit(done)
        self.accept()
        if leftover := self._leftover:
            dialog = LeftoverDialog(self.parentWidget(), self.desk, self._actions, done, leftover)
            self._actions.present(dialog, self._pair.first)

    async def _send_one_by_one(
        self, limit: Decimal, quantity: int, account: str | None
    ) -> hudex.Reply:
        """The second order is only as large as the first one's fills need."""
        pair, send = self._pair, partial(self._send_leg, account)
        first, second = plan(self._market, pair, self.side, limit, quantity)
        if not first.quantity:
            raise TypingError(self.price if quantity else self.quantity, tr("Nothing was sent."))
        reply = await send(first.order())
        self._fills = list(reply.fills)
        if not (got := sum(each.quantity for each in reply.fills)):
            return reply
        try:
            other = await send(second.order(pair.second_quantity(got)))
            cause = explained(other.problems) if other.status == "rejected" else ""
        except hudex.NotConnectedError:
            other = hudex.Reply(status="rejected")
            cause = tr("The connection was lost. See under Trades whether the second leg traded.")
        self._fills += other.fills
        covered = sum(each.quantity for each in other.fills)
        if missing := pair.second_quantity(got) - covered:
            bare = got - pair.first_quantity(covered)
            self._leftover = Leftover(pair, self.side, bare, missing, cause)
        return reply

    async def _send_leg(self, account: str | None, order: hudex.SubmitOrder) -> hudex.Reply:
        text = describe(order.side, int(order.quantity), order.contract, order.price)
        return await send_order(self.desk, self, text, replace(order, account=account))

    def _plan(self) -> tuple[Leg, Leg]:
        limit = number_or_zero(self.price.text(), "price")
        return plan(self._market, self._pair, self.side, limit, self._quantity())

    def _quantity(self) -> int:
        return int(number_or_zero(self.quantity.text(), "whole"))

    def _margin_query(self) -> hudex.DescribeMargin | None:
        legs = self._plan()
        if not legs[0].quantity:
            return None
        # Hidden quantity may fill a deal at once beyond what is on show.
        asked = min(self._quantity(), self._market.status.max_quantity) if self._at_once else None
        return hudex.DescribeMargin(orders=tuple(each.order(asked) for each in legs))

    def _suggest(self, *_: object) -> None:
        offer = implied(self._market, self._pair, other_side(self.side))
        self.price.show_text(formats.price(offer.price) if offer else "")
        usual = self.desk.data_folder.preferences.quantity
        self.quantity.show_text(str(offer.quantity if offer else usual))
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Status) or not frame.contracts.isdisjoint(self._pair[:2]):
            self._refresh()

    def _refresh(self) -> None:
        market, pair, legs, wanted = self._market, self._pair, self._plan(), self._quantity()
        self._at_once = is_dealt_at_once(market, pair)
        offers = implied(market, pair, "buy"), implied(market, pair, "sell")
        bid, ask = (formats.price(each.price) if each else "–" for each in offers)
        self.touch.setText(tr("Bid {bid}, ask {ask}", bid=bid, ask=ask))
        for shown, leg in zip(self.legs, legs):
            shown.setText(self._describe(leg))
        self.send_button.setText(term(self.side) if self._at_once else tr("Send two orders"))
        set_tone(self.send_button, self.side)
        say(self.manner, _manner(pair, self._at_once))
        set_tone(self.manner, "faint" if self._at_once else "amber")
        short = tr(
            "Only {available} MW of other members is on show at this difference or better.",
            available=formats.whole(legs[0].quantity),
        )
        say(self.note, short if legs[0].quantity < wanted else "")
        self.margin.follow_typing()

    def _describe(self, leg: Leg) -> str:
        contract, title = self._market.contracts.get(leg.contract), contract_title(leg.contract)
        if not (leg.quantity and contract):
            phase = (contract and contract.phase) or "expired"
            return f"{term(leg.side)} {title}" + ("" if phase == "open" else f"  {term(phase)}")
        average = sum(leg.prices, Decimal(0)) / leg.quantity
        energy = formats.whole(leg.quantity * contract.hours)
        return f"{describe(leg.side, leg.quantity, title, average)}  ({energy} MWh)"


def _manner(pair: Pair, at_once: bool) -> str:
    if at_once:
        return tr("Both legs trade, or neither does. What cannot trade at once is dropped.")
    if all(map(words.is_power, pair[:2])):
        cause = tr("Spreads are switched off on this exchange.")
    else:
        cause = tr("The exchange deals only power contracts at once.")
    risk = tr("So this sends two orders, one after the other, and the second may miss.")
    return f"{cause} {risk}"


def _dealt(fills: Sequence[hudex.Fill]) -> str:
    if not (quantity := sum(each.quantity for each in fills)):
        return ""
    average = sum((each.price * each.quantity for each in fills), Decimal(0)) / quantity
    return words.dealt(fills[0].side, quantity, fills[0].contract, average) + "."
