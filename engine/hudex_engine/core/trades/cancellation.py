"""Cancelling a trade (Market Rules III.9), and the clearing house's part in trades."""

from __future__ import annotations

from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.clearing.clearing_house import wind_up
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory.position_reports import take_out
from hudex_engine.core.settlement.closing import reference_prices, run_settlement
from hudex_engine.core.settlement.relatives import Derived, benchmark
from hudex_engine.core.state import State
from hudex_engine.core.trades.events import (
    CancellationDeclined,
    TradeCancelled,
)
from hudex_engine.model.members import User
from hudex_engine.model.orders import Trade
from hudex_engine.model.prices import euros, fee
from hudex_engine.model.times import local_day, stamp
from hudex_engine.model.vocabulary import CancellationGround
from hudex_engine.wording import sentence, term


class Prospect(NamedTuple):
    """What a request would lead to, if it is allowed."""

    ground: CancellationGround
    # None once the operator has allowed a late request.
    deadline: datetime | None
    fee: int
    reference: Derived | None
    threshold: Decimal | None


def own_trade(state: State, user: User, number: int) -> Trade:
    trade = state.trades.get(number)
    if trade is None or not (user.role == "operator" or trade.has_party(user.member)):
        raise RefusedError("unknown_trade", trade=number)
    return trade


def prospect(ledger: Ledger, trade: Trade) -> Prospect:
    state, rules = ledger.state, ledger.state.rules.cancellation
    reference, threshold = _reference(ledger, trade)
    declared = [
        each.cancel_by
        for each in state.malfunctions
        if each.start <= trade.at <= each.end and state.now <= each.cancel_by and trade.aggressor
    ]
    if declared:
        return Prospect("malfunction", max(declared), 0, reference, threshold)
    obvious = (
        reference is not None
        and threshold is not None
        and abs(trade.price - reference.cents) * 100 >= abs(reference.cents) * Fraction(threshold)
    )
    deadline = None if trade.late_allowed else trade.at + timedelta(minutes=rules.request_minutes)
    ground: CancellationGround = "obvious_error" if obvious else "consent"
    return Prospect(ground, deadline, fee(rules.administration_fee, 1), reference, threshold)


def check_request(ledger: Ledger, trade: Trade, found: Prospect) -> None:
    if trade.cancelled:
        raise RefusedError("already_cancelled", trade=trade.number)
    if trade.asked_by and found.ground != "malfunction":
        raise RefusedError("already_asked", trade=trade.number)
    check_not_wiped(ledger.state, trade)
    _check_not_too_old(ledger, trade)
    if found.deadline and ledger.state.now > found.deadline:
        minutes = ledger.state.rules.cancellation.request_minutes
        raise RefusedError("too_late", minutes=minutes, deadline=stamp(found.deadline))


def decline(ledger: Ledger, trade: Trade, by: str | None) -> None:
    ledger.record(CancellationDeclined(trade.number, by))
    for _, party in trade.sides:
        ledger.notify(
            "consent_refused" if by else "consent_lapsed", party.member, **trade_facts(trade)
        )


def check_not_wiped(state: State, trade: Trade) -> None:
    """The house holds its position now, so undoing it would leave the member the opposite one."""
    if any(trade.number <= state.members[each.member].wiped_up_to for _, each in trade.sides):
        raise RefusedError("before_round", trade=trade.number)


def _check_not_too_old(ledger: Ledger, trade: Trade) -> None:
    calendar = ledger.catalogue.calendars[trade.segment]
    days = ledger.state.rules.cancellation.late_request_days
    if calendar.shift(local_day(trade.at), days) <= ledger.state.day:
        raise RefusedError("far_too_late", days=days)


def _reference(ledger: Ledger, trade: Trade) -> tuple[Derived | None, Decimal | None]:
    state, catalogue, day = ledger.state, ledger.catalogue, local_day(trade.at)
    prices = state.pricing.references.get(trade.segment, {}).get(day)
    if prices is None:
        prices = reference_prices(ledger, trade.segment) if day == state.day else {}
    contract = catalogue.named(trade.contract)
    rules = state.rules.products[contract.product]
    if contract.name in prices:
        basis = sentence("the previous settlement price")
        return Derived(Fraction(prices[contract.name]), basis), rules.error_percent
    tradable = catalogue.listed_at(trade.at)
    priced = {catalogue.named(name): price for name, price in prices.items()}
    usable = {each: p for each, p in priced.items() if each.period != "week" or each in tradable}
    found = benchmark(contract, usable)
    named = found and found._replace(basis=sentence("the benchmark, {basis}", basis=found.basis))
    return named, rules.benchmark_error_percent


def cancel_trade(ledger: Ledger, trade: Trade, ground: CancellationGround) -> None:
    contract = ledger.catalogue.named(trade.contract)
    ledger.record(TradeCancelled(trade.number, contract, ground))
    house = ledger.state.rules.segment(trade.segment).clearing_house
    for _, party in trade.sides:
        ledger.notify(
            f"cancelled_{ground}", party.member, clearing_house=term(house), **trade_facts(trade)
        )
    if trade.segment in ledger.state.pricing.waiting:
        # Only a price that is already published may keep a cancelled input.
        run_settlement(ledger, trade.segment, rerun=True)
    wind_up(ledger)
    take_out(ledger, trade)


def trade_facts(trade: Trade) -> dict[str, str]:
    deal = sentence(
        "{quantity} MW {contract} at {price}",
        quantity=trade.quantity,
        contract=trade.contract,
        price=euros(trade.price),
    )
    return {"trade": str(trade.number), "deal": deal}
