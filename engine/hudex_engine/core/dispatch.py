"""Which function carries out each command, and who may send it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from hudex_engine.api.commands import Command
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.members import User
from hudex_engine.model.vocabulary import Role

_F = TypeVar("_F", bound="Callable[[Ledger, User, Any], int | None]")


class Handler(NamedTuple):
    roles: tuple[Role, ...]
    # It checks first and records after, and returns the id of the order concerned, if any.
    carry_out: Callable[[Ledger, User, Any], int | None]


HANDLERS: dict[type, Handler] = {}


def handles(command: type[Command], *roles: Role) -> Callable[[_F], _F]:
    def register(carry_out: _F) -> _F:
        HANDLERS[command] = Handler(roles, carry_out)
        return carry_out

    return register
