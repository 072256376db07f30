"""Checks that several drills make, and the one with which every drill ends."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt, MistakeError
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.line import Act
from hudex_desktop.training.drills.phrases import Fact, Filled


class Outcome(NamedTuple):
    """All that the member is to have at the end: net MW by contract, and firm orders."""

    # None where the script has checked them in its own way.
    positions: Mapping[str, int] | None = {}
    orders: Sequence[hudex.Order] = ()


def require(condition: object, mistake: str = "", /, **facts: Fact) -> None:
    if not condition:
        raise MistakeError(mistake, **facts)


def require_outcome(attempt: Attempt, outcome: Outcome) -> None:
    if outcome.positions is not None:
        require_positions(attempt, outcome.positions)
    require_orders(working(attempt), outcome.orders)


def require_positions(attempt: Attempt, wanted: Mapping[str, int]) -> None:
    nets = held(attempt)
    # A contract that should not be there at all is the likelier cause, so it comes first.
    for name in [*sorted(set(nets) - set(wanted)), *wanted]:
        sent, net = position(nets[name]), position(wanted.get(name, 0))
        require(sent == net, "wrong_position", name=name, sent=sent, wanted=net)


def require_orders(firm: Sequence[hudex.Order], wanted: Sequence[hudex.Order] = ()) -> None:
    there, asked = [_terms(each) for each in firm], [_terms(each) for each in wanted]
    for terms in asked:
        require(terms in there, "order_missing", wanted=terms)
        there.remove(terms)
    if there:
        raise MistakeError("order_left", sent=there[0])


def require_delivery(attempt: Attempt, needed: Iterable[tuple[hudex.Contract, int]]) -> None:
    """The positions must deliver what these do on every day, whatever their contracts."""
    wanted, nets = _by_day(needed), _by_day((each, each.net) for each in attempt.market.positions)
    for key in sorted({*wanted, *nets}):
        require(
            nets[key] == wanted[key],
            "over_hedged" if nets[key] > wanted[key] else "under_hedged",
            day=key[0],
            profile=word(key[1]),
            sent=nets[key],
            wanted=wanted[key],
        )


def held(attempt: Attempt) -> Counter[str]:
    nets: Counter[str] = Counter()
    for each in attempt.market.positions:
        nets[each.contract] += each.net
    return nets


def working(attempt: Attempt) -> list[hudex.Order]:
    return [each for each in attempt.market.orders.values() if each.state == "firm"]


def position(net: int) -> Filled:
    return word("long" if net > 0 else "short" if net else "flat", quantity=abs(net))


def new_order(act: Act, contract: str, side: hudex.Side, quantity: int) -> hudex.Order:
    """The order that the act entered, if it is the one asked for in all but price and type."""
    order = act.reply.order
    if order is None or not isinstance(act.command, hudex.SubmitOrder):
        raise MistakeError
    require(order.contract == contract, "wrong_contract")
    require(order.side == side, "wrong_side")
    require(act.command.quantity == quantity, "wrong_quantity", wanted=quantity)
    require(order.state != "withheld", "withheld")
    return order


def resting_order(
    act: Act, contract: str, side: hudex.Side, quantity: int, price: Decimal
) -> hudex.Order:
    order = new_order(act, contract, side, quantity)
    require(order.price == price, "wrong_price")
    require(order.state == "firm", "dropped")
    return order


async def dealt(attempt: Attempt, side: hudex.Side, quantity: int) -> hudex.Order:
    """The next order that trades. One whose price has gone leaves nothing, and fails nobody."""
    while True:
        order = new_order(await attempt.accepted(), attempt.contract, side, quantity)
        require(not order.live, "not_filled", sent=order.filled, wanted=quantity)
        if order.filled:
            return order


def _terms(order: hudex.Order) -> Filled:
    return word(
        "order",
        side=word(order.side),
        quantity=order.remaining,
        contract=order.contract,
        price=order.price,
    )


def _by_day(
    parts: Iterable[tuple[hudex.Contract | hudex.Position, int]],
) -> Counter[tuple[date, str]]:
    megawatts: Counter[tuple[date, str]] = Counter()
    for period, quantity in parts:
        for ahead in range((period.last_day - period.first_day).days + 1):
            megawatts[period.first_day + timedelta(ahead), period.profile] += quantity
    return megawatts
