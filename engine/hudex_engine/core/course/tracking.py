"""Notes what the members of a running round do: their trades, refusals and breaches."""

from __future__ import annotations

from collections.abc import Sequence

from hudex_engine.api.problems import Problem
from hudex_engine.core.collateral.events import CallChanged
from hudex_engine.core.course.events import (
    RoundDealt,
    RoundDealUndone,
    RoundOrderRefused,
    RoundRuleBroken,
)
from hudex_engine.core.course.prices import price_before
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.membership.events import MemberSanctioned
from hudex_engine.core.orders.events import TradeMade
from hudex_engine.core.orders.otr import ratios
from hudex_engine.core.state import State
from hudex_engine.core.trades.events import OtcTradeRegistered, TradeCancelled
from hudex_engine.model.course import Refusal
from hudex_engine.model.orders import Trade
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import Segment

# Refusals that a trader could have seen coming. A slip of the keys is not among them, nor is an
# order that was already on its way when it filled or when a halt began.
_BREACHES = ("price_collar", "self_trade", "throttled", "member_limit", "member_suspended")


def note_refusal(ledger: Ledger, member: str, problem: Problem) -> None:
    round_ = ledger.state.course.running
    if round_ and member in round_.entrants:
        refusal = Refusal(
            at=ledger.state.now, code=problem.code, message=problem.message, wording=problem.wording
        )
        ledger.record(RoundOrderRefused(member, refusal))
        if problem.code in _BREACHES:
            ledger.record(RoundRuleBroken(member, problem.code))


def is_over_otr(state: State, name: str, segment: Segment) -> bool:
    member = state.members[name]
    tally = member.segment_otr.get(segment)
    return tally is not None and ratios(tally, state.rules, segment, member.member).over_limit


def judge_otr(ledger: Ledger, round_: RoundRecord) -> None:
    """At the end of each day's play."""
    is_first_day = local_day(round_.plan.sessions[0][0]) >= ledger.state.day
    for name, entrant in round_.entrants.items():
        is_excused = is_first_day and entrant.began_over_otr
        if not is_excused and is_over_otr(ledger.state, name, round_.plan.scenario.segment):
            ledger.record(RoundRuleBroken(name, "otr"))


def follow(ledger: Ledger, first: int) -> None:
    """Looks through the events that wait to be committed, from this place on."""
    if (round_ := ledger.state.course.running) is None:
        return
    trades = []
    for event in ledger.changes.events[first:]:
        if type(event) is TradeMade or type(event) is OtcTradeRegistered:
            trades.append(ledger.changes.trades[event.number])
        elif type(event) is TradeCancelled:
            for name, entrant in round_.entrants.items():
                if any(each.trade == event.trade for each in entrant.deals):
                    ledger.record(RoundDealUndone(name, event.trade))
        elif type(event) is MemberSanctioned and event.member in round_.entrants:
            ledger.record(RoundRuleBroken(event.member, "sanction"))
        elif type(event) is CallChanged and event.call and event.call.missed:
            late = round_.entrants.get(event.member)
            # A call that stands is changed again at each close.
            if late and "margin_call" not in late.breaches:
                ledger.record(RoundRuleBroken(event.member, "margin_call"))
    for trade in trades:
        _note_trade(ledger, round_, trade, trades)


def _note_trade(ledger: Ledger, round_: RoundRecord, trade: Trade, all_: Sequence[Trade]) -> None:
    for side, party in trade.sides:
        if party.member in round_.entrants:
            market_price, half_spread = price_before(ledger, round_, trade.contract, all_)
            other = ledger.state.members[trade.counterparty(party.member)].member
            deal = RoundDealt(
                member=party.member,
                trade=trade.number,
                at=trade.at,
                contract=trade.contract,
                net=trade.quantity if side == "buy" else -trade.quantity,
                hours=trade.hours,
                price=trade.price,
                market_price=market_price,
                half_spread=half_spread,
                classmate="" if other.simulated else other.name,
            )
            ledger.record(deal)
