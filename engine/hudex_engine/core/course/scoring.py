"""Scores each member for its job, and places it among those who had the same role."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from hudex_engine.core.course.events import RoundDealt
from hudex_engine.core.course.exposure import open_mwh, open_spans
from hudex_engine.core.course.prices import mark
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.course.tasks import main_contract
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.contracts import Contract
from hudex_engine.model.course import Placing, Score
from hudex_engine.model.prices import cents, euros, nearest, two_decimals


def placings(ledger: Ledger, round_: RoundRecord) -> tuple[Placing, ...]:
    """By role and then by place. Those who are absent come last in their role."""
    if round_.ended:
        return round_.ended.placings
    plan, dealt = round_.plan, {c for each in round_.entrants.values() for c in each.gaps}
    marks = {each: mark(ledger, round_, each) for each in dealt}
    learners = [n for n, each in round_.entrants.items() if each.present and n not in plan.robots]
    found: list[Placing] = []
    for role in plan.scenario.roles:
        own = [_placing(ledger, round_, name, marks) for name in round_.members_of(role.key)]
        own.sort(key=lambda each: (each.member not in learners, -each.score.total))
        totals = [each.score.total for each in own if each.member in learners]
        found += (_placed(e, totals, len(learners)) if e.member in learners else e for e in own)
    return tuple(found)


def _placed(placing: Placing, totals: Sequence[Decimal], class_size: int) -> Placing:
    """Roles differ in size, so a place is stretched to the class before rounds are averaged.

    Equal scores share the mean of their places, or a class that did nothing would all be first.
    """
    ahead, level = totals.index(placing.score.total), totals.count(placing.score.total)
    stretched = Fraction(2 * ahead + level, 2 * len(totals)) * class_size + Fraction(1, 2)
    return replace(
        placing, place=ahead + 1, rivals=len(totals), class_place=two_decimals(stretched)
    )


def _placing(ledger: Ledger, round_: RoundRecord, member: str, marks: Mapping[str, int]) -> Placing:
    entrant, role = round_.entrants[member], round_.role(member)
    return Placing(
        member=member,
        role=role.name,
        job=role.job,
        robot=member in round_.plan.robots,
        place=None,
        rivals=0,
        class_place=None,
        score=_score(ledger, round_, member, marks),
        trades=len(entrant.deals),
        refusals=entrant.refusals,
        open_mwh=entrant.open_mwh,
        done_percent=done_percent(ledger, round_, member),
    )


def done_percent(ledger: Ledger, round_: RoundRecord, member: str) -> int | None:
    entrant, job = round_.entrants[member], round_.role(member).job
    if job == "market_maker":
        looks = entrant.looks_quoting + entrant.looks_silent
        return 100 * entrant.looks_quoting // looks if looks else None
    need = open_mwh(ledger, entrant.wanted) if job == "hedger" else 0
    return max(100 * (need - entrant.open_mwh) // need, 0) if need else None


def _score(ledger: Ledger, round_: RoundRecord, member: str, marks: Mapping[str, int]) -> Score:
    entrant, role, plan = round_.entrants[member], round_.role(member), round_.plan
    costs = round_.costs.get(role.key)
    execution = sum(each.edge for each in entrant.deals) - ledger.state.members[member].account.fees
    moves = sum(e.net * e.hours * (marks[e.contract] - e.market_price) for e in entrant.deals)
    for need in entrant.needs:
        hours = ledger.catalogue.named(need.contract).hours
        moves -= need.net * hours * (marks[need.contract] - need.price)
    windfall = _gifts(entrant.deals, round_.entrants) if ledger.state.seed is not None else 0
    if role.job != "speculator":
        # Luck may pay for the costs of dealing, and no more.
        windfall += max(moves - max(windfall - execution, 0), 0)
    carried = entrant.carried_until(plan.played(ledger.state.now))
    risk = nearest(Fraction(carried * costs.risk_cost, plan.seconds)) if costs else 0
    missed = left_open_cost(ledger, round_, member) + silence_cost(ledger, round_, member)
    return Score(
        execution=euros(execution),
        price_moves=euros(moves),
        offers=euros(sum(each.margin for each in entrant.answers.values())),
        windfall=euros(-windfall),
        risk=euros(-risk),
        missed=euros(-missed),
        breaches=euros(-cents(plan.scenario.breach_cost) * sum(entrant.breaches.values())),
    )


def _gifts(deals: Iterable[RoundDealt], players: Container[str]) -> int:
    """What came from one classmate beyond half a spread on the net MWh. So no pair can pump.

    A member that is not playing has no score to lose, so it may not even save one the spread.
    """
    gains: Counter[str] = Counter()
    fair: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for deal in deals:
        if deal.classmate:
            gains[deal.classmate] += deal.edge
            fair[deal.classmate][deal.contract] += deal.net * deal.hours * deal.half_spread
    spreads = {name: sum(map(abs, each.values())) for name, each in fair.items()}
    allowed = {name: each if name in players else -each for name, each in spreads.items()}
    return sum(max(gain - allowed[name], 0) for name, gain in gains.items())


def miss_cost(round_: RoundRecord, member: str, delivered: Sequence[Contract]) -> int:
    """In cents a MWh: a target's own figure, or else the role's."""
    role, names = round_.role(member), {each.name for each in delivered}
    own = (e.miss_cost for e in role.targets if e.contract in names and e.miss_cost is not None)
    costs = round_.costs.get(role.key)
    return max(map(cents, own), default=costs.miss_cost if costs else 0)


def left_open_cost(ledger: Ledger, round_: RoundRecord, member: str) -> int:
    spans = open_spans(ledger, round_.entrants[member].gaps)
    return sum(each.mwh * miss_cost(round_, member, each.contracts) for each in spans)


def silence_cost(ledger: Ledger, round_: RoundRecord, member: str) -> int:
    """A market maker that never quotes pays as if it had ended at its position limit."""
    entrant = round_.entrants[member]
    if not entrant.looks_silent:
        return 0
    role = round_.role(member)
    mwh = (role.max_position or 0) * ledger.catalogue.named(main_contract(round_, role)).hours
    looks = entrant.looks_quoting + entrant.looks_silent
    return nearest(Fraction(mwh * round_.costs[role.key].miss_cost * entrant.looks_silent, looks))
