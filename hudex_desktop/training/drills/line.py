"""What the learner sends, as a drill overhears it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, get_args

from hudex_desktop import client as hudex
from hudex_desktop.training.drills.catalogue import word
from hudex_desktop.training.drills.phrases import Filled
from hudex_engine.api.commands.orders import OrderCommand

_ACTS = (*get_args(OrderCommand), hudex.CancelTrade)


class Act(NamedTuple):
    """Something that the learner sent about an order or a trade, and the exchange's answer."""

    command: hudex.Command
    reply: hudex.Reply

    def in_words(self) -> Filled:
        """Only for one that was accepted."""
        command, order = self.command, self.reply.order
        kind = type(command).__name__
        if isinstance(command, hudex.CancelTrade):
            return word(kind, price=self.reply.fills[0].price)
        if isinstance(command, hudex.DealSpread):
            return word(kind, first=command.first, second=command.second)
        if order is None or isinstance(command, (hudex.CancelOrders, hudex.CancelAllOrders)):
            return word(kind)
        quantity = order.remaining + sum(each.quantity for each in self.reply.fills)
        if isinstance(command, hudex.SubmitOrder):
            quantity = int(command.quantity)
        return word(
            kind,
            side=word(order.side),
            type=word(order.type),
            quantity=quantity,
            contract=order.contract,
            price=order.price,
        )


def overhear(client: hudex.Client, heard: Callable[[Act], None]) -> None:
    """Warnings and refusals show up nowhere but in the replies."""

    def listen(command: hudex.Command, reply: hudex.Reply) -> None:
        if isinstance(command, _ACTS):
            heard(Act(command, reply))

    client.subscribe_replies(listen)
