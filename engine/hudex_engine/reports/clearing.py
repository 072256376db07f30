"""A member's clearing statement: the day's payments, its positions, and what covers them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Dict

from hudex_engine.core.clearing.accounts import Statement
from hudex_engine.core.collateral.calls import still_due
from hudex_engine.core.state import MemberState
from hudex_engine.model.instruments import isin_of
from hudex_engine.model.prices import euros, optional_euros
from hudex_engine.reports.day import Day
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import sentence

_HEADINGS = {
    "day": sentence("Day"),
    "member": sentence("Member"),
    "item": sentence("Item"),
    "house": sentence("Clearing house"),
    "account": sentence("Account"),
    "contract": sentence("Contract"),
    "isin": "ISIN",
    "trade": sentence("Trade"),
    "net": sentence("Net (MW)"),
    "hours": sentence("Hours"),
    "previous": sentence("Previous price (EUR/MWh)"),
    "price": sentence("Price (EUR/MWh)"),
    # Totals have a column of their own, so that the amounts can be added up.
    "amount": sentence("Amount (EUR)"),
    "total": sentence("Total (EUR)"),
    "due": sentence("Due (UTC)"),
}

_Item = Dict[str, object]


def statement_of(day: Day, member: MemberState) -> Statement | None:
    return next((each for each in member.account.statements if each.day == day.day), None)


def clearing_statement(day: Day, name: str) -> Iterator[Cells]:
    yield tuple(_HEADINGS.values())
    member = day.state.members[name]
    statement = statement_of(day, member) or Statement(day.day)
    for item in (
        *_payments(day, name, statement),
        *_positions(day, member),
        *_totals(day, member, statement),
    ):
        yield tuple({"day": day.day, "member": name, **item}.get(key) for key in _HEADINGS)


def _payments(day: Day, member: str, statement: Statement) -> Iterator[_Item]:
    """An amount is paid to the member if positive."""
    for line in statement.margin:
        item = _about(day, "variation_margin", line.contract, line.account, line.net, line.price)
        yield {**item, "previous": optional_euros(line.previous), "amount": euros(line.amount)}
    for trade, side, party in day.sides_of(member):
        net = trade.quantity if side == "buy" else -trade.quantity
        charge = "trade_fee" if trade.aggressor else "otc_fee"
        for kind, sign, known in ((charge, -1, day.trades), ("fee_refund", 1, day.cancelled)):
            if trade.number in known:
                item = _about(day, kind, trade.contract, party.account, net, trade.price)
                yield {**item, "trade": trade.number, "amount": euros(sign * party.fee)}
    for kind, amount in (
        ("administration_fee", statement.maker_penalty - statement.administration_fees),
        ("maker_discount", statement.maker_discount),
        ("maker_penalty", -statement.maker_penalty),
    ):
        if amount:
            yield {"item": kind, "amount": euros(amount)}
    for gas in statement.gas:
        item = _about(day, "gas_delivery", gas.contract, "", gas.quantity, gas.price)
        yield {**item, "hours": gas.hours, "amount": euros(gas.amount)}


def _positions(day: Day, member: MemberState) -> Iterator[_Item]:
    for name, account, net, event in day.cascades:
        if name == member.member.name:
            yield _about(day, "cascade", event.contract, account, -net, event.price)
            for child in event.into:
                yield _about(day, "cascade", child.name, account, net, event.price)
    for contract, accounts in member.portfolio.by_contract.items():
        for account, position in accounts.items():
            if position.net:
                price = day.state.settlement_prices.get(contract)
                yield _about(day, "position", contract, account, position.net, price)


def _totals(day: Day, member: MemberState, statement: Statement) -> Iterator[_Item]:
    fees = statement.trade_fees + statement.otc_fees + statement.administration_fees
    paid = sum(each.amount for each in statement.margin) + sum(e.amount for e in statement.gas)
    for kind, total in (
        ("net_payment", paid - fees),
        ("deposit", statement.deposits or None),
        ("initial_margin", statement.initial_margin),
        ("collateral", member.collateral.balance),
    ):
        if total is not None:
            yield {"item": kind, "total": euros(total)}
    if call := member.collateral.call:
        yield {"item": "margin_call", "total": euros(still_due(day.state, member)), "due": call.due}


def _about(day: Day, kind: str, name: str, account: str, net: int, price: int | None) -> _Item:
    contract = day.catalogue.named(name)
    return {
        "item": kind,
        "house": day.state.rules.segment(contract.segment).clearing_house,
        "account": account,
        "contract": name,
        "isin": isin_of(name),
        "net": net,
        "hours": contract.hours,
        "price": optional_euros(price),
    }
