"""Script operations on cancellation, settlement, clearing, delivery and price files."""

from __future__ import annotations

import json
from datetime import datetime
from decimal import Decimal
from typing import Any

import msgspec

from hudex_desktop import client as hudex
from hudex_desktop.client import Client
from hudex_desktop.scripting import fields as kinds
from hudex_desktop.scripting.fields import Kind
from hudex_desktop.scripting.operations import CONTRACT, USER, amount, described, operation, plain
from hudex_desktop.scripting.session import Answer, RejectedError, ScriptSession, accepted

_TRADE: dict[str, Kind] = {"trade": kinds.whole}
_SEGMENT: dict[str, Kind] = {"segment": kinds.segment}
_DEAL: dict[str, Kind] = {**CONTRACT, "price": kinds.price, "quantity": kinds.number}


plain("allow_late", hudex.AllowLateRequest, _TRADE)
plain("malfunction", hudex.DeclareMalfunction, {"start": kinds.instant, "end": kinds.instant})
plain("refuse_clearing", hudex.RefuseClearing, _TRADE)
plain("indication", hudex.AddIndication, {**CONTRACT, "source": kinds.source, "price": kinds.price})
plain("venue", hudex.AddVenueData, {**_DEAL, "kind": kinds.venue_kind})
plain("approval", hudex.SetSettlementApproval, {"manual": kinds.flag})
plain("approve", hudex.ApproveSettlement, _SEGMENT, prices=kinds.prices)
plain("rerun", hudex.RerunSettlement, _SEGMENT)
plain("request_delivery", hudex.RequestDelivery, {**USER, **CONTRACT, "quantity": kinds.whole})
plain("confirm_delivery", hudex.ConfirmDelivery, {**USER, **CONTRACT})


@operation("cancel_trade", {**USER, **_TRADE})
async def _cancel_trade(session: ScriptSession, client: Client, trade: int) -> Answer:
    (fill,) = (await accepted(client, hudex.CancelTrade(trade=trade))).fills
    return {"outcome": "cancelled" if fill.cancelled else "awaiting_consent"}


@operation("consent", {**USER, **_TRADE, "agree": kinds.flag})
async def _consent(session: ScriptSession, client: Client, **fields: Any) -> Answer:
    (fill,) = (await accepted(client, hudex.AnswerCancellation(**fields))).fills
    return {"outcome": "cancelled" if fill.cancelled else "stands"}


@operation("trade", {**USER, **_TRADE})
async def _trade(session: ScriptSession, client: Client, trade: int) -> Answer:
    for fill in client.market.fills:
        if fill.trade == trade:
            return {"clearing": fill.status, "fee": amount(fill.fee)}
    raise RejectedError("rejected", ["unknown_trade"], f"Your member has no trade {trade}.")


@operation(
    "register_otc",
    {"buyer": kinds.text, "seller": kinds.text, **_DEAL},
    buyer_account=kinds.text,
    seller_account=kinds.text,
)
async def _register_otc(session: ScriptSession, client: Client, **fields: Any) -> Answer:
    for party in ("buyer", "seller"):
        session.known_member(fields[party])
    return {"trade": (await accepted(client, hudex.RegisterOtcTrade(**fields))).fills[0].trade}


@operation("import", {"file": kinds.text})
async def _import(session: ScriptSession, client: Client, file: str) -> Answer:
    try:
        found = hudex.read_price_file(session.folder / file)
    except hudex.BadFileError as error:
        raise RejectedError("rejected", ["bad_file"], str(error)) from None
    await accepted(client, found.command)
    return {"kind": found.kind, "count": len(found.settlement or found.power or found.gas)}


@operation("settlement", CONTRACT)
async def _settlement(session: ScriptSession, client: Client, contract: str) -> Answer:
    return {"price": amount((await described(client, contract)).settlement)}


@operation("open_interest", CONTRACT)
async def _open_interest(session: ScriptSession, client: Client, contract: str) -> Answer:
    return {"open_interest": (await described(client, contract)).open_interest}


@operation("explain", CONTRACT)
async def _explain(session: ScriptSession, client: Client, contract: str) -> Answer:
    reply = await accepted(client, hudex.ExplainSettlement(contract=contract))
    shown = json.loads(msgspec.json.encode(reply.explanations))
    return {"explanation": shown[0] if shown else None}


async def _clearing(client: Client) -> hudex.Clearing:
    found = (await accepted(client, hudex.DescribeClearing())).clearing
    assert found is not None
    return found


@operation("statement", USER, day=kinds.instant)
async def _statement(session: ScriptSession, client: Client, day: datetime | None = None) -> Answer:
    wanted = (day or client.market.clock.now.astimezone(hudex.BUDAPEST)).date()
    statements = [each for each in (await _clearing(client)).statements if each.day == wanted]
    totals = ("margin", "trade_fees", "otc_fees", "administration_fees", "total", "payment")
    return {
        "lines": [
            [line.contract, line.net, amount(line.amount)]
            for each in statements
            for line in each.lines
        ],
        "gas": [
            [line.contract, line.quantity, amount(line.amount)]
            for each in statements
            for line in each.gas
        ],
        **{
            name: amount(getattr(statements[0], name) if statements else Decimal(0))
            for name in totals
        },
    }


@operation("deliveries", USER)
async def _deliveries(session: ScriptSession, client: Client) -> Answer:
    found = await _clearing(client)
    return {
        "power": [
            [each.contract, each.quantity, each.state] for each in found.deliveries if each.state
        ],
        "gas": [[each.gas_day.isoformat(), each.quantity] for each in found.nominations],
    }
