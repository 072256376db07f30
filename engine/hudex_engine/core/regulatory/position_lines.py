"""Positions by holder and purpose, as reports and limits count them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

from msgspec.structs import replace

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory.records import Holding
from hudex_engine.core.state import MemberState
from hudex_engine.model.contracts import Catalogue, Contract
from hudex_engine.model.identifiers import made_up_lei
from hudex_engine.model.periods import add_months
from hudex_engine.model.reporting import (
    Maturity,
    PositionHolder,
    PositionLine,
    ReportingDetails,
    Venue,
)
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import Purpose

_MADE_UP_EMAIL = "reports@member.example"


def entity_of(member: MemberState) -> str:
    return member.reporting.details.lei or made_up_lei(member.member.name)


def details_of(member: MemberState) -> ReportingDetails:
    given = member.reporting.details
    return replace(given, lei=entity_of(member), email=given.email or _MADE_UP_EMAIL)


def in_mwh(quantity: Decimal, contract: Contract) -> Decimal:
    return Decimal(f"{round(quantity * contract.hours, 2).normalize():f}")


def in_mw(energy: Decimal, contract: Contract) -> Decimal:
    """With so many decimals that `in_mwh` gives the same energy back."""
    return round(energy / contract.hours, 6)


def held_as(catalogue: Catalogue, contract: Contract, at: datetime) -> Iterator[Contract]:
    """What a position in the contract has become by then: itself, its cascade, or nothing."""
    if contract.cascades and contract.expires_at <= at:
        for child in catalogue.cascade(contract):
            yield from held_as(catalogue, child, at)
    elif contract.expires_at > at or contract.last_day >= local_day(at):
        yield contract


def maturity(catalogue: Catalogue, contract: Contract, day: date) -> Maturity:
    """The spot month is the next to expire. Earlier months and shorter contracts go with it."""
    if contract.cascades:
        return "OTHR"
    if contract.period != "month":
        return "SPOT"
    before = catalogue.starting(contract.product, add_months(contract.first_day, -1))
    return "SPOT" if before.last_trading_day < day else "OTHR"


def lines_of(
    catalogue: Catalogue,
    holder: str,
    holdings: Iterable[Holding],
    at: datetime,
    purpose: Purpose | None,
) -> Iterator[PositionLine]:
    for each in holdings:
        # By name, since its last close moves with the trading hours.
        for contract in held_as(catalogue, catalogue.named(each.contract.name), at):
            speculative, hedging = each.split(purpose)
            for quantity, hedges in ((speculative, False), (hedging, True)):
                if quantity:
                    yield PositionLine(holder, contract.name, Decimal(quantity), hedges)


def open_lines(ledger: Ledger, member: MemberState) -> tuple[PositionLine, ...]:
    catalogue, entity = ledger.catalogue, entity_of(member)
    now, purpose = ledger.state.now, member.reporting.details.purpose
    return netted(
        catalogue,
        (
            line
            for client, held in member.reporting.holdings.items()
            for line in lines_of(catalogue, client or entity, held.values(), now, purpose)
        ),
    )


def key_of(line: PositionLine) -> tuple[str, str, bool, Venue]:
    return line.holder, line.contract, line.risk_reducing, line.venue


def netted(catalogue: Catalogue, lines: Iterable[PositionLine]) -> tuple[PositionLine, ...]:
    """One line for each key, none of them zero, in the report's order."""
    totals: dict[tuple[str, str, bool, Venue], Decimal] = {}
    for line in lines:
        totals[key_of(line)] = totals.get(key_of(line), 0) + line.quantity

    def order(line: PositionLine) -> tuple[object, ...]:
        contract = catalogue.named(line.contract)
        delivery = contract.first_day, contract.last_day
        return line.holder, line.venue, contract.profile, delivery, line.risk_reducing

    found = (
        PositionLine(holder, name, Decimal(f"{total.normalize():f}"), hedges, venue)
        for (holder, name, hedges, venue), total in totals.items()
        if total
    )
    return tuple(sorted(found, key=order))


def holders_of(
    member: MemberState, lines: Iterable[PositionLine], given: Iterable[PositionHolder] = ()
) -> tuple[PositionHolder, ...]:
    """As given, or else as remembered. What is left empty gets its default."""
    known = {**member.reporting.known_holders, **{each.id: each for each in given}}
    holders = []
    for name in dict.fromkeys(line.holder for line in lines):
        each = known.get(name) or PositionHolder(name)
        email = each.email or details_of(member).email
        parent = each.parent or name, each.parent_email or email
        holders.append(PositionHolder(name, email, *parent, each.independent_fund))
    return tuple(holders)
