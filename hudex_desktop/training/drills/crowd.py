"""Commands that set a scene, for drills, class scenarios and the demo."""

from __future__ import annotations

import asyncio
from datetime import timedelta
from decimal import Decimal
from itertools import cycle, islice
from typing import Any

from hudex_desktop import client as hudex
from hudex_engine.api.problems import in_words
from hudex_engine.model.rulebook import Rulebook

CENT = Decimal("0.01")


async def carry_out(client: hudex.Client, command: hudex.Command) -> hudex.Reply:
    """For a command that sets the scene, which must not be refused."""
    reply = await client.send(command)
    if not reply.ok:
        raise hudex.HudexError(in_words(reply.problems))
    return reply


async def place(
    client: hudex.Client,
    contract: str,
    side: hudex.Side,
    quantity: int,
    price: Decimal,
    **terms: Any,
) -> hudex.Order:
    command = hudex.SubmitOrder(
        contract=contract, side=side, quantity=quantity, price=price, confirm=True, **terms
    )
    order = (await carry_out(client, command)).order
    assert order is not None
    return order


async def let_pass(operator: hudex.Client, **duration: float) -> None:
    await carry_out(operator, hudex.MoveClock(to=operator.market.clock.now + timedelta(**duration)))


async def churn(
    trader: hudex.Client, operator: hudex.Client, order: hudex.Order, changes: int
) -> None:
    """Moves an order to and fro, as a restless algorithm would, within the throttle."""
    prices = cycle((order.price - trader.market.status.price_step, order.price))
    while changes > 0:
        burst = min(changes, trader.market.throttle.limit // 2 or 1)
        await let_pass(operator, seconds=1)
        moves = (
            hudex.ModifyOrder(order_id=order.id, price=price, confirm=True)
            for price in islice(prices, burst)
        )
        await asyncio.gather(*(carry_out(trader, each) for each in moves))
        changes -= burst


def changes_to_reach(actions: int, otr: hudex.Otr, rules: Rulebook) -> int:
    """How many updates bring today's counted actions up to this number, and not past it."""
    return (actions - otr.weighted_actions) // rules.otr.update_weight
