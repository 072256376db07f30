"""What a member and the operator are told of the member's limits and its market making."""

from __future__ import annotations

from collections.abc import Iterator

from hudex_engine.api import answers
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.exposure import exposure, reach
from hudex_engine.core.market_making.assessment import assessment
from hudex_engine.core.market_making.events import MakerAssessed
from hudex_engine.core.market_making.presence import presence
from hudex_engine.core.state import MemberState
from hudex_engine.model.prices import euros, optional_euros
from hudex_engine.model.times import ONE_SECOND
from hudex_engine.model.vocabulary import SEGMENTS


def limit_uses(ledger: Ledger, member: MemberState) -> Iterator[answers.MemberLimitUse]:
    for record in member.limits:
        period = record.period_at(ledger.state.now)
        yield answers.MemberLimitUse(
            limit=record.limit,
            exposure=exposure(reach(ledger, member.member.name, record)),
            period_volume=period.volume,
            period_value=euros(period.value),
            period_ends=record.end_of(period) if period is record.period else None,
        )


def compliance(ledger: Ledger, member: MemberState) -> Iterator[answers.Compliance]:
    maker, now = member.maker, ledger.state.now
    asked = {e.contract: e.ends for e in maker.requests if e.ends > now} if maker else {}
    for each in presence(ledger, member):
        yield answers.Compliance(
            contract=each.contract.name,
            due_seconds=each.due // ONE_SECOND,
            quoted_seconds=each.quoted // ONE_SECOND,
            requested_until=asked.get(each.contract.name),
        )


def maker_days(ledger: Ledger, member: MemberState) -> Iterator[answers.MakerDay]:
    yield from (_maker_day(each, final=True) for each in member.maker_days)
    for segment in SEGMENTS:
        if ledger.state.phases[segment] == "open" and (now := assessment(ledger, member, segment)):
            yield _maker_day(now, final=False)


def _maker_day(found: MakerAssessed, *, final: bool) -> answers.MakerDay:
    return answers.MakerDay(
        day=found.day,
        segment=found.segment,
        final=final,
        presence_percent=optional_euros(found.presence),
        traded=found.traded,
        fees=euros(found.fees),
        kept=found.kept,
        discount=euros(found.discount),
        penalty=euros(found.penalty),
    )
