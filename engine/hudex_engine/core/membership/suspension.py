"""What follows from a suspension, whoever has asked for it (Market Rules II.3.3.3)."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.orders.events import OrderCancelled
from hudex_engine.core.state import MemberState
from hudex_engine.model.vocabulary import SEGMENT_WORDS, Segment
from hudex_engine.wording import sentence


@contextmanager
def announcing(ledger: Ledger, member: MemberState) -> Iterator[None]:
    """Around a change of one cause. A member is reinstated only when every cause is gone."""
    name, before = member.member.name, member.suspended_in
    yield
    if added := [each for each in member.suspended_in if each not in before]:
        cancel_orders(ledger, name, added)
        ledger.notify("member_suspended", member=name, segments=_in_words(added))
    if lifted := [each for each in before if each not in member.suspended_in]:
        ledger.notify("member_reinstated", member=name, segments=_in_words(lifted))


def cancel_orders(ledger: Ledger, member: str, segments: Collection[Segment]) -> None:
    for order in list(ledger.index.by_member[member].values()):
        if ledger.state.listings[order.terms.contract].contract.segment in segments:
            ledger.record(OrderCancelled(order.id, "suspension"))


def _in_words(segments: Sequence[Segment]) -> str:
    return sentence("power and gas") if segments[1:] else SEGMENT_WORDS[segments[0]]
