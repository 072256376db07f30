"""Members and their traders: what the operator can do to them at once (Market Rules II)."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.collateral import standing
from hudex_engine.core.dispatch import HANDLERS, handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import (
    check_code,
    known_contract,
    known_member,
    valid_text,
)
from hudex_engine.core.membership.events import (
    MemberChanged,
    UserChanged,
)
from hudex_engine.core.membership.suspension import (
    cancel_orders,
    impose_suspension,
    lift_restriction,
    lift_suspension,
    review_traders,
)
from hudex_engine.core.procedures.grounds import follow_grounds
from hudex_engine.model.identifiers import is_client_id
from hudex_engine.model.members import NAME_PATTERN, PUBLIC, Agreement, User
from hudex_engine.model.prices import to_cents
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.rulebook_checks import is_time_of_day
from hudex_engine.model.vocabulary import SEGMENTS, segments_of
from hudex_engine.wording import sentence

_MOST_MEMBERS, MOST_USERS, MOST_ENTRIES = 500, 2_000, 50


@handles(commands.SaveMember, "operator")
def save_member(ledger: Ledger, user: User, command: commands.SaveMember) -> None:
    member, members = command.member, ledger.state.members
    check_name(member.name, members, _MOST_MEMBERS)
    if member.simulated or (member.name in members and members[member.name].member.simulated):
        raise RefusedError("simulated_member")
    if max(len(member.accounts), len(member.algo_ids)) > MOST_ENTRIES:
        raise RefusedError(
            "bad_request",
            cause=sentence(
                "a list may have at most {most_entries} entries", most_entries=MOST_ENTRIES
            ),
        )
    for algo_id in member.algo_ids:
        check_code("algo_id", algo_id)
    if member.non_executing_broker and not is_client_id(member.non_executing_broker):
        check_code("non_executing_broker", member.non_executing_broker)
    if member.agreement and not member.market_maker:
        raise RefusedError(
            "bad_request", cause=sentence("only a market maker can have an agreement")
        )
    accounts = (valid_text("account", each.strip()) for each in member.accounts)
    saved = replace(
        member,
        segments=tuple(each for each in SEGMENTS if each in member.segments),
        accounts=tuple(dict.fromkeys(filter(None, accounts))),
        agreement=member.agreement and _valid_agreement(ledger, member.agreement),
    )
    ledger.record(MemberChanged(saved))
    cancel_orders(ledger, saved.name, set(SEGMENTS) - set(saved.segments))
    standing.review(ledger)
    follow_grounds(ledger, members[saved.name])


@handles(commands.SaveUser, "operator")
def save_user(ledger: Ledger, user: User, command: commands.SaveUser) -> None:
    trader, users = command.user, ledger.state.users
    check_name(trader.name, users, MOST_USERS)
    known = users[trader.name].user if trader.name in users else trader
    if trader.role in ("operator", "public") or trader.name.casefold() == PUBLIC.name:
        cause = sentence("only a trader, a back office or a data vendor can be saved")
        raise RefusedError("bad_request", cause=cause)
    if (known.role, known.member) != (trader.role, trader.member):
        raise RefusedError(
            "bad_request", cause=sentence("a user keeps their role and their member")
        )
    if trader.role == "vendor":
        if trader.member:
            raise RefusedError("bad_request", cause=sentence("a data vendor belongs to no member"))
        ledger.record(UserChanged(User(trader.name, "", "vendor", registered=trader.registered)))
        return
    if known_member(ledger, trader.member).member.simulated:
        raise RefusedError("simulated_member")
    if trader.role == "back_office":
        ledger.record(
            UserChanged(User(trader.name, trader.member, trader.role, registered=trader.registered))
        )
        return
    if not trader.code:
        raise RefusedError(
            "bad_request",
            blames="code",
            cause=sentence("give a short code, or the data to make one from"),
        )
    check_code("code", trader.code)
    if trader.decision_maker:
        check_code("decision_maker", trader.decision_maker)
    ledger.record(UserChanged(trader))
    review_traders(ledger, ledger.state.members[trader.member])


@handles(commands.SuspendMember, "operator")
def suspend(ledger: Ledger, user: User, command: commands.SuspendMember) -> None:
    impose_suspension(ledger, known_member(ledger, command.member), segments_of(command.segment))


@handles(commands.ReinstateMember, "operator")
def reinstate(ledger: Ledger, user: User, command: commands.ReinstateMember) -> None:
    record, segment = known_member(ledger, command.member), command.segment
    if segment and record.suspended_as_sanction:
        raise RefusedError("whole_membership")
    asked = set(segments_of(segment))
    if asked.isdisjoint((*record.suspended, *record.restricted)):
        if asked & set(record.collateral.suspended):
            raise RefusedError("cause_remains", member=command.member)
        if asked & set(record.suspended_in):
            raise RefusedError("ground_remains", member=command.member)
    lift_restriction(ledger, record, segment)
    lift_suspension(ledger, record, segments_of(segment))


@handles(commands.RegisterAlgo, "operator")
def register_algo(ledger: Ledger, user: User, command: commands.RegisterAlgo) -> None:
    member, algo_id = known_member(ledger, command.member).member, command.algo_id
    check_code("algo_id", algo_id)
    if algo_id not in member.algo_ids:
        ledger.record(MemberChanged(replace(member, algo_ids=(*member.algo_ids, algo_id))))


def check_name(name: str, taken: Collection[str], most: int, blames: str = "name") -> None:
    if not re.fullmatch(NAME_PATTERN, name):
        cause = sentence("a name must have 1 to 24 letters, digits, dots or hyphens, and no spaces")
        raise RefusedError("bad_request", blames=blames, cause=cause)
    if name not in taken and name.casefold() in _folded(taken):
        raise RefusedError(
            "bad_request",
            cause=sentence('"{name}" differs from another name only in case', name=name),
        )
    if name not in taken and len(taken) >= most:
        raise RefusedError(
            "bad_request", cause=sentence("an exchange has at most {most} of these", most=most)
        )


def _folded(names: Iterable[str]) -> set[str]:
    return {name.casefold() for name in names}


def _valid_agreement(ledger: Ledger, agreement: Agreement) -> Agreement:
    times = agreement.starts, agreement.ends
    if not all(map(is_time_of_day, times)) or time_of_day(times[0]) >= time_of_day(times[1]):
        raise RefusedError(
            "bad_request",
            blames="from",
            cause=sentence("the agreed hours must be like 09:00 to 16:00"),
        )
    has_figures = (
        1 <= agreement.least_quantity <= 100_000 and (to_cents(agreement.widest_spread) or 0) > 0
    )
    if not has_figures or not 1 <= len(agreement.contracts) <= MOST_ENTRIES:
        cause = sentence(
            "an agreement needs contracts, a least quantity and a widest spread in whole cents"
        )
        raise RefusedError("bad_request", blames="least_quantity", cause=cause)
    names = (
        each if each in PRODUCTS else known_contract(ledger, each).name
        for each in agreement.contracts
    )
    return replace(agreement, contracts=tuple(dict.fromkeys(names)))


@handles(commands.ActForMember, "operator")
def act_for_member(ledger: Ledger, user: User, command: commands.ActForMember) -> int | None:
    """Market Rules III.6.11. The request gets the same checks as if the trader had sent it."""
    trader = ledger.state.users.get(command.trader)
    if trader is None or trader.user.role != "trader" or not trader.user.registered:
        raise RefusedError(
            "bad_request",
            cause=sentence('there is no trader called "{trader}"', trader=command.trader),
        )
    order_id = HANDLERS[type(command.request)].carry_out(ledger, trader.user, command.request)
    ledger.notify("acted_for_member", trader.user.member, trader=command.trader)
    return order_id
