"""Commands on trades: asking to cancel one, the clearing house's refusal, OTC registration."""

from __future__ import annotations

from datetime import timedelta

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.course.tasks import within_task
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_member, listed_contract
from hudex_engine.core.orders import checks
from hudex_engine.core.orders.terms import valid_account
from hudex_engine.core.trades.cancellation import (
    cancel_trade,
    check_not_wiped,
    check_request,
    decline,
    own_trade,
    prospect,
    trade_facts,
)
from hudex_engine.core.trades.events import (
    CancellationRequested,
    LateRequestAllowed,
    MalfunctionDeclared,
    OtcTradeRegistered,
)
from hudex_engine.model.members import User
from hudex_engine.model.orders import Party
from hudex_engine.model.prices import fee
from hudex_engine.model.times import stamp, to_utc
from hudex_engine.model.vocabulary import SIDES
from hudex_engine.wording import listed, sentence

_MOST_TRADES_NAMED = 100
_STATUSES = {
    "cleared": sentence("cleared"),
    "cancelled": sentence("cancelled"),
    "refused": sentence("refused"),
}


@handles(commands.CancelTrade, "trader")
def request(ledger: Ledger, user: User, command: commands.CancelTrade) -> None:
    state = ledger.state
    trade = own_trade(state, user, command.trade)
    found = prospect(ledger, trade)
    check_request(ledger, trade, found)
    waits = found.ground == "consent"
    answer_by = state.now + timedelta(minutes=state.rules.cancellation.consent_minutes)
    ledger.record(
        CancellationRequested(
            trade.number, user.member, user.name, found.fee, answer_by if waits else None
        )
    )
    if waits:
        other = trade.counterparty(user.member)
        ledger.notify("consent_asked", other, until=stamp(answer_by), **trade_facts(trade))
    else:
        cancel_trade(ledger, trade, found.ground)


@handles(commands.AnswerCancellation, "trader")
def answer(ledger: Ledger, user: User, command: commands.AnswerCancellation) -> None:
    trade = own_trade(ledger.state, user, command.trade)
    if trade.answer_by is None or trade.asked_by == user.member:
        raise RefusedError("no_request", trade=trade.number)
    if command.agree:
        cancel_trade(ledger, trade, "consent")
    else:
        decline(ledger, trade, user.name)


@handles(commands.AllowLateRequest, "operator")
def allow_late(ledger: Ledger, user: User, command: commands.AllowLateRequest) -> None:
    trade = own_trade(ledger.state, user, command.trade)
    check_request(ledger, trade, prospect(ledger, trade)._replace(deadline=None))
    ledger.record(LateRequestAllowed(trade.number))


@handles(commands.DeclareMalfunction, "operator")
def declare_malfunction(ledger: Ledger, user: User, command: commands.DeclareMalfunction) -> None:
    state = ledger.state
    try:
        start, end = to_utc(command.start), to_utc(command.end)
        period = {"start": stamp(start), "end": stamp(end)}
    except (ValueError, OverflowError) as error:
        raise RefusedError("bad_request", cause=error) from None
    if not start <= end <= state.now:
        cause = sentence(
            "the period must not end before it starts, nor after now, {now}", now=stamp(state.now)
        )
        raise RefusedError("bad_request", blames="end", cause=cause)
    cancel_by = state.now + timedelta(minutes=state.rules.cancellation.malfunction_minutes)
    ledger.record(MalfunctionDeclared(start, end, cancel_by))
    hit = [
        each
        for each in state.trades.values()
        if start <= each.at <= end and each.aggressor and not each.cancelled
    ]
    for member in state.members:
        if numbers := [str(each.number) for each in hit if each.has_party(member)]:
            named = listed(numbers, _MOST_TRADES_NAMED)
            ledger.notify("malfunction_trades", member, trades=named, until=stamp(cancel_by))
    ledger.notify("malfunction", None, until=stamp(cancel_by), **period)


@handles(commands.RefuseClearing, "operator")
def refuse_clearing(ledger: Ledger, user: User, command: commands.RefuseClearing) -> None:
    trade = own_trade(ledger.state, user, command.trade)
    if trade.status != "pending":
        cause = sentence(
            "trade {number} is {status}; only a pending trade can be refused",
            number=trade.number,
            status=_STATUSES[trade.status],
        )
        raise RefusedError("bad_request", cause=cause)
    check_not_wiped(ledger.state, trade)
    cancel_trade(ledger, trade, "clearing_refused")


@handles(commands.RegisterOtcTrade, "operator")
def register_otc(ledger: Ledger, user: User, command: commands.RegisterOtcTrade) -> None:
    trade = checked_otc(ledger, command)
    for side, party in zip(SIDES, (trade.buyer, trade.seller)):
        within_task(ledger, party.member, trade.contract, side, trade.quantity)
    ledger.record(trade)


def checked_otc(ledger: Ledger, command: commands.RegisterOtcTrade) -> OtcTradeRegistered:
    state = ledger.state
    contract = listed_contract(ledger, command.contract)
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
    return OtcTradeRegistered(number, contract.name, price, quantity, *parties)
