"""The learner's connection, which the drill can overhear and cut."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, get_args

from hudex_desktop import client as hudex
from hudex_desktop.client._client import Link
from hudex_engine.api.commands.orders import OrderCommand

_ACTS = (*get_args(OrderCommand), hudex.CancelTrade)


class Act(NamedTuple):
    """Something that the learner sent about an order or a trade, and the exchange's answer."""

    command: hudex.Command
    reply: hudex.Reply


class Line:
    """Stands between a client and its transport. Warnings and refusals show up nowhere else."""

    def __init__(self, client: hudex.Client, heard: Callable[[Act], None]) -> None:
        self._client, self._heard = client, heard
        self._transport, client._transport = client._transport, self

    async def open(self, link: Link) -> None:
        await self._transport.open(link)

    async def send(self, command: hudex.Command) -> hudex.Reply:
        reply = await self._transport.send(command)
        if isinstance(command, _ACTS):
            self._heard(Act(command, reply))
        return reply

    async def close(self) -> None:
        await self._transport.close()

    async def cut(self) -> None:
        self._client._lose("The connection to the exchange has dropped.")
        await self.close()
