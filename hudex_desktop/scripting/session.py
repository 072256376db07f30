"""The exchange that a script drives, with its users' logins and its orders' refs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, Dict, Protocol

from hudex_desktop.client import Client, Command, Fill, LocalExchange, Order, Ping, Reply, Update
from hudex_desktop.scripting.fields import ScriptError
from hudex_engine.imports.rosters import load_roster

Answer = Dict[str, Any]


class RejectedError(Exception):
    """Ends an operation early with a reply that is not ok."""

    def __init__(self, status: str, codes: list[str], message: str) -> None:
        self.answer = {"status": status, "codes": codes, "message": message}


class _Exchange(Protocol):
    async def connect(self, user: str) -> Client: ...

    async def close(self) -> None: ...


class ScriptSession:
    def __init__(self, exchange: _Exchange, operator: Client, folder: Path) -> None:
        self.exchange = exchange
        self.operator = operator
        self.folder = folder
        self.roster = load_roster(simulated=False)
        # Traders whose registration the script has applied for.
        self.newcomers: list[str] = []
        self._clients: dict[str, Client] = {}
        self._ids: dict[str, int] = {}
        self._refs: dict[int, str] = {}
        # A client forgets old orders, but a script may ask about any.
        self._orders: dict[int, Order] = {}
        self._sides: dict[tuple[int, str], int] = {}
        operator.subscribe(self._remember)

    async def client(self, user: str | None) -> Client:
        """It has seen all that the script has done so far, and so has the operator's."""
        await self._catch_up(self.operator)
        if user is None:
            return self.operator
        if user not in self._clients or not self._clients[user].connected:
            self._clients[user] = await self.exchange.connect(self.known_user(user))
        await self._catch_up(self._clients[user])
        return self._clients[user]

    async def close(self) -> None:
        for client in (*self._clients.values(), self.operator):
            await client.close()
        await self.exchange.close()

    def known_user(self, user: str) -> str:
        names = [each.name for each in self.roster.users if each.role == "trader"]
        return _known("user", user, list(dict.fromkeys([*names, *self.newcomers])))

    def known_member(self, member: str) -> str:
        return _known("member", member, [each.name for each in self.roster.members])

    async def disconnect(self, user: str) -> None:
        await (await self.client(user)).close()
        del self._clients[user]

    def require_free(self, ref: str) -> None:
        if ref in self._ids:
            raise ScriptError(f'the ref "{ref}" is already used by another order')

    def name_order(self, ref: str, order_id: int) -> None:
        self._ids[ref], self._refs[order_id] = order_id, ref

    def order_id(self, ref: str) -> int:
        """0, which is no order's id, for a ref that was never entered."""
        return self._ids.get(ref, 0)

    def order(self, ref: str) -> Order | None:
        return self._orders.get(self.order_id(ref))

    async def trades(self, reply: Reply) -> Answer:
        """A spread's trades also name their contracts."""
        await self._catch_up(self.operator)
        trades = [
            {
                "number": fill.trade,
                "price": f"{fill.price:.2f}",
                "quantity": fill.quantity,
                "buy": self._refs[self._sides[fill.trade, "buy"]],
                "sell": self._refs[self._sides[fill.trade, "sell"]],
                **({"contract": fill.contract} if fill.spread else {}),
            }
            for fill in reply.fills
        ]
        return {"trades": trades}

    async def _catch_up(self, client: Client) -> None:
        """In this process, every client has its updates before anyone has the reply."""
        if not isinstance(self.exchange, LocalExchange):
            await client.send(Ping())

    def _remember(self, updates: Sequence[Update]) -> None:
        for update in updates:
            if type(update) is Order:
                self._orders[update.id] = update
            elif type(update) is Fill:
                self._sides[update.trade, update.side] = update.spread or update.order_id


async def accepted(client: Client, command: Command) -> Reply:
    reply = await client.send(command)
    if not reply.ok:
        raise RejectedError(reply.status, reply.codes, reply.message)
    return reply


def _known(what: str, name: str, names: list[str]) -> str:
    if name not in names:
        raise ScriptError(f'unknown {what} "{name}"; the {what}s are {", ".join(names)}')
    return name
