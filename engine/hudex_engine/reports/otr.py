"""A member's order-to-trade ratios: the month's statement, the day by contract, and warnings."""

from __future__ import annotations

from collections.abc import Iterator

from hudex_engine.api.problems import notice_text
from hudex_engine.core.orders.otr import Ratios, Tally, ratios
from hudex_engine.model.prices import euros
from hudex_engine.model.vocabulary import SEGMENT_WORDS, SEGMENTS, Segment
from hudex_engine.reports.day import Day
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import sentence

_STATEMENT = (
    sentence("Trading day"),
    sentence("Segment"),
    sentence("By number"),
    sentence("Limit by number"),
    sentence("By volume"),
    sentence("Limit by volume"),
    sentence("Breach"),
    sentence("Final"),
)
_BY_CONTRACT = (
    sentence("Segment"),
    sentence("Contract"),
    sentence("Inserts"),
    sentence("Removes"),
    sentence("Updates"),
    sentence("Ordered (MW)"),
    sentence("Number of trades"),
    sentence("Traded (MW)"),
    sentence("By number"),
    sentence("By volume"),
)


def statement(day: Day, name: str) -> Iterator[Cells]:
    """From the first of the month to this day."""
    yield _STATEMENT
    member = day.state.members[name]
    for each in member.month_otr:
        limits = ratios(Tally(), day.state.rules, each.segment, member.member)
        figures = euros(each.by_number), limits.number_limit, euros(each.by_volume)
        yield each.day, each.segment, *figures, limits.volume_limit, each.breach, True
    for segment, found in _todays(day, name):
        figures = found.by_number, found.number_limit, found.by_volume
        yield day.day, segment, *figures, found.volume_limit, found.over_limit, day.is_over


def by_contract(day: Day, name: str) -> Iterator[Cells]:
    yield _BY_CONTRACT
    member = day.state.members[name]
    for segment in SEGMENTS:
        for contract, tally in sorted(member.contract_otr.get(segment, {}).items()):
            found = ratios(tally, day.state.rules, segment, member.member)
            actions = tally.inserts, tally.removes, tally.updates, tally.action_volume
            traded = tally.trades, tally.traded_volume
            yield segment, contract, *actions, *traded, found.by_number, found.by_volume


def warnings(day: Day, name: str) -> list[str]:
    """Only the day's end decides a breach."""
    return [
        notice_text(
            "otr_breach",
            {
                "segment": SEGMENT_WORDS[segment],
                "day": day.day,
                "by_number": found.by_number,
                "by_volume": found.by_volume,
                "number_limit": found.number_limit or sentence("none"),
                "volume_limit": found.volume_limit or sentence("none"),
            },
        )
        for segment, found in _todays(day, name)
        if found.over_limit and day.is_over
    ]


def _todays(day: Day, name: str) -> Iterator[tuple[Segment, Ratios]]:
    member = day.state.members[name]
    for segment, tally in member.segment_otr.items():
        if day.catalogue.calendars[segment].is_trading_day(day.day):
            yield segment, ratios(tally, day.state.rules, segment, member.member)
