"""The order-to-trade ratio (Market Rules III.8.4)."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from hudex_engine.model.members import Member
from hudex_engine.model.prices import euros
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.vocabulary import Segment


class Tally(Struct):
    """One day's counted actions and trades."""

    inserts: int = 0
    removes: int = 0
    updates: int = 0
    action_volume: int = 0
    trades: int = 0
    traded_volume: int = 0


class Ratios(NamedTuple):
    weighted_actions: int
    by_number: Decimal
    by_volume: Decimal
    number_limit: int | None
    volume_limit: int | None
    over_limit: bool


def ratios(tally: Tally, rules: Rulebook, segment: Segment, member: Member) -> Ratios:
    weights, limits = rules.otr, rules.segment(segment)
    actions = (
        tally.inserts * weights.insert_weight
        + tally.removes * weights.remove_weight
        + tally.updates * weights.update_weight
    )
    factor = weights.market_maker_factor if member.market_maker else 1
    number_limit = limits.otr_limit_by_number and limits.otr_limit_by_number * factor
    volume_limit = limits.otr_limit_by_volume and limits.otr_limit_by_volume * factor
    by_number, too_many = _ratio(actions, tally.trades, number_limit)
    by_volume, too_much = _ratio(tally.action_volume, tally.traded_volume, volume_limit)
    return Ratios(actions, by_number, by_volume, number_limit, volume_limit, too_many or too_much)


def _ratio(ordered: int, traded: int, limit: int | None) -> tuple[Decimal, bool]:
    """To two decimals, halves away from zero, and whether it is over the limit before rounding."""
    excess, divisor = ordered - traded, traded or 1
    hundredths = (200 * abs(excess) + divisor) // (2 * divisor)
    is_over = limit is not None and excess > limit * divisor
    return euros(hundredths if excess >= 0 else -hundredths), is_over
