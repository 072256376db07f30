"""Checks that several drills make."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.attempt import Attempt, MistakeError
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.crowd import CENT
from hudex_desktop.training.drills.line import Act
from hudex_desktop.training.drills.phrases import Fact


def require(condition: object, mistake: str, **facts: Fact) -> None:
    if not condition:
        raise MistakeError(mistake, **facts)


def new_order(act: Act, contract: str, side: hudex.Side, quantity: int) -> hudex.Order:
    """The order that the act entered, if it is the one asked for in all but price and type."""
    order = act.reply.order
    if order is None or not isinstance(act.command, hudex.SubmitOrder):
        raise MistakeError("unasked")
    require(order.contract == contract, "wrong_contract", sent=order.contract, wanted=contract)
    require(order.side == side, "wrong_side", sent=word(order.side), wanted=word(side))
    sent = int(act.command.quantity)
    require(sent == quantity, "wrong_quantity", sent=sent, wanted=quantity)
    require(order.state != "withheld", "withheld")
    return order


def resting_order(
    act: Act, contract: str, side: hudex.Side, quantity: int, price: Decimal
) -> hudex.Order:
    order = new_order(act, contract, side, quantity)
    require(order.price == price, "wrong_price", sent=order.price, wanted=price)
    require(order.state == "firm", "dropped")
    return order


async def dealt(attempt: Attempt, side: hudex.Side, quantity: int) -> Sequence[hudex.Fill]:
    """The trades of the learner's next order, which must trade in full."""
    act = await attempt.accepted()
    order = new_order(act, attempt.contract, side, quantity)
    require(order.filled == quantity, "not_filled", sent=order.filled, wanted=quantity)
    return act.reply.fills


def average_price(fills: Sequence[hudex.Fill]) -> Decimal:
    energy = sum(each.quantity * each.hours for each in fills)
    return (value_of(fills) / energy).quantize(CENT, ROUND_HALF_UP)


def value_of(fills: Sequence[hudex.Fill]) -> Decimal:
    return sum((each.price * each.quantity * each.hours for each in fills), Decimal("0.00"))
