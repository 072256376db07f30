"""Every event of a member's orders, refusals too (Regulation 2017/580)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache, partial

from hudex_engine.core.regulatory.position_lines import entity_of
from hudex_engine.core.regulatory.register import algorithm_of
from hudex_engine.model.instruments import VENUE, isin_of
from hudex_engine.model.orders import Mifid, Terms
from hudex_engine.model.prices import euros
from hudex_engine.reports.day import Day, Refusal, Step
from hudex_engine.reports.identities import Register, transaction_id, warning_about
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import sentence

_HEADINGS = {
    "sequence": sentence("Sequence"),
    "at": sentence("Time (UTC)"),
    "event": sentence("Event"),
    "order_id": sentence("Order"),
    "contract": sentence("Contract"),
    "side": sentence("Side"),
    "price": sentence("Price (EUR/MWh)"),
    "quantity": sentence("Remaining (MW)"),
    "state": sentence("Status"),
    "traded": sentence("Traded (MW)"),
    "trade_price": sentence("Trade price (EUR/MWh)"),
    "trade": sentence("Trade"),
    "role": sentence("Passive or aggressive"),
    "cause": sentence("Cause"),
    "command": sentence("Refused request"),
    "type": sentence("Type"),
    "visible": sentence("Visible (MW)"),
    "validity": sentence("Validity"),
    "expires_at": sentence("Expires (UTC)"),
    "ref": sentence("Reference"),
    "isin": "ISIN",
    "venue": sentence("Venue"),
    "member": sentence("Member"),
    "entity": sentence("Member's LEI"),
    "user": sentence("Trader"),
    "by": sentence("Acting user"),
    "account": sentence("Account"),
    "capacity": sentence("Capacity"),
    "client_id": sentence("Client"),
    "decision_maker": sentence("Decision maker"),
    "execution_maker": sentence("Execution maker"),
    "algo_id": sentence("Algo id"),
    "non_executing_broker": sentence("Non-executing broker"),
    "liquidity_provision": sentence("Liquidity provision"),
    "purpose": sentence("Purpose"),
    "spread": sentence("Spread deal"),
    "priority": sentence("Priority time (UTC)"),
    "initial": sentence("Initial quantity (MW)"),
    "displayed": sentence("Displayed (MW)"),
    "client_identifier": sentence("Client's identifier"),
    "decision_identifier": sentence("Decision maker's identifier"),
    "execution_identifier": sentence("Execution maker's identifier"),
    "transaction": sentence("Transaction id"),
    "warning": sentence("Warning"),
}
_SIDES = {"buy": "BUYI", "sell": "SELL"}
_VALIDITIES = {"day": "DAVY", "gtc": "GTCV", "gtd": "GTSV", "session": "GTTV"}


def order_records(day: Day, member: str) -> Iterator[Cells]:
    yield tuple(_HEADINGS.values())
    common = {"venue": VENUE, "member": member, "entity": entity_of(day.state.members[member])}
    identifiers = lru_cache(maxsize=None)(partial(_identifiers, Register.of(day, member)))
    sequence = 0
    for each in day.steps:
        if (each.member if isinstance(each, Refusal) else each.terms.member) != member:
            continue
        sequence += 1
        cells = _refused(day, each) if isinstance(each, Refusal) else _accepted(each)
        if terms := each.terms:
            cells.update(identifiers(terms.mifid))
        is_immediate = cells.get("type") == "fill_and_kill" or cells.get("command") == "DealSpread"
        cells["validity"] = "IOCV" if is_immediate else _VALIDITIES.get(str(cells.get("validity")))
        cells.update(common, sequence=sequence, at=each.at)
        yield tuple(map(cells.get, _HEADINGS))


def _accepted(step: Step) -> dict[str, object]:
    cells = _terms(step.terms)
    cells.update(event=step.code, order_id=step.order_id, by=step.by, cause=step.cause)
    cells.update(price=euros(step.price), quantity=step.remaining, state=step.state)
    left = step.remaining if step.remaining or step.trade else step.had
    is_on_show = step.state == "firm" and step.terms.type != "fill_and_kill"
    cells.update(priority=step.priority, initial=step.filled + left)
    cells.update(displayed=step.showing if is_on_show else 0)
    if trade := step.trade:
        cells.update(transaction=transaction_id(trade))
        cells.update(trade=trade.number, traded=trade.quantity, trade_price=euros(trade.price))
        cells.update(role="AGRE" if trade.aggressor == step.terms.side else "PASV")
    return cells


def _refused(day: Day, refusal: Refusal) -> dict[str, object]:
    """What the trader asked for, over the order's terms or else the trader's defaults."""
    event, asked = refusal.event, refusal.event.fields
    user = day.state.users[event.user].user
    cells: dict[str, object] = _terms(refusal.terms) if refusal.terms else {"user": user.name}
    if event.command == "DealSpread":
        cells["contract"] = f"{asked.get('first', '')} / {asked.get('second', '')}"
    is_new = event.command in ("SubmitOrder", "DealSpread")
    if is_new:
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
    if is_new:
        cells["liquidity_provision"] = "liquidity_provision" in asked
    cells.update(event="REMO", cause=event.code, command=event.command, by=event.user)
    return cells


def _identifiers(register: Register, mifid: Mifid) -> dict[str, object]:
    algorithm, found = algorithm_of(mifid), {}
    if mifid.client_id:
        found["client_identifier"] = register.client(mifid.client_id)
    if not algorithm:
        found["decision_identifier"] = register.maker(mifid.decision_maker)
        found["execution_identifier"] = register.maker(mifid.execution_maker)
    return {
        "decision_identifier": algorithm,
        "execution_identifier": algorithm,
        **{key: each.entry.identifier for key, each in found.items()},
        "warning": warning_about(each.warning for each in found.values()),
    }


def _terms(terms: Terms) -> dict[str, object]:
    mifid = terms.mifid
    cells = {name: getattr(mifid, name) for name in mifid.__struct_fields__}
    for name in ("contract", "type", "visible", "validity", "expires_at", "ref", "user", "account"):
        cells[name] = getattr(terms, name)
    capacity = "AOTC" if mifid.client_id else "DEAL"
    cells.update(side=_SIDES[terms.side], isin=isin_of(terms.contract), capacity=capacity)
    cells["spread"] = terms.spread or None
    return cells
