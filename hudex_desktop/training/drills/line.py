"""What the learner sends, as a drill overhears it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, get_args

from hudex_desktop import client as hudex
from hudex_engine.api.commands.orders import OrderCommand

_ACTS = (*get_args(OrderCommand), hudex.CancelTrade)


class Act(NamedTuple):
    """Something that the learner sent about an order or a trade, and the exchange's answer."""

    command: hudex.Command
    reply: hudex.Reply


def overhear(client: hudex.Client, heard: Callable[[Act], None]) -> None:
    """Warnings and refusals show up nowhere but in the replies."""

    def listen(command: hudex.Command, reply: hudex.Reply) -> None:
        if isinstance(command, _ACTS):
            heard(Act(command, reply))

    client.subscribe_replies(listen)
