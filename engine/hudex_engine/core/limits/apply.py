"""What the events about limits do to the state."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.limits.events import (
    MemberLimitRemoved,
    MemberLimitSet,
    MemberThrottled,
    SupervisorsNamed,
    TraderLimitsSet,
)
from hudex_engine.core.limits.records import LimitRecord


@applies(TraderLimitsSet)
def _trader_limits_set(ledger: Ledger, event: TraderLimitsSet) -> None:
    ledger.state.users[event.trader].limits = event.limits


@applies(MemberLimitSet)
def _limit_set(ledger: Ledger, event: MemberLimitSet) -> None:
    limits = ledger.state.members[event.member].limits
    for each in limits:
        if each.limit.scope == event.limit.scope:
            each.limit = event.limit
            return
    limits.append(LimitRecord(event.limit, {each[0].name: each for each in event.held}))


@applies(MemberLimitRemoved)
def _limit_removed(ledger: Ledger, event: MemberLimitRemoved) -> None:
    member = ledger.state.members[event.member]
    member.limits = [each for each in member.limits if each.limit.scope != event.limit.scope]


@applies(SupervisorsNamed)
def _supervisors_named(ledger: Ledger, event: SupervisorsNamed) -> None:
    ledger.state.members[event.member].supervisors = event.traders


@applies(MemberThrottled)
def _throttled(ledger: Ledger, event: MemberThrottled) -> None:
    ledger.state.members[event.member].throttle = event.messages_per_second
