"""Deals two power contracts at once, on their price difference (Market Rules III.6.6)."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from msgspec.structs import asdict, replace

from hudex_engine.api import commands
from hudex_engine.api.problems import Problem, RefusedError, UnconfirmedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.exposure import Asked
from hudex_engine.core.limits.member_limits import within_member_limits
from hudex_engine.core.lookups import listed_contract
from hudex_engine.core.market.events import RulesChanged
from hudex_engine.core.orders import checks
from hudex_engine.core.orders.book import BookSide
from hudex_engine.core.orders.events import OrderCancelled, OrderEntered
from hudex_engine.core.orders.matching import trade
from hudex_engine.core.orders.pretrade import Submission, admit
from hudex_engine.core.orders.terms import build_terms
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import User
from hudex_engine.model.orders import Terms
from hudex_engine.model.prices import cents, euros, to_cents
from hudex_engine.model.rulebook import OrderRules
from hudex_engine.model.spreads import reach, steps
from hudex_engine.model.vocabulary import Side, opposite


class _Leg(NamedTuple):
    contract: Contract
    side: Side
    facing: BookSide


@handles(commands.SetSpreads, "operator")
def set_spreads(ledger: Ledger, user: User, command: commands.SetSpreads) -> None:
    rules = ledger.state.rules
    if rules.orders.spreads != command.on:
        orders = replace(rules.orders, spreads=command.on)
        ledger.record(RulesChanged(replace(rules, orders=orders)))
        ledger.notify("spreads_on" if command.on else "spreads_off")


@handles(commands.DealSpread, "trader")
def deal(ledger: Ledger, user: User, command: commands.DealSpread) -> int:
    """Returns the id of the first leg's order, which links both."""
    state, legs = ledger.state, _legs(ledger, command)
    for leg in legs:
        checks.may_act(ledger, user.member, leg.contract, withheld=False)
    limit = _valid_difference(state.rules.orders, command.price)
    quantity = checks.valid_quantity(state.rules.orders, command.quantity)
    first, second = (_levels(leg.facing) for leg in legs)
    planned = reach(steps(first, second), command.side, limit, quantity)
    total = sum(each.quantity for each in planned)
    # Each leg is an order at the worst price that it reaches.
    prices = planned[-1][:2] if planned else [_nominal_price(ledger, leg) for leg in legs]
    link, admitted = state.last_order_id + 1, []
    warnings: list[Problem] = []
    for leg, price in zip(legs, prices):
        try:
            admitted.append(_admit(ledger, user, command, leg, price, total))
        except UnconfirmedError as error:
            warnings += error.warnings
    if warnings:
        raise UnconfirmedError(warnings)
    both = [Asked(terms, price, quantity) for terms, price in zip(admitted, prices)]
    within_member_limits(ledger, user, both)
    for place, (terms, price) in enumerate(zip(admitted, prices)):
        ledger.record(OrderEntered(link + place, replace(terms, spread=link), price, quantity))
    orders = [state.orders[link], state.orders[link + 1]]
    while total:
        resting = [each for leg in legs if (each := leg.facing.best())]
        step = min(total, *(each.shown for each in resting))
        for incoming, best in zip(orders, resting):
            trade(ledger, incoming, best, step)
        total -= step
    for order in orders:
        if order.remaining:
            ledger.record(OrderCancelled(order.id, "unfilled"))
    return link


def _legs(ledger: Ledger, command: commands.DealSpread) -> list[_Leg]:
    contracts = listed_contract(ledger, command.first), listed_contract(ledger, command.second)
    if any(each.segment != "power" for each in contracts):
        raise RefusedError("no_gas_spreads")
    if not ledger.state.rules.orders.spreads:
        raise RefusedError("spreads_off")
    if contracts[0] == contracts[1]:
        raise RefusedError("same_legs", blames="second", contract=contracts[0].name)
    return [
        _Leg(contract, side, ledger.index.books[contract.name].facing(side))
        for contract, side in zip(contracts, (command.side, opposite(command.side)))
    ]


def _valid_difference(rules: OrderRules, price: Decimal) -> int:
    found, most, step = to_cents(price), rules.max_price, rules.price_step
    if found is None or found % cents(step) or abs(found) > cents(most):
        raise RefusedError("bad_price", price=price, low=-most, high=most, step=step)
    return found


def _levels(side: BookSide) -> Iterator[tuple[int, int]]:
    """With the hidden quantity, since every slice at a price is reached before the next price."""
    for price, orders in groupby(side, lambda each: each.price):
        yield price, sum(each.remaining for each in orders)


def _nominal_price(ledger: Ledger, leg: _Leg) -> int:
    """For the record of a deal that finds nothing to trade."""
    state, name = ledger.state, leg.contract.name
    known = leg.facing.best_price() or state.settlement_prices.get(name) or 0
    step, rules = cents(state.rules.orders.price_step), state.rules.orders
    return min(max(known - known % step, cents(rules.min_price)), cents(rules.max_price))


def _admit(
    ledger: Ledger, user: User, command: commands.DealSpread, leg: _Leg, price: int, total: int
) -> Terms:
    asked = {k: v for k, v in asdict(command).items() if k not in ("first", "second")}
    asked.update(contract=leg.contract.name, side=leg.side, type="fill_and_kill")

    def terms(_: int) -> Terms:
        return build_terms(ledger, user, commands.SubmitOrder(**asked), leg.contract, None)

    confirmed = command.confirm or not total
    order = leg.contract, euros(price), command.quantity, False, confirmed
    return admit(ledger, Submission(user, *order, terms, reach=total))[0]
