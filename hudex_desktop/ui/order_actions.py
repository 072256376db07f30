"""What a trader can do to orders, wherever on the screen it is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from qtpy.QtCore import Qt
from qtpy.QtGui import QKeyEvent
from qtpy.QtWidgets import QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.messages import Message, explained
from hudex_desktop.ui.language import later, tr
from hudex_desktop.ui.tasks import ask
from hudex_desktop.ui.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.tickets.order_ticket import ChangeTicket, OrderTicket
from hudex_desktop.ui.tickets.ticket import describe, outcome
from hudex_desktop.ui.tickets.warning import send_order
from hudex_desktop.ui.widgets import action

_MOST_REFUSALS_SHOWN = 5
_DONE = {
    "withheld": later("Orders withheld: {count}."),
    "firmed": later("Orders firmed: {count}."),
    "cancelled": later("Orders cancelled: {count}."),
    "changed": later("Orders changed: {count}."),
}


class OrderActions:
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        self._desk = desk
        self._parent = parent

    def new(self, contract: str, side: hudex.Side, price: Decimal | None = None) -> None:
        ticket = OrderTicket(self._parent, self._desk, contract, side)
        if price is not None:
            ticket.price.show_text(formats.price(price))
            ticket.quantity.setFocus()
            ticket.quantity.selectAll()
        ticket.present()

    def deal(self, contract: hudex.Contract, quotes: Sequence[hudex.Quote], clicked: int) -> None:
        DealTicket(self._parent, self._desk, contract, quotes, clicked).present()

    def change(self, order: hudex.Order) -> None:
        if order.live and not self._desk.read_only:
            ChangeTicket(self._parent, self._desk, order).present()

    def withhold(self, orders: Sequence[hudex.Order]) -> None:
        self._start("withheld", [each for each in orders if each.state == "firm"])

    def firm(self, orders: Sequence[hudex.Order]) -> None:
        self._start("firmed", [each for each in orders if each.state == "withheld"])

    def cancel(self, orders: Sequence[hudex.Order]) -> None:
        self._start("cancelled", [each for each in orders if each.live])

    def improve(self, order: hudex.Order) -> None:
        self._start("changed", [order])

    def cancel_all(self) -> None:
        self._desk.tasks.start(self._kill())

    def better(self, price: Decimal, side: hudex.Side) -> Decimal:
        step = self._desk.market.status.price_step
        return price + step if side == "buy" else price - step

    def take_key(self, event: QKeyEvent, orders: Sequence[hudex.Order]) -> bool:
        """W withholds, F firms and Delete cancels. False for any other key."""
        keys = (Qt.Key.Key_W, Qt.Key.Key_F, Qt.Key.Key_Delete)
        for known, perform in zip(keys, (self.withhold, self.firm, self.cancel)):
            if event.key() == known and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                perform(orders)
                return True
        return False

    def add_to(self, menu: QMenu, order: hudex.Order) -> None:
        improved = formats.price(self.better(order.price, order.side))
        menu.addAction(action(menu, tr("&Change…"), lambda: self.change(order)))
        menu.addAction(
            action(
                menu, tr("&Improve to {improved}", improved=improved), lambda: self.improve(order)
            )
        )
        if order.state == "firm":
            menu.addAction(action(menu, tr("&Withhold"), lambda: self.withhold([order])))
        else:
            menu.addAction(action(menu, tr("&Firm"), lambda: self.firm([order])))
        menu.addAction(action(menu, tr("Ca&ncel order"), lambda: self.cancel([order])))

    def _start(self, done: str, orders: Sequence[hudex.Order]) -> None:
        self._desk.tasks.start(self._apply(done, orders))

    async def _apply(self, done: str, orders: Sequence[hudex.Order]) -> None:
        accepted, refusals = [], []
        for order in orders:
            words = describe(order.side, order.remaining, order.contract, order.price)
            reply = await self._send(done, order, words)
            if reply.ok:
                accepted.append(reply)
            elif reply.status == "rejected":
                refusals.append(f"{words}\n{explained(reply.problems)}")
        traded = [outcome(reply) for reply in accepted if reply.fills]
        self._desk.reported.emit(" ".join([tr(_DONE[done], count=len(accepted)), *traded]))
        if refusals:
            title = tr("Orders refused: {count}", count=len(refusals))
            Message(self._parent, title, "\n\n".join(refusals[:_MOST_REFUSALS_SHOWN])).present()

    async def _send(self, done: str, order: hudex.Order, words: str) -> hudex.Reply:
        desk = self._desk
        if done == "firmed":
            return await send_order(desk, self._parent, words, hudex.FirmOrder(order_id=order.id))
        if done == "changed":
            change = hudex.ModifyOrder(
                order_id=order.id, price=self.better(order.price, order.side)
            )
            return await send_order(desk, self._parent, words, change)
        removal = hudex.WithholdOrder if done == "withheld" else hudex.CancelOrder
        return await desk.trader.send(removal(order_id=order.id))

    async def _kill(self) -> None:
        member = self._desk.market.identity.member
        text = tr(
            "The kill function cancels every order of {member}: firm and withheld, yours"
            " and your colleagues'. It cannot be undone.",
            member=member,
        )
        if await ask(
            Message(self._parent, tr("Cancel all orders?"), text, tr("Cancel all orders"))
        ):
            await self._desk.trader.send(hudex.CancelAllOrders())
            self._desk.reported.emit(tr("All orders of {member} are cancelled.", member=member))
