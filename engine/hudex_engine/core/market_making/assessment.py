"""At a segment's close, gives each market maker its discount or its penalty."""

from __future__ import annotations

from fractions import Fraction

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market_making.events import MakerAssessed
from hudex_engine.core.market_making.presence import presence
from hudex_engine.core.state import MemberState
from hudex_engine.model.prices import cents, euros, nearest
from hudex_engine.model.vocabulary import SEGMENT_WORDS, Segment
from hudex_engine.wording import grouped, sentence


def assessment(ledger: Ledger, member: MemberState, segment: Segment) -> MakerAssessed | None:
    """How today would be judged if the segment closed now. None if it has no duty there."""
    maker, day = member.maker, ledger.state.day
    if maker is None or not member.may_trade(segment):
        return None
    found = [each for each in presence(ledger, member) if each.contract.segment == segment]
    if not found:
        return None
    scheme = maker.scheme
    # Rounded down, so that a share just short of the least never reads as reaching it.
    worst = min((10_000 * each.quoted // each.due for each in found if each.due), default=None)
    trades = [maker.traded_on(day, each.contract.name) for each in found]
    traded, fees = map(sum, zip(*trades))
    has_quoted = worst is None or worst >= 100 * scheme.least_presence_percent
    kept = has_quoted and traded >= scheme.least_traded
    discount = nearest(Fraction(fees * scheme.discount_percent, 100)) if kept else 0
    penalty = 0 if kept else cents(scheme.penalty)
    name = member.member.name
    return MakerAssessed(name, segment, day, worst, traded, fees, kept, discount, penalty)


def assess_makers(ledger: Ledger, segment: Segment) -> None:
    """Before the day's contracts are delisted, and before its money is booked as collateral."""
    for member in ledger.state.members.values():
        if member.maker and (found := assessment(ledger, member, segment)):
            ledger.record(found)
            scheme = member.maker.scheme
            if found.traded < scheme.least_traded:
                facts = {"traded": grouped(found.traded), "least": grouped(scheme.least_traded)}
                cause = sentence("it traded {traded} MWh, and had to trade {least}", **facts)
            else:
                cause = sentence(
                    "it quoted for {share}% of the time, and had to for {least}%",
                    share=euros(found.presence or 0),
                    least=scheme.least_presence_percent,
                )
            ledger.notify(
                "maker_kept" if found.kept else "maker_failed",
                found.member,
                member=found.member,
                segment=SEGMENT_WORDS[segment],
                day=found.day,
                amount=grouped(euros(found.discount or found.penalty)),
                **({} if found.kept else {"cause": cause}),
            )
