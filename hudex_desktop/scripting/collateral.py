"""Script operations on margin, collateral, default and the end of delivery."""

from __future__ import annotations

from datetime import datetime
from decimal import Decimal
from typing import Any

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.operations import USER, amount, operation, plain
from hudex_desktop.scripting.session import Answer, RejectedError, ScriptSession, accepted

_MEMBER: dict[str, kinds.Kind] = {"member": kinds.text}


def _figure(value: Any) -> Decimal | None:
    return None if value is None else kinds.price(value)


def _parameters(value: Any) -> dict[str, Decimal | None]:
    if not isinstance(value, dict):
        raise ValueError('an object such as {"BL Aug-21": "9.30"}')
    return {kinds.text(name): _figure(each) for name, each in value.items()}


def _credits(value: Any) -> tuple[tuple[str, str, Decimal | None], ...]:
    if not isinstance(value, list) or any(not isinstance(e, list) or len(e) != 3 for e in value):
        raise ValueError('a list such as [["BL Aug-21", "BL Dec-21", "0.66"]]')
    return tuple(
        (kinds.text(one), kinds.text(other), _figure(share)) for one, other, share in value
    )


plain("set_margin", hudex.SetMargin, {}, parameters=_parameters, credits=_credits)
plain("deposit", hudex.Deposit, {**_MEMBER, "amount": kinds.price})
plain(
    "arrange_clearing",
    hudex.ArrangeClearing,
    _MEMBER,
    clearing_member=kinds.text,
    excluded=kinds.flag,
)
plain("close_out", hudex.CloseOut, _MEMBER)
plain("nominating", hudex.SetNominating, {**USER, "automatic": kinds.flag})


@operation("margin", USER)
async def _margin(session: ScriptSession, client: Client) -> Answer:
    if client.market.identity.role != "trader":
        raise RejectedError("rejected", ["not_permitted"], "Only a trader has a margin.")
    balance = client.market.balance()
    return {
        name: amount(getattr(balance, name)) for name in ("initial_margin", "collateral", "call")
    }


@operation("nominate", {**USER, "day": kinds.instant, "quantity": kinds.whole})
async def _nominate(session: ScriptSession, client: Client, day: datetime, quantity: int) -> None:
    await accepted(client, hudex.Nominate(gas_day=day.date(), quantity=quantity))


@operation("failed_auction", {"day": kinds.instant})
async def _failed_auction(session: ScriptSession, client: Client, day: datetime) -> None:
    await accepted(client, hudex.DeclareFailedAuction(day=day.date()))
