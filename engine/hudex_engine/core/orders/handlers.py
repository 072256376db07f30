"""A trader's commands on orders."""

from __future__ import annotations

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import listed_contract
from hudex_engine.core.orders import checks, spreads  # noqa: F401 (it registers its handlers)
from hudex_engine.core.orders.events import (
    OrderCancelled,
    OrderEntered,
    OrderFirmed,
    OrderModified,
    OrderWithheld,
)
from hudex_engine.core.orders.matching import match
from hudex_engine.core.orders.pretrade import Submission, admit
from hudex_engine.core.orders.terms import build_terms
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import User
from hudex_engine.model.orders import Order, Terms
from hudex_engine.model.prices import euros, to_cents, to_whole
from hudex_engine.wording import sentence


@handles(commands.SubmitOrder, "trader")
def submit(ledger: Ledger, user: User, command: commands.SubmitOrder) -> int:
    contract = listed_contract(ledger, command.contract)

    def new_terms(quantity: int) -> Terms:
        visible = checks.valid_slice(command.type, command.visible, quantity)
        return build_terms(ledger, user, command, contract, visible)

    asked = command.price, command.quantity, command.withheld, command.confirm
    terms, price, quantity = admit(ledger, Submission(user, contract, *asked, new_terms))
    order_id = ledger.state.last_order_id + 1
    ledger.record(OrderEntered(order_id, terms, price, quantity, command.withheld))
    if not command.withheld:
        match(ledger, ledger.state.orders[order_id])
    return order_id


@handles(commands.ModifyOrder, "trader")
def modify(ledger: Ledger, user: User, command: commands.ModifyOrder) -> int:
    order = checks.live_order(ledger.state, user.member, command.order_id)

    def unless_changed(_: int) -> Terms:
        if command.if_remaining not in (None, order.remaining):
            expected = command.if_remaining
            raise RefusedError("order_changed", remaining=order.remaining, expected=expected)
        return order.terms

    new_price = euros(order.price) if command.price is None else command.price
    new_quantity = order.remaining if command.quantity is None else command.quantity
    keeps_place = (
        to_cents(new_price) == order.price and (to_whole(new_quantity) or 0) <= order.remaining
    )
    withheld = order.state == "withheld"
    asked = _contract(ledger, order), new_price, new_quantity, withheld, command.confirm
    _, price, quantity = admit(ledger, Submission(user, *asked, unless_changed, order, keeps_place))
    ledger.record(OrderModified(order.id, user.name, price, quantity, keeps_place))
    if not keeps_place and not withheld:
        match(ledger, order)
    return order.id


@handles(commands.FirmOrder, "trader")
def firm(ledger: Ledger, user: User, command: commands.FirmOrder) -> int:
    order = checks.live_order(ledger.state, user.member, command.order_id)

    def unless_firm(_: int) -> Terms:
        if order.state == "firm":
            raise RefusedError("already_firm")
        return order.terms

    asked = _contract(ledger, order), euros(order.price), order.remaining, False, command.confirm
    admit(ledger, Submission(user, *asked, unless_firm, order))
    ledger.record(OrderFirmed(order.id, user.name))
    match(ledger, order)
    return order.id


@handles(commands.WithholdOrder, "trader")
def withhold(ledger: Ledger, user: User, command: commands.WithholdOrder) -> int:
    order = checks.live_order(ledger.state, user.member, command.order_id)
    checks.not_halted(ledger, order.terms.contract)
    if order.state == "firm":
        ledger.record(OrderWithheld(order.id, "trader", user.name))
    return order.id


@handles(commands.CancelOrder, "trader")
def cancel(ledger: Ledger, user: User, command: commands.CancelOrder) -> int:
    order = checks.live_order(ledger.state, user.member, command.order_id)
    ledger.record(OrderCancelled(order.id, "trader", user.name))
    return order.id


@handles(commands.CancelOrders, "trader")
def cancel_some(ledger: Ledger, user: User, command: commands.CancelOrders) -> int | None:
    if not (command.ref or command.contract or command.side) or command.ref == "":
        raise RefusedError("bad_request", cause=sentence("give a reference, a contract or a side"))
    contract = None if command.contract is None else listed_contract(ledger, command.contract).name
    chosen = [
        each.id
        for each in ledger.index.by_member[user.member].values()
        if command.ref in (None, each.terms.ref)
        and contract in (None, each.terms.contract)
        and command.side in (None, each.terms.side)
    ]
    if command.ref and not chosen:
        raise RefusedError("unknown_order")
    for order_id in chosen:
        ledger.record(OrderCancelled(order_id, "trader", user.name))
    return chosen[-1] if chosen else None


@handles(commands.CancelAllOrders, "trader")
def cancel_all(ledger: Ledger, user: User, command: commands.CancelAllOrders) -> None:
    for order_id in list(ledger.index.by_member[user.member]):
        ledger.record(OrderCancelled(order_id, "kill", user.name))


def _contract(ledger: Ledger, order: Order) -> Contract:
    return ledger.state.listings[order.terms.contract].contract
