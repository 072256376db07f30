"""What a trader can do to orders, wherever on the screen it is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.messages import Message, explained
from hudex_desktop.ui.tasks import ask
from hudex_desktop.ui.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.tickets.order_ticket import ChangeTicket, OrderTicket
from hudex_desktop.ui.tickets.ticket import describe, outcome
from hudex_desktop.ui.tickets.warning import send_order
from hudex_desktop.ui.widgets import action

_MOST_REFUSALS_SHOWN = 5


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
        if order.live:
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

    def take_key(self, key: int, orders: Sequence[hudex.Order]) -> bool:
        """W withholds, F firms and Delete cancels. False for any other key."""
        keys = (Qt.Key.Key_W, Qt.Key.Key_F, Qt.Key.Key_Delete)
        for known, perform in zip(keys, (self.withhold, self.firm, self.cancel)):
            if key == known:
                perform(orders)
                return True
        return False

    def add_to(self, menu: QMenu, order: hudex.Order) -> None:
        improved = formats.price(self.better(order.price, order.side))
        menu.addAction(action(menu, "&Change…", lambda: self.change(order)))
        menu.addAction(action(menu, f"&Improve to {improved}", lambda: self.improve(order)))
        if order.state == "firm":
            menu.addAction(action(menu, "&Withhold", lambda: self.withhold([order])))
        else:
            menu.addAction(action(menu, "&Firm", lambda: self.firm([order])))
        menu.addAction(action(menu, "Ca&ncel order", lambda: self.cancel([order])))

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
        self._desk.reported.emit(
            " ".join([f"{formats.count(len(accepted), 'order')} {done}.", *traded])
        )
        if refusals:
            title = f"{formats.count(len(refusals), 'order')} could not be {done}"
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
        text = (
            f"The kill function cancels every order of {member}: firm and withheld, yours and your"
            " colleagues'. It cannot be undone."
        )
        if await ask(Message(self._parent, "Cancel all orders?", text, "Cancel all orders")):
            await self._desk.trader.send(hudex.CancelAllOrders())
            self._desk.reported.emit(f"All orders of {member} are cancelled.")
