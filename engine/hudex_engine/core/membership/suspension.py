"""What follows from a suspension, whoever has asked for it (Market Rules II.3.3.3)."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.membership.events import GroundChanged, RestrictionLifted, SuspensionChanged
from hudex_engine.core.orders.events import OrderCancelled
from hudex_engine.core.procedures.grounds import follow_grounds
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.procedures import Ground
from hudex_engine.model.vocabulary import SEGMENT_WORDS, Segment
from hudex_engine.wording import sentence


@contextmanager
def announcing(ledger: Ledger, member: MemberState) -> Iterator[None]:
    """Around a change of one cause. A member is reinstated only when every cause is gone."""
    name, before = member.member.name, member.suspended_in
    yield
    if added := [each for each in member.suspended_in if each not in before]:
        cancel_orders(ledger, name, added)
        ledger.notify("member_suspended", member=name, segments=segments_in_words(added))
    if lifted := [each for each in before if each not in member.suspended_in]:
        ledger.notify("member_reinstated", member=name, segments=segments_in_words(lifted))
    follow_grounds(ledger, member)


def impose_suspension(ledger: Ledger, member: MemberState, segments: Sequence[Segment]) -> None:
    with announcing(ledger, member):
        if added := [each for each in segments if each not in member.suspended]:
            ledger.record(SuspensionChanged(member.member.name, (*member.suspended, *added)))


def lift_suspension(ledger: Ledger, member: MemberState, segments: Sequence[Segment]) -> None:
    still = tuple(each for each in member.suspended if each not in segments)
    if still != member.suspended:
        with announcing(ledger, member):
            ledger.record(SuspensionChanged(member.member.name, still))


def lift_restriction(ledger: Ledger, member: MemberState, segment: Segment | None) -> None:
    name = member.member.name
    if segment in member.restricted:
        ledger.record(RestrictionLifted(name, segment))
        ledger.notify("restriction_lifted_in_segment", member=name, segment=SEGMENT_WORDS[segment])
    elif member.restricted and segment is None:
        ledger.record(RestrictionLifted(name))
        ledger.notify("restriction_lifted", member=name)


def set_ground(
    ledger: Ledger, member: MemberState, ground: Ground, segments: tuple[Segment, ...]
) -> None:
    with announcing(ledger, member):
        ledger.record(GroundChanged(member.member.name, ground, segments))


def review_traders(ledger: Ledger, member: MemberState) -> None:
    if "no_trader" in member.grounds and traders_of(ledger.state, member.member.name):
        set_ground(ledger, member, "no_trader", ())


def traders_of(state: State, member: str) -> list[str]:
    users = (each.user for each in state.users.values())
    return [e.name for e in users if e.member == member and e.role == "trader" and e.registered]


def cancel_orders(ledger: Ledger, member: str, segments: Collection[Segment]) -> None:
    for order in list(ledger.index.by_member[member].values()):
        if ledger.state.listings[order.terms.contract].contract.segment in segments:
            ledger.record(OrderCancelled(order.id, "suspension"))


def segments_in_words(segments: Sequence[Segment]) -> str:
    return sentence("power and gas") if segments[1:] else SEGMENT_WORDS[segments[0]]
