"""The register of a script's operations. Their names and fields are public: see docs/scripts.md."""

from __future__ import annotations

from collections.abc import Awaitable
from decimal import Decimal
from typing import Any, Callable, NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.fields import Kind
from hudex_desktop.scripting.session import Answer, ScriptSession, accepted

_Perform = Callable[..., "Awaitable[Answer | None]"]


class Operation(NamedTuple):
    """`perform` gets the session, the client of the request's user, and the other fields."""

    perform: _Perform
    required: dict[str, Kind]
    optional: dict[str, Kind]


OPERATIONS: dict[str, Operation] = {}

USER: dict[str, Kind] = {"user": kinds.text}
CONTRACT: dict[str, Kind] = {"contract": kinds.text}


def operation(
    name: str, required: dict[str, Kind], /, **optional: Kind
) -> Callable[[_Perform], _Perform]:
    def register(perform: _Perform) -> _Perform:
        OPERATIONS[name] = Operation(perform, required, {**USER, **optional})
        return perform

    return register


async def described(client: Client, contract: str) -> hudex.Contract:
    reply = await accepted(client, hudex.DescribeContract(contract=contract))
    assert reply.contract is not None
    return reply.contract


def amount(value: Decimal | None) -> str | None:
    return None if value is None else f"{value:.2f}"


def plain(
    name: str, command: Callable[..., hudex.Command], required: dict[str, Kind], **optional: Kind
) -> None:
    """An operation whose fields are its command's, and whose reply adds nothing."""

    @operation(name, required, **optional)
    async def perform(session: ScriptSession, client: Client, /, **fields: Any) -> None:
        for name in ("member", "clearing_member"):
            if name in fields:
                session.known_member(fields[name])
        await accepted(client, command(**fields))
