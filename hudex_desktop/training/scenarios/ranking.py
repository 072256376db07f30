"""Ranks the class by what each member has done since the scenario began."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.training.scenarios.scenario import Scenario, Target

# Refusals that a trader could have seen coming. A slip of the keys is not among them, nor is an
# order that was already on its way when it filled or when a halt began.
REFUSALS = ("price_collar", "self_trade", "throttled", "member_limit", "member_suspended")
_ZERO = Decimal("0.00")


class Standing(NamedTuple):
    """Money is in EUR. Members with the same score and as many breaches share a place."""

    place: int
    member: str
    traders: tuple[str, ...]
    trades: int
    # Profit at the mark, after fees.
    result: Decimal
    missed_megawatts: int
    miss_cost: Decimal
    # By refusal code, "otr", "position" or "sanction".
    breaches: dict[str, int]
    score: Decimal

    @property
    def breach_count(self) -> int:
        return sum(self.breaches.values())


class _Before(NamedTuple):
    fees: Decimal = _ZERO
    refusals: Counter[str] = Counter()
    over_limit: bool = False
    sanctions: Sequence[hudex.Sanction] = ()


class Scorer:
    """Keeps the fills itself, because a client keeps only a member's latest."""

    def __init__(
        self,
        scenario: Scenario,
        targets: Sequence[tuple[Target, hudex.Contract]],
        market: hudex.Market,
        members: Iterable[hudex.MemberRecord],
        ends: datetime,
        onlooker: str,
    ) -> None:
        self._scenario, self._targets, self._market = scenario, targets, market
        self._ends, self._onlooker = ends, onlooker
        self._last_trade = max((each.trade for each in market.fills), default=0)
        self._fills: defaultdict[str, dict[int, hudex.Fill]] = defaultdict(dict)
        self._marks: dict[str, Decimal] = {}
        self._present: defaultdict[str, set[str]] = defaultdict(set)
        self._before = {each.member.name: self._record(each) for each in members}

    def hear(self, updates: Sequence[hudex.Update]) -> None:
        for each in updates:
            if isinstance(each, hudex.Fill) and each.trade > self._last_trade:
                self._fills[each.member][each.trade] = each

    def rank(self, members: Iterable[hudex.MemberRecord]) -> list[Standing]:
        found = (self._standing(each) for each in members if not each.member.simulated)
        standings = sorted(filter(None, found), key=lambda each: (_merit(each), each.member))
        merits = [_merit(each) for each in standings]
        return [each._replace(place=merits.index(_merit(each)) + 1) for each in standings]

    def _record(self, record: hudex.MemberRecord) -> _Before:
        name = record.member.name
        return _Before(
            self._market.balance(member=name).fees,
            sum((Counter(each.refusals) for each in record.traders), Counter()),
            self._market.otr(self._scenario.segment, member=name).over_limit,
            record.sanctions,
        )

    def _standing(self, record: hudex.MemberRecord) -> Standing | None:
        """None for a member that takes no part."""
        name, now = record.member.name, self._record(record)
        before = self._before.get(name, _Before())
        every = sorted(self._fills[name].values(), key=lambda each: each.trade)
        fills = [each for each in every if not each.cancelled and each.at <= self._ends]
        traders = self._present[name]
        traders.update(each.user.name for each in record.traders if each.logged_in)
        traders.update(each.user for each in fills if each.user)
        breaches = self._breaches(before, now, fills)
        if not (fills or breaches or (traders and name != self._onlooker)):
            return None
        result = sum(map(self._profit, fills), before.fees - now.fees)
        missed, miss_cost = 0, _ZERO
        for target, contract in self._targets:
            off = abs(target.net - sum(_net(f) for f in fills if f.contract == contract.name))
            missed, miss_cost = missed + off, miss_cost + off * contract.hours * target.miss_cost
        score = result - miss_cost - self._scenario.breach_cost * sum(breaches.values())
        names = tuple(sorted(traders))
        return Standing(0, name, names, len(fills), result, missed, miss_cost, breaches, score)

    def _breaches(self, before: _Before, now: _Before, fills: list[hudex.Fill]) -> dict[str, int]:
        counts = {code: now.refusals[code] - before.refusals[code] for code in REFUSALS}
        counts["otr"] = int(now.over_limit and not before.over_limit)
        counts["position"] = _times_past(self._scenario.max_position, fills)
        counts["sanction"] = sum(each not in before.sanctions for each in now.sanctions)
        return {kind: count for kind, count in counts.items() if count}

    def _profit(self, fill: hudex.Fill) -> Decimal:
        # The last known mark serves once a contract has expired.
        if (mark := self._market.mark(fill.contract)) is not None:
            self._marks[fill.contract] = mark
        return _net(fill) * fill.hours * (self._marks.get(fill.contract, fill.price) - fill.price)


def _merit(standing: Standing) -> tuple[Decimal, int]:
    return -standing.score, standing.breach_count


def _net(fill: hudex.Fill) -> int:
    return fill.quantity if fill.side == "buy" else -fill.quantity


def _times_past(limit: int | None, fills: Iterable[hudex.Fill]) -> int:
    held: Counter[str] = Counter()
    times = 0
    for fill in fills:
        before = held[fill.contract]
        held[fill.contract] += _net(fill)
        times += limit is not None and abs(before) <= limit < abs(held[fill.contract])
    return times
