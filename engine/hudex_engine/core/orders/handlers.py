"""A trader's commands: checked in the rulebook's order, and only then carried out."""

from __future__ import annotations

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError, UnconfirmedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import listed_contract
from hudex_engine.core.membership.events import TraderLimitsSet
from hudex_engine.core.orders import checks
from hudex_engine.core.orders.events import (
    OrderCancelled,
    OrderEntered,
    OrderFirmed,
    OrderModified,
    OrderWithheld,
)
from hudex_engine.core.orders.matching import match
from hudex_engine.core.orders.terms import build_terms
from hudex_engine.core.orders.trader_limits import valid_limits, within_limits, within_message_limit
from hudex_engine.model.members import User
from hudex_engine.model.orders import Order, Terms
from hudex_engine.model.prices import euros, to_cents, to_whole


@handles(commands.SubmitOrder, "trader")
def submit(ledger: Ledger, user: User, command: commands.SubmitOrder) -> int:
    rules = ledger.state.rules.orders
    contract = listed_contract(ledger, command.contract)
    checks.may_act(ledger, user.member, contract, withheld=command.withheld)
    price = checks.valid_price(rules, command.price)
    quantity = checks.valid_quantity(rules, command.quantity)
    visible = checks.valid_slice(command.type, command.visible, quantity)
    terms = build_terms(ledger, user, command, contract, visible)
    within_limits(ledger, user.name, terms, price, quantity, None)
    _check_against_market(ledger, terms, price, quantity, command.withheld, command.confirm)
    order_id = ledger.state.last_order_id + 1
    ledger.record(OrderEntered(order_id, terms, price, quantity, command.withheld))
    if not command.withheld:
        match(ledger, ledger.state.orders[order_id])
    return order_id


@handles(commands.ModifyOrder, "trader")
def modify(ledger: Ledger, user: User, command: commands.ModifyOrder) -> int:
    rules = ledger.state.rules.orders
    order = checks.live_order(ledger.state, user.member, command.order_id)
    withheld = order.state == "withheld"
    _may_act_on(ledger, order, withheld=withheld)
    asked_price = euros(order.price) if command.price is None else command.price
    asked_quantity = order.remaining if command.quantity is None else command.quantity
    keeps_place = (
        to_cents(asked_price) == order.price and (to_whole(asked_quantity) or 0) <= order.remaining
    )
    price = order.price if keeps_place else checks.valid_price(rules, asked_price)
    quantity = checks.valid_quantity(rules, asked_quantity)
    if command.if_remaining not in (None, order.remaining):
        raise RefusedError(
            "order_changed", remaining=order.remaining, expected=command.if_remaining
        )
    if keeps_place:
        within_message_limit(ledger, user.name)
    else:
        within_limits(ledger, user.name, order.terms, price, quantity, order.id)
        _check_against_market(ledger, order.terms, price, quantity, withheld, command.confirm)
    ledger.record(OrderModified(order.id, user.name, price, quantity, keeps_place))
    if not keeps_place and not withheld:
        match(ledger, order)
    return order.id


@handles(commands.FirmOrder, "trader")
def firm(ledger: Ledger, user: User, command: commands.FirmOrder) -> int:
    rules = ledger.state.rules.orders
    order = checks.live_order(ledger.state, user.member, command.order_id)
    _may_act_on(ledger, order, withheld=False)
    price = checks.valid_price(rules, euros(order.price))
    quantity = checks.valid_quantity(rules, order.remaining)
    if order.state == "firm":
        raise RefusedError("already_firm")
    within_limits(ledger, user.name, order.terms, price, quantity, order.id)
    _check_against_market(ledger, order.terms, price, quantity, False, command.confirm)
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


@handles(commands.CancelAllOrders, "trader")
def cancel_all(ledger: Ledger, user: User, command: commands.CancelAllOrders) -> None:
    for order_id in list(ledger.index.by_member[user.member]):
        ledger.record(OrderCancelled(order_id, "kill", user.name))


@handles(commands.SetTraderLimits, "trader")
def set_limits(ledger: Ledger, user: User, command: commands.SetTraderLimits) -> None:
    trader = ledger.state.users.get(command.trader)
    if trader is None or trader.user.member != user.member:
        cause = f'{user.member} has no trader called "{command.trader}"'
        raise RefusedError("bad_request", cause=cause)
    ledger.record(TraderLimitsSet(command.trader, valid_limits(ledger, command.limits)))


def _may_act_on(ledger: Ledger, order: Order, *, withheld: bool) -> None:
    contract = ledger.state.listings[order.terms.contract].contract
    checks.may_act(ledger, order.terms.member, contract, withheld=withheld)


def _check_against_market(
    ledger: Ledger, terms: Terms, price: int, quantity: int, withheld: bool, confirmed: bool
) -> None:
    contract = ledger.state.listings[terms.contract].contract
    checks.inside_collar(ledger.state, contract, price)
    if not withheld:
        checks.no_self_trade(ledger, terms.member, terms.contract, terms.side, price, quantity)
    if not confirmed and (warnings := checks.warnings(ledger, contract, price)):
        raise UnconfirmedError(warnings)
