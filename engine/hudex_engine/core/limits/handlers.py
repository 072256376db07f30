"""Who sets a member's limits, and the operator's throttle on one member."""

from __future__ import annotations

from decimal import Decimal

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.events import (
    MemberLimitRemoved,
    MemberLimitSet,
    MemberThrottled,
    SupervisorsNamed,
    TraderLimitsSet,
)
from hudex_engine.core.limits.exposure import held_by
from hudex_engine.core.limits.member_limits import scope_words
from hudex_engine.core.limits.trader_limits import valid_limits
from hudex_engine.core.lookups import known_member, valid_amount, valid_count
from hudex_engine.core.state import State
from hudex_engine.model.identifiers import SHORT_CODE_LENGTH, is_client_id
from hudex_engine.model.members import MemberLimit, User
from hudex_engine.model.products import PRODUCTS
from hudex_engine.wording import sentence, with_hint

_MOST_LIMITS = 100
_MINUTES_OF_A_DAY = 1440
# Each figure of a limit, with the most that it can be.
_FIGURES = {
    **dict.fromkeys(("order_collar_percent", "period_move_percent"), 1000),
    **dict.fromkeys(("order_volume", "period_volume", "exposure"), 10**9),
    **dict.fromkeys(("order_value", "period_value"), 10**11),
}


def supervisors(state: State, member: str) -> tuple[str, ...]:
    """One who has left no longer counts, so that a member is never locked out of its limits."""
    named = (state.users[name].user for name in state.members[member].supervisors)
    return tuple(each.name for each in named if each.registered and each.member == member)


@handles(commands.SetTraderLimits, "trader")
def set_trader_limits(ledger: Ledger, user: User, command: commands.SetTraderLimits) -> None:
    _require_supervisor(ledger, user)
    _colleague(ledger, user, command.trader)
    ledger.record(TraderLimitsSet(command.trader, valid_limits(ledger, command.limits)))


@handles(commands.SetMemberLimit, "trader")
def set_member_limit(ledger: Ledger, user: User, command: commands.SetMemberLimit) -> None:
    _require_supervisor(ledger, user)
    limit, member = command.limit, ledger.state.members[user.member]
    is_new = all(each.limit.scope != limit.scope for each in member.limits)
    if is_new:
        _check_scope(ledger, user, limit)
    facts = {"user": user.name, "scope": scope_words(limit)}
    if all(getattr(limit, name) is None for name in _FIGURES):
        if is_new:
            raise RefusedError("limit_without_figures")
        ledger.record(MemberLimitRemoved(user.member, limit))
        ledger.notify("member_limit_removed", user.member, **facts)
        return
    valid_count(limit.period_minutes, 1, _MINUTES_OF_A_DAY, "period_minutes")
    for name, most in _FIGURES.items():
        if isinstance(figure := getattr(limit, name), Decimal):
            valid_amount(figure, 0, most, name)
        elif figure is not None:
            valid_count(figure, 0, most, name)
    if is_new and len(member.limits) >= _MOST_LIMITS:
        raise RefusedError("too_many_limits", most=_MOST_LIMITS)
    held = held_by(ledger, member, limit) if is_new else ()
    ledger.record(MemberLimitSet(user.member, limit, held))
    ledger.notify("member_limit_set", user.member, **facts)


@handles(commands.NameSupervisors, "trader")
def name_supervisors(ledger: Ledger, user: User, command: commands.NameSupervisors) -> None:
    _require_supervisor(ledger, user)
    names = tuple(dict.fromkeys(command.traders))
    for name in names:
        if not _colleague(ledger, user, name).registered:
            raise RefusedError("bad_request", cause=sentence("{name} is deregistered.", name=name))
    ledger.record(SupervisorsNamed(user.member, names))
    kind = "supervisors_named" if names else "no_supervisors"
    ledger.notify(kind, user.member, user=user.name, names=", ".join(names))


@handles(commands.ThrottleMember, "operator")
def throttle_member(ledger: Ledger, user: User, command: commands.ThrottleMember) -> None:
    record, limit = known_member(ledger, command.member), command.messages_per_second
    everyones = ledger.state.rules.orders.messages_per_second
    if limit is not None and not 1 <= limit < everyones:
        raise RefusedError("bad_throttle", limit=everyones)
    if limit != record.throttle:
        ledger.record(MemberThrottled(command.member, limit))
        kind = "member_throttled" if limit else "throttle_lifted"
        ledger.notify(kind, command.member, member=command.member, limit=limit or everyones)


def _require_supervisor(ledger: Ledger, user: User) -> None:
    if (names := supervisors(ledger.state, user.member)) and user.name not in names:
        raise RefusedError("not_supervisor", names=", ".join(names))


def _colleague(ledger: Ledger, user: User, name: str) -> User:
    trader = ledger.state.users.get(name)
    if trader is None or (trader.user.member, trader.user.role) != (user.member, "trader"):
        cause = sentence(
            '{member} has no trader called "{trader}"', member=user.member, trader=name
        )
        raise RefusedError("bad_request", cause=cause)
    return trader.user


def _check_scope(ledger: Ledger, user: User, limit: MemberLimit) -> None:
    if limit.trader is not None:
        _colleague(ledger, user, limit.trader)
    if limit.client and not is_client_id(limit.client):
        raise RefusedError("bad_client_id", value=limit.client, most=SHORT_CODE_LENGTH)
    if limit.product is not None and limit.product not in PRODUCTS:
        cause = with_hint(sentence("no such product"), limit.product, PRODUCTS)
        raise RefusedError("bad_request", cause=cause)
