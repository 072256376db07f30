"""Every event of a member's orders, refusals too (Regulation 2017/580)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal

from hudex_engine.core.regulatory.position_lines import entity_of
from hudex_engine.model.orders import Terms
from hudex_engine.model.prices import euros
from hudex_engine.reports.day import Day, Refusal, Step
from hudex_engine.reports.instruments import VENUE, isin_of
from hudex_engine.reports.sheets import Cells

_HEADINGS = {
    "sequence": "Sequence",
    "at": "Time (UTC)",
    "event": "Event",
    "order_id": "Order",
    "contract": "Contract",
    "side": "Side",
    "price": "Price (EUR/MWh)",
    "quantity": "Remaining (MW)",
    "state": "Status",
    "traded": "Traded (MW)",
    "trade_price": "Trade price (EUR/MWh)",
    "trade": "Trade",
    "role": "Passive or aggressive",
    "cause": "Cause",
    "command": "Refused request",
    "type": "Type",
    "visible": "Visible (MW)",
    "validity": "Validity",
    "expires_at": "Expires (UTC)",
    "ref": "Reference",
    "isin": "ISIN",
    "venue": "Venue",
    "member": "Member",
    "entity": "Member's LEI",
    "user": "Trader",
    "by": "Acting user",
    "account": "Account",
    "capacity": "Capacity",
    "client_id": "Client",
    "decision_maker": "Decision maker",
    "execution_maker": "Execution maker",
    "algo_id": "Algo id",
    "non_executing_broker": "Non-executing broker",
    "liquidity_provision": "Liquidity provision",
    "purpose": "Purpose",
}
_SIDES = {"buy": "BUYI", "sell": "SELL"}


def order_records(day: Day, member: str) -> Iterator[Cells]:
    yield tuple(_HEADINGS.values())
    common = {"venue": VENUE, "member": member, "entity": entity_of(day.state.members[member])}
    sequence = 0
    for each in day.steps:
        if (each.member if isinstance(each, Refusal) else each.terms.member) != member:
            continue
        sequence += 1
        cells = _refused(day, each) if isinstance(each, Refusal) else _accepted(each)
        cells.update(common, sequence=sequence, at=each.at)
        yield tuple(map(cells.get, _HEADINGS))


def _accepted(step: Step) -> dict[str, object]:
    cells = _terms(step.terms)
    cells.update(event=step.code, order_id=step.order_id, by=step.by, cause=step.cause)
    cells.update(price=euros(step.price), quantity=step.remaining, state=step.state)
    if trade := step.trade:
        cells.update(trade=trade.number, traded=trade.quantity, trade_price=euros(trade.price))
        cells.update(role="AGRE" if trade.aggressor == step.terms.side else "PASV")
    return cells


def _refused(day: Day, refusal: Refusal) -> dict[str, object]:
    """What the trader asked for, over the order's terms or else the trader's defaults."""
    event, asked = refusal.event, refusal.event.fields
    user = day.state.users[event.user].user
    cells: dict[str, object] = _terms(refusal.terms) if refusal.terms else {"user": user.name}
    if event.command == "SubmitOrder":
        member, algo = day.state.members[refusal.member].member, asked.get("algo_id")
        cells.update(
            isin=isin_of(asked.get("contract", "")),
            account=member.default_account,
            capacity="AOTC" if "client_id" in asked else "DEAL",
            decision_maker=algo or user.decision_maker or user.code,
            execution_maker=algo or user.code,
            non_executing_broker=member.non_executing_broker,
            purpose=user.purpose,
        )
    for name, text in asked.items():
        is_figure = name in ("price", "quantity", "visible", "order_id")
        is_number = is_figure and re.fullmatch(r"-?[0-9]{1,20}(\.[0-9]{1,20})?", text)
        cells[name] = Decimal(text) if is_number else _SIDES[text] if name == "side" else text
    if event.command == "SubmitOrder":
        cells["liquidity_provision"] = "liquidity_provision" in asked
    cells.update(event="REMO", cause=event.code, command=event.command, by=event.user)
    return cells


def _terms(terms: Terms) -> dict[str, object]:
    mifid = terms.mifid
    cells = {name: getattr(mifid, name) for name in mifid.__struct_fields__}
    for name in ("contract", "type", "visible", "validity", "expires_at", "ref", "user", "account"):
        cells[name] = getattr(terms, name)
    capacity = "AOTC" if mifid.client_id else "DEAL"
    cells.update(side=_SIDES[terms.side], isin=isin_of(terms.contract), capacity=capacity)
    return cells
