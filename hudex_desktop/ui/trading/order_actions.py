"""What a trader can do to orders, wherever on the screen it is asked for."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from msgspec.structs import replace
from qtpy.QtCore import QObject, QRect, Qt
from qtpy.QtGui import QKeyEvent
from qtpy.QtWidgets import QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.trading import bulk, repricing
from hudex_desktop.ui.trading.one_click import OneClick
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.order_ticket import ChangeTicket, OrderTicket
from hudex_desktop.ui.trading.tickets.ticket import describe, outcome
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.widgets.basics import action
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.placing import keep_clear
from hudex_desktop.ui.widgets.tasks import ask

_MOST_DEALS_TOLD = 3
_DONE = {
    "withheld": N_("Orders withheld: {count}."),
    "firmed": N_("Orders firmed: {count}."),
    "cancelled": N_("Orders cancelled: {count}."),
    "changed": N_("Orders changed: {count}."),
}
_COMMANDS: dict[str, Callable[..., hudex.Command]] = {
    "withheld": hudex.WithholdOrder,
    "firmed": hudex.FirmOrder,
    "cancelled": hudex.CancelOrder,
}
# By the character, since "+" needs Shift on some keyboards and not on others.
_MOVES = {
    "+": repricing.a_tick_up,
    "=": repricing.a_tick_up,
    "-": repricing.a_tick_down,
    "j": repricing.joining,
    "i": repricing.leading,
}


def is_halted(market: hudex.Market, order: hudex.Order) -> bool:
    """Then it can only be cancelled."""
    contract = market.contracts.get(order.contract)
    return contract is not None and contract.phase == "halt"


def possible_actions(market: hudex.Market, orders: Sequence[hudex.Order]) -> dict[str, bool]:
    live = [each for each in orders if each.live]
    states = {each.state for each in live if not is_halted(market, each)}
    return {
        "change": len(live) == 1 and bool(states),
        "withhold": "firm" in states,
        "firm": "withheld" in states,
        "cancel": bool(live),
    }


def _words(order: hudex.Order) -> str:
    return describe(order.side, order.remaining, order.contract, order.price)


def _in_a_halt(count: int) -> str:
    return tr("Orders in a halt can only be cancelled: {count}.", count=formats.whole(count))


class OrderActions(QObject):
    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__(parent)
        self._desk = desk
        self._parent = parent
        # Orders on their way to being firmed. Taking one out of here stops that.
        self._firming: dict[int, object] = {}
        # Each move starts from the price that the one before it has reached.
        self._moving = asyncio.Lock()
        self.one_click = OneClick(desk, parent)
        # Each gives the part of the screen that shows a contract's prices, for tickets to avoid.
        self.price_areas: list[Callable[[str], QRect]] = []

    def new(
        self, contract: str, side: hudex.Side, price: Decimal | None = None, quantity: int = 0
    ) -> None:
        ticket = OrderTicket(self._parent, self._desk, contract, side)
        if quantity:
            ticket.quantity.show_text(str(quantity))
        if price is not None:
            ticket.price.show_text(formats.price(price))
            ticket.quantity.setFocus()
            ticket.quantity.selectAll()
        self.present(ticket, contract)

    def place(self, contract: str, side: hudex.Side, price: Decimal, quantity: int) -> None:
        """At once, if one-click dealing is armed for so much."""
        chosen = self._desk.data_folder.preferences
        if 0 < quantity <= self.one_click.limit and chosen.validity != "gtd":
            order = self._order(contract, side, price, quantity)
            self.one_click.send(replace(order, validity=chosen.validity))
        else:
            self.new(contract, side, price, quantity)

    def hit(self, contract: hudex.Contract, quotes: Sequence[hudex.Quote], clicked: int) -> None:
        """A click on another member's price."""
        if not self.one_click.limit:
            self.deal(contract, quotes, clicked)
            return
        quote = quotes[clicked]
        side, quantity = repricing.other_side(quote.side), min(quote.quantity, self.one_click.limit)
        order = self._order(contract.name, side, quote.price, quantity)
        self.one_click.send(replace(order, type="fill_and_kill"))

    def deal(
        self,
        contract: hudex.Contract,
        quotes: Sequence[hudex.Quote],
        clicked: int,
        quantity: int = 0,
    ) -> None:
        ticket = DealTicket(self._parent, self._desk, contract, quotes, clicked)
        if quantity:
            ticket.quantity.show_text(str(quantity))
            ticket.quantity.selectAll()
        self.present(ticket, contract.name)

    def change(self, order: hudex.Order) -> None:
        if is_halted(self._desk.market, order):
            self._desk.reported.emit(_in_a_halt(1))
        elif order.live and not self._desk.read_only:
            self.present(ChangeTicket(self._parent, self._desk, order), order.contract)

    def present(self, ticket: Dialog, contract: str) -> None:
        keep_clear(ticket, self._parent.window(), [find(contract) for find in self.price_areas])
        ticket.present()

    def withhold(self, orders: Sequence[hudex.Order]) -> None:
        self._start("withheld", orders)

    def firm(self, orders: Sequence[hudex.Order]) -> None:
        """The oldest first, so that they queue as they did before."""
        wanted = (e for e in orders if e.state == "withheld" and e.id not in self._firming)
        self._start("firmed", sorted(wanted, key=lambda order: order.id))

    def cancel(self, orders: Sequence[hudex.Order]) -> None:
        self._start("cancelled", orders)

    def move(
        self, orders: Sequence[hudex.Order], to: Callable[[hudex.Market, hudex.Order], Decimal]
    ) -> None:
        self._desk.tasks.start(self._move(orders, to))

    def cancel_all(self) -> None:
        self._desk.tasks.start(self._kill())

    def take_key(self, event: QKeyEvent, orders: Sequence[hudex.Order]) -> bool:
        """W withholds, F firms, Delete cancels, and +, -, J and I move. False for any other key."""
        if self._desk.read_only or not orders:
            return False
        if to := _MOVES.get(event.text().lower()):
            self.move(orders, to)
            return True
        keys = (Qt.Key.Key_W, Qt.Key.Key_F, Qt.Key.Key_Delete)
        for known, perform in zip(keys, (self.withhold, self.firm, self.cancel)):
            if event.key() == known and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                perform(orders)
                return True
        return False

    def add_to(self, menu: QMenu, order: hudex.Order) -> None:
        price = repricing.better(self._desk.market, order.price, order.side)
        improve = tr("&Improve to {improved}", improved=formats.price(price))
        title, switch = (
            (tr("&Withhold"), self.withhold) if order.state == "firm" else (tr("&Firm"), self.firm)
        )
        for each in (
            action(menu, tr("&Change…"), lambda: self.change(order)),
            action(menu, improve, lambda: self.move([order], lambda *_: price)),
            action(menu, tr("&Join the best price"), lambda: self.move([order], _MOVES["j"]), "J"),
            action(menu, tr("L&ead the book"), lambda: self.move([order], _MOVES["i"]), "I"),
            action(menu, title, lambda: switch([order])),
        ):
            each.setEnabled(not is_halted(self._desk.market, order))
            menu.addAction(each)
        menu.addAction(action(menu, tr("Ca&ncel order"), lambda: self.cancel([order])))

    def _order(
        self, contract: str, side: hudex.Side, price: Decimal, quantity: int
    ) -> hudex.SubmitOrder:
        account = self._desk.data_folder.preferences.account or None
        return hudex.SubmitOrder(
            contract=contract, side=side, price=price, quantity=quantity, account=account
        )

    async def _move(
        self, orders: Sequence[hudex.Order], to: Callable[[hudex.Market, hudex.Order], Decimal]
    ) -> None:
        async with self._moving:
            market, moved, reason = self._desk.market, [], tr("The order is there already.")
            for now in (market.orders.get(each.id) for each in orders):
                try:
                    if now and now.live and (price := to(market, now)) != now.price:
                        moved.append(replace(now, price=price))
                except repricing.NoPriceError as error:
                    reason = str(error)
            if moved:
                await self._apply("changed", moved, None)
            else:
                self._desk.reported.emit(reason)

    def _start(self, done: str, orders: Sequence[hudex.Order]) -> None:
        if done == "withheld":
            orders = [e for e in orders if e.state == "firm" or e.id in self._firming]
        for order in orders:
            self._firming.pop(order.id, None)
        run = object()
        if done == "firmed":
            self._firming.update((order.id, run) for order in orders)
        self._desk.tasks.start(self._apply(done, orders, run))

    async def _apply(self, done: str, orders: Sequence[hudex.Order], run: object) -> None:
        desk, halted = self._desk, set()

        def compose(order: hudex.Order) -> Any:
            now = desk.market.orders.get(order.id)
            if not (now and now.live) or (
                done == "firmed" and self._firming.get(now.id) is not run
            ):
                return None
            if done != "cancelled" and is_halted(desk.market, now):
                halted.add(now.id)
                return None
            if done == "changed":
                return hudex.ModifyOrder(order_id=now.id, price=order.price)
            return _COMMANDS[done](order_id=now.id)

        try:
            result = await bulk.send_each(
                desk.trader, orders, compose, desk.reported.emit, throttled=done == "firmed"
            )
            await self._ask_about_warnings(result, compose)
        finally:
            self._firming = {key: each for key, each in self._firming.items() if each is not run}
        accepted = [reply for _, reply in result.with_status("ok")]
        parts = [tr(_DONE[done], count=formats.whole(len(accepted)))]
        if done == "changed" and len(orders) == len(accepted) == 1 and not accepted[0].fills:
            parts = [outcome(accepted[0])]
        parts += [_in_a_halt(len(halted))] if halted else []
        traded = [outcome(reply) for reply in accepted if reply.fills]
        summary = " ".join([*parts, *traded[:_MOST_DEALS_TOLD]])
        desk.reported.emit(summary + (" …" if traded[_MOST_DEALS_TOLD:] else ""))
        bulk.explain(self._parent, result, " ".join(parts), _words)

    async def _ask_about_warnings(
        self, result: bulk.Outcome[hudex.Order], compose: Callable[[hudex.Order], Any]
    ) -> None:
        """Each warning gives way to the reply to its confirmation, or to nothing."""
        warned = result.with_status("warning")
        result.replies = [each for each in result.replies if each[1].status != "warning"]
        for place, (order, reply) in enumerate(warned, 1):
            if compose(order) is None:
                continue
            warning = PriceWarning(self._parent, _words(order), reply.problems, len(warned) - place)
            if await ask(warning) and (command := compose(order)):
                confirmed = replace(command, confirm=True)
                result.replies.append((order, await self._desk.trader.send(confirmed)))
            elif warning.leaves_others:
                return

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
            self._firming.clear()
            await self._desk.trader.send(hudex.CancelAllOrders())
            self._desk.reported.emit(tr("All orders of {member} are cancelled.", member=member))
