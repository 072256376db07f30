"""Cancelling a trade (Market Rules III.9), and the clearing house's part in trades."""

from __future__ import annotations

from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.clearing.relatives import Derived, benchmark
from hudex_engine.model import events
from hudex_engine.model.members import User
from hudex_engine.model.orders import Party, Trade
from hudex_engine.model.prices import euros, fee
from hudex_engine.model.times import local_day, stamp, to_utc
from hudex_engine.model.vocabulary import CancellationGround
from hudex_engine.trading import checks
from hudex_engine.trading.clearing_house import wind_up
from hudex_engine.trading.ledger import Ledger
from hudex_engine.trading.membership import known_member
from hudex_engine.trading.order_terms import valid_account
from hudex_engine.trading.position_reports import take_out
from hudex_engine.trading.settlement_desk import reference_prices, run_settlement
from hudex_engine.trading.state import KEPT_REFERENCE_DAYS, State

_MOST_TRADES_NAMED = 100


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
    _check_not_too_old(ledger, trade)
    if found.deadline and ledger.state.now > found.deadline:
        minutes = ledger.state.rules.cancellation.request_minutes
        raise RefusedError("too_late", minutes=minutes, deadline=stamp(found.deadline))


def request(ledger: Ledger, user: User, command: commands.CancelTrade) -> None:
    state = ledger.state
    trade = own_trade(state, user, command.trade)
    found = prospect(ledger, trade)
    check_request(ledger, trade, found)
    waits = found.ground == "consent"
    answer_by = state.now + timedelta(minutes=state.rules.cancellation.consent_minutes)
    ledger.record(
        events.CancellationRequested(
            trade.number, user.member, user.name, found.fee, answer_by if waits else None
        )
    )
    if waits:
        other = trade.counterparty(user.member)
        ledger.notify("consent_asked", other, until=stamp(answer_by), **_facts(trade))
    else:
        _cancel(ledger, trade, found.ground)


def answer(ledger: Ledger, user: User, command: commands.AnswerCancellation) -> None:
    trade = own_trade(ledger.state, user, command.trade)
    if trade.answer_by is None or trade.asked_by == user.member:
        raise RefusedError("no_request", trade=trade.number)
    if command.agree:
        _cancel(ledger, trade, "consent")
    else:
        decline(ledger, trade, user.name)


def decline(ledger: Ledger, trade: Trade, by: str | None) -> None:
    ledger.record(events.CancellationDeclined(trade.number, by))
    for _, party in trade.sides:
        ledger.notify("consent_refused" if by else "consent_lapsed", party.member, **_facts(trade))


def allow_late(ledger: Ledger, user: User, command: commands.AllowLateRequest) -> None:
    trade = own_trade(ledger.state, user, command.trade)
    check_request(ledger, trade, prospect(ledger, trade)._replace(deadline=None))
    ledger.record(events.LateRequestAllowed(trade.number))


def declare_malfunction(ledger: Ledger, user: User, command: commands.DeclareMalfunction) -> None:
    state = ledger.state
    try:
        start, end = to_utc(command.start), to_utc(command.end)
        period = {"start": stamp(start), "end": stamp(end)}
    except (ValueError, OverflowError) as error:
        raise RefusedError("bad_request", cause=error) from None
    if not start <= end <= state.now:
        cause = f"the period must not end before it starts, nor after now, {stamp(state.now)}"
        raise RefusedError("bad_request", cause=cause)
    cancel_by = state.now + timedelta(minutes=state.rules.cancellation.malfunction_minutes)
    ledger.record(events.MalfunctionDeclared(start, end, cancel_by))
    hit = [
        each
        for each in state.trades.values()
        if start <= each.at <= end and each.aggressor and not each.cancelled
    ]
    for member in state.members:
        if numbers := [str(each.number) for each in hit if each.has_party(member)]:
            extra = len(numbers) - _MOST_TRADES_NAMED
            named = ", ".join(numbers[:_MOST_TRADES_NAMED]) + (f" and {extra} more" * (extra > 0))
            ledger.notify("malfunction_trades", member, trades=named, until=stamp(cancel_by))
    ledger.notify("malfunction", None, until=stamp(cancel_by), **period)


def refuse_clearing(ledger: Ledger, user: User, command: commands.RefuseClearing) -> None:
    trade = own_trade(ledger.state, user, command.trade)
    if trade.status != "pending":
        cause = f"trade {trade.number} is {trade.status}; only a pending trade can be refused"
        raise RefusedError("bad_request", cause=cause)
    _cancel(ledger, trade, "clearing_refused")


def register_otc(ledger: Ledger, user: User, command: commands.RegisterOtcTrade) -> None:
    state = ledger.state
    contract = checks.listed_contract(ledger, command.contract)
    buyer, seller = (known_member(ledger, name).member for name in (command.buyer, command.seller))
    for member in (buyer, seller):
        checks.not_suspended(state, member.name, contract.segment)
    checks.not_halted(ledger, contract.name)
    checks.market_open(state, contract.segment)
    price = checks.valid_price(state.rules.orders, command.price)
    quantity = checks.valid_quantity(state.rules.orders, command.quantity)
    if buyer == seller:
        raise RefusedError("otc_self_trade")
    charge = fee(state.rules.segment(contract.segment).otc_fee, quantity * contract.hours)
    parties = (
        Party(buyer.name, "", valid_account(buyer, command.buyer_account), 0, charge),
        Party(seller.name, "", valid_account(seller, command.seller_account), 0, charge),
    )
    number = state.last_trade + 1
    ledger.record(events.OtcTradeRegistered(number, contract.name, price, quantity, *parties))


def _check_not_too_old(ledger: Ledger, trade: Trade) -> None:
    calendar = ledger.catalogue.calendars[trade.segment]
    if calendar.shift(local_day(trade.at), KEPT_REFERENCE_DAYS) <= ledger.state.day:
        raise RefusedError("far_too_late", days=KEPT_REFERENCE_DAYS)


def _reference(ledger: Ledger, trade: Trade) -> tuple[Derived | None, Decimal | None]:
    state, catalogue, day = ledger.state, ledger.catalogue, local_day(trade.at)
    prices = state.pricing.references.get(trade.segment, {}).get(day)
    if prices is None:
        prices = reference_prices(ledger, trade.segment) if day == state.day else {}
    contract = catalogue.named(trade.contract)
    rules = state.rules.products[contract.product]
    if contract.name in prices:
        basis = "the previous settlement price"
        return Derived(Fraction(prices[contract.name]), basis), rules.error_percent
    tradable = catalogue.listed_at(trade.at)
    priced = {catalogue.named(name): price for name, price in prices.items()}
    usable = {each: p for each, p in priced.items() if each.period != "week" or each in tradable}
    found = benchmark(contract, usable)
    named = found and found._replace(basis=f"the benchmark, {found.basis}")
    return named, rules.benchmark_error_percent


def _cancel(ledger: Ledger, trade: Trade, ground: CancellationGround) -> None:
    contract = ledger.catalogue.named(trade.contract)
    ledger.record(events.TradeCancelled(trade.number, contract, ground))
    house = ledger.state.rules.segment(trade.segment).clearing_house
    for _, party in trade.sides:
        ledger.notify(f"cancelled_{ground}", party.member, clearing_house=house, **_facts(trade))
    if trade.segment in ledger.state.pricing.waiting:
        # Only a price that is already published may keep a cancelled input.
        run_settlement(ledger, trade.segment, rerun=True)
    wind_up(ledger)
    take_out(ledger, trade)


def _facts(trade: Trade) -> dict[str, str]:
    deal = f"{trade.quantity} MW {trade.contract} at {euros(trade.price)}"
    return {"trade": str(trade.number), "deal": deal}
