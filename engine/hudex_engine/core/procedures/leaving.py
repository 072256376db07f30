"""A trader's deregistration, and the end of a membership (Market Rules II.3.4, II.3.5)."""

from __future__ import annotations

from collections.abc import Collection
from datetime import timedelta

from msgspec.structs import replace

from hudex_engine.api.commands import CloseOut
from hudex_engine.core.collateral import standing
from hudex_engine.core.collateral.close_out import to_close
from hudex_engine.core.collateral.handlers import start_close_out
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.membership.events import GroundChanged, MemberChanged, UserChanged
from hudex_engine.core.membership.suspension import (
    cancel_orders,
    segments_in_words,
    set_ground,
    traders_of,
)
from hudex_engine.core.procedures.case import Case, acts, end_of, lapses, opens, require
from hudex_engine.core.procedures.grounds import follow_grounds
from hudex_engine.core.state import MemberState
from hudex_engine.model.procedures import Particulars
from hudex_engine.model.times import at_local
from hudex_engine.model.vocabulary import Segment
from hudex_engine.wording import sentence

# A fine or an appeal outlasts the membership (II.3.5.7), and so does an OTC offer until its close.
_END_WITH_IT = ("admission", "registration", "deregistration", "tests", "resignation", "suspension")


def end_membership(
    ledger: Ledger, record: MemberState, segments: Collection[Segment], *, announce: bool = True
) -> None:
    member, name = record.member, record.member.name
    ended = [each for each in member.segments if each in segments]
    left = tuple(each for each in member.segments if each not in segments)
    ledger.record(MemberChanged(replace(member, segments=left)))
    cancel_orders(ledger, name, segments)
    for ground, covered in list(record.grounds.items()):
        ledger.record(GroundChanged(name, ground, tuple(e for e in covered if e in left)))
    if not left:
        for each in ledger.state.users.values():
            if each.user.member == name:
                ledger.record(UserChanged(replace(each.user, registered=False)))
        for procedure in list(ledger.state.procedures.open.values()):
            if procedure.member == name and procedure.kind in _END_WITH_IT:
                said = sentence("The membership has ended.")
                Case(ledger, procedure).move("terminated", said, quiet=True)
    if announce and ended:
        ledger.notify("member_left", member=name, segments=segments_in_words(ended))
    standing.review(ledger)
    follow_grounds(ledger, record)


def deregister(ledger: Ledger, trader: str) -> None:
    """A member that loses its last trader is suspended until it has another."""
    user = ledger.state.users[trader].user
    ledger.record(UserChanged(replace(user, registered=False)))
    member = ledger.state.members[user.member]
    if member.member.segments and not traders_of(ledger.state, user.member):
        set_ground(ledger, member, "no_trader", member.member.segments)


@opens("deregistration", "member", "Market Rules II.3.4", "trader")
def ask_to_deregister(case: Case, given: Particulars) -> None:
    cause = sentence("Name one of your own traders.")
    require(given.trader in traders_of(case.state, case.name), cause, "trader")
    for each in case.state.procedures.running("deregistration", case.name):
        cause = sentence("Procedure {number} already asks for this.", number=str(each.number))
        require(each.details.trader != given.trader, cause, "trader")
    case.amend(trader=given.trader)
    said = sentence("The deregistration of {trader} is asked for.", trader=given.trader)
    case.move("review", said, end_of(case.trading_day(case.rules.registration_trading_days)))


@acts(["deregistration"], ["review"], "operator", "approve")
def approve_deregistration(case: Case, given: Particulars) -> None:
    trader = case.details.trader
    case.move("approved", sentence("{name} is deregistered.", name=trader))
    if trader in traders_of(case.state, case.name):
        deregister(case.ledger, trader)


@opens("resignation", "member", "Market Rules II.3.5", "segments", "day")
def resign(case: Case, given: Particulars) -> None:
    held, days = case.member.member.segments, case.rules.resignation_days
    require(given.segments, sentence("Choose at least one segment."), "segments")
    cause = sentence("The member is not admitted to that segment.")
    require(set(given.segments) <= set(held), cause, "segments")
    for each in case.state.procedures.running("resignation", case.name):
        cause = sentence("Procedure {number} already asks for this.", number=str(each.number))
        is_other = set(each.details.segments).isdisjoint(given.segments)
        require(is_other or each.stage != "notice", cause, "segments")
    first = case.state.day + timedelta(days)
    day = given.day or first
    cause = sentence(
        "The notice is at least {days} calendar days, so the first possible day is {day}.",
        days=days,
        day=first,
    )
    require(day >= first, cause, "day")
    case.amend(segments=given.segments, day=day)
    said = sentence(
        "The member resigns from {segments} with effect from {day},"
        " and must close its positions there before that day.",
        segments=segments_in_words(given.segments),
        day=day,
    )
    case.move("notice", said, at_local(day))


@lapses(["resignation"], "notice")
def leave(case: Case) -> None:
    """HUDEX may set no further condition (II.3.5.5), so open positions do not hold it up."""
    case.move("done", sentence("The notice has run out, and the resignation takes effect."))
    end_membership(case.ledger, case.member, case.details.segments)
    if to_close(case.state, case.member):
        case.move("positions_left", sentence("The member has not closed its positions."))


@acts(["resignation"], ["positions_left"], "operator", "close_out")
def close_out(case: Case, given: Particulars) -> None:
    if to_close(case.state, case.member):
        start_close_out(case.ledger, case.state.users[case.user].user, CloseOut(member=case.name))
    case.move("done", sentence("HUDEX closes what is left through its technical account."))
