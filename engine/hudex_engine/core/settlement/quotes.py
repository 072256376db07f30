"""Reads a day's intervals: the bid-ask pairs of step 1, and the closing quotes of step 6."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import groupby
from typing import NamedTuple

from hudex_engine.core.settlement.session import RestingInterval
from hudex_engine.model.rulebook import SettlementRules

_SECOND = 1_000_000


class Top(NamedTuple):
    start: int
    end: int
    bid: RestingInterval | None
    ask: RestingInterval | None


def pairs(
    intervals: Sequence[RestingInterval],
    stood: Mapping[tuple[int, int], int],
    rules: SettlementRules,
) -> Iterator[tuple[int, RestingInterval, RestingInterval]]:
    """The end of each stretch, with its bid and its ask."""
    least = rules.least_order_seconds * _SECOND
    lasting = {key for key, time in stood.items() if time >= least}

    def identity(top: Top) -> object:
        return [each and (each.order_id, each.price, each.shown) for each in (top.bid, top.ask)]

    tops = tops_of(each for each in intervals if (each.order_id, each.price) in lasting)
    for stretch in _stretches(tops, identity, rules):
        if stretch.bid and stretch.ask:
            yield stretch.end, stretch.bid, stretch.ask


def closing_quotes(
    intervals: Sequence[RestingInterval], window_start: int, rules: SettlementRules
) -> tuple[int | None, int | None]:
    tops = [
        top._replace(start=max(top.start, window_start))
        for top in tops_of(each for each in intervals if each.end > window_start)
        if top.end > window_start
    ]
    by_bid = _stretches(tops, lambda top: top.bid and top.bid.price, rules)
    by_ask = _stretches(tops, lambda top: top.ask and top.ask.price, rules)
    bid_end, bid = max(((top.end, top.bid.price) for top in by_bid if top.bid), default=(0, None))
    ask_end, ask = max(((top.end, top.ask.price) for top in by_ask if top.ask), default=(0, None))
    if bid is not None and ask is not None and bid >= ask:
        return (bid, None) if bid_end > ask_end else (None, ask)
    return bid, ask


def _stretches(
    tops: Iterable[Top], identity: Callable[[Top], object], rules: SettlementRules
) -> Iterator[Top]:
    for _, group in groupby(tops, identity):
        run = list(group)
        if run[-1].end - run[0].start >= rules.least_quote_seconds * _SECOND:
            yield run[0]._replace(end=run[-1].end)


def tops_of(intervals: Iterable[RestingInterval]) -> Iterator[Top]:
    """The best bid and ask between each moment at which anything changed and the next."""
    waiting = sorted(intervals, key=lambda each: -each.start)
    moments = sorted({moment for each in waiting for moment in (each.start, each.end)})
    heaps: dict[str, list[tuple[int, int, int, RestingInterval]]] = {"buy": [], "sell": []}
    for start, end in zip(moments, moments[1:]):
        while waiting and waiting[-1].start <= start:
            interval = waiting.pop()
            rank = -interval.price if interval.side == "buy" else interval.price
            heappush(heaps[interval.side], (rank, interval.entry, interval.start, interval))
        for heap in heaps.values():
            while heap and heap[0][-1].end <= start:
                heappop(heap)
        bid, ask = (heap[0][-1] if heap else None for heap in heaps.values())
        yield Top(start, end, bid, ask)
