"""Draws a round from a scenario: its days, its contracts, its roles and its turn of events."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256

from msgspec.structs import replace

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.course.plan import Plan, Step
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.contracts import Catalogue, Contract
from hudex_engine.model.scenarios.scenario import Cue, Role, Scenario, scope_of
from hudex_engine.model.times import LAST_YEAR, ONE_SECOND, local_day

_LOOKS = 120
# Play starts this long after an opening, so that there are prices on the screen.
_FIRST_QUOTES = timedelta(minutes=1)
_USUAL_PRODUCT = {"power": "base_month", "gas": "gas_month"}


class Planner:
    """Raises RefusedError if this exchange cannot play the scenario."""

    def __init__(self, ledger: Ledger, scenario: Scenario, reading_seconds: int) -> None:
        self._ledger, self._state, self._scenario = ledger, ledger.state, scenario
        self._number = len(self._state.course.rounds) + 1
        self._reading = reading_seconds * scenario.speed * ONE_SECOND
        self._sessions = tuple(
            days_of_play(ledger.catalogue, scenario, self._state.now, self._reading)
        )
        self._listed = ledger.catalogue.listed_at(self._sessions[0][0])

    def deal(self, members: Mapping[str, str]) -> dict[str, str]:
        """A member without a role gets the one that is furthest below its share."""
        cast = {name: role for name, role in members.items() if role}
        taken = Counter(cast.values())
        for name in sorted(members.keys() - cast.keys(), key=lambda each: self._draw(each, 2**32)):
            role = min(self._scenario.roles, key=lambda e: Fraction(2 * taken[e.key] + 1, e.share))
            cast[name] = role.key
            taken[role.key] += 1
        return dict(sorted(cast.items()))

    def plan(self, cast: dict[str, str], robots: Sequence[str]) -> tuple[Plan, tuple[Step, ...]]:
        scenario, turns = self._scenario, self._scenario.turns or [""]
        turn = turns[self._draw("turn", len(turns))]
        # All of them, so that a fault does not wait for the round that draws its turn.
        cues = [self._timed(place, each) for place, each in enumerate(scenario.cues)]
        roles = tuple(map(self._named, scenario.roles))
        named = [each.contract for role in roles for each in role.targets]
        named += (each for role in roles for each in role.contracts)
        named += (cue.contract for _, cue in cues if cue.contract)
        plan = Plan(
            number=self._number,
            scenario=replace(scenario, roles=roles, cues=()),
            contracts=tuple(dict.fromkeys(named or [self._name(_USUAL_PRODUCT[scenario.segment])])),
            cast=cast,
            robots=tuple(robots),
            reading_from=self._sessions[0][0] - self._reading,
            sessions=self._sessions,
        )
        steps = [Step(self._sessions[0][0], "begin"), *self._looks()]
        steps += (Step(at, "cue", cue) for at, cue in cues if cue.turn in ("", turn))
        steps += (Step(end, "adjourn") for _, end in self._sessions[:-1])
        steps.append(Step(self._sessions[-1][1], "end"))
        return plan, tuple(sorted(steps, key=lambda each: each.at))

    def _looks(self) -> Iterator[Step]:
        count = _LOOKS // len(self._sessions)
        for start, end in self._sessions:
            yield from (Step(start + (end - start) * n / count, "look") for n in range(count + 1))

    def _named(self, role: Role) -> Role:
        """The role may also trade whatever its news and tenders will ask of it."""
        targets = tuple(replace(each, contract=self._name(each.contract)) for each in role.targets)
        later = [e.contract for e in self._scenario.cues if e.contract and e.role in ("", role.key)]
        allowed = map(self._name, (*role.contracts, *later) if role.contracts else ())
        return replace(role, targets=targets, contracts=tuple(dict.fromkeys(allowed)))

    def _timed(self, place: int, cue: Cue) -> tuple[datetime, Cue]:
        if halted := scope_of(cue.scope).contract:
            self._name(halted)
        late = self._draw(str(place), _seconds(cue.within) + 1)
        at = self._sessions[cue.day - 1][0] + (_seconds(cue.minute) + late) * ONE_SECOND
        return at, replace(cue, contract=cue.contract and self._name(cue.contract))

    def _name(self, word: str) -> str:
        """A product's first contract that trades to the end, unless its expiry is the point."""
        end = self._sessions[-1][1]
        lasting = (
            each
            for each in self._listed
            if each.expires_at > end or word in (each.name, self._scenario.expiry)
        )
        return _front(list(lasting), word).name

    def _draw(self, what: str, choices: int) -> int:
        """The core has no chance of its own, and a replay must draw the same."""
        text = f"{self._state.seed}/{self._number}/{self._state.now.isoformat()}/{what}"
        return int.from_bytes(sha256(text.encode()).digest(), "big") % choices


def days_of_play(
    catalogue: Catalogue, scenario: Scenario, now: datetime, reading: timedelta
) -> Iterator[tuple[datetime, datetime]]:
    """Each one's start and end, for a round that is started now. Raises RefusedError."""
    calendar = catalogue.calendars[scenario.segment]
    length = timedelta(minutes=scenario.minutes)
    day = local_day(now)
    if not calendar.is_trading_day(day) or now + reading + length >= calendar.closing(day):
        day = calendar.shift(day, 1)
    if scenario.expiry:
        listed = catalogue.listed_at(calendar.opening(day))
        day = _front(listed, scenario.expiry).last_trading_day
    for _ in range(scenario.days):
        start = max(calendar.opening(day) + _FIRST_QUOTES, now) + reading
        if start + length >= calendar.closing(day) or day.year >= LAST_YEAR:
            raise RefusedError("round_too_long")
        yield start, start + length
        day, reading = calendar.shift(day, 1), timedelta(0)


def _front(listed: Sequence[Contract], word: str) -> Contract:
    fitting = [each for each in listed if word in (each.name, each.product)]
    if not fitting:
        raise RefusedError("round_unlisted", contract=word)
    return min(fitting, key=lambda each: each.first_day)


def _seconds(minutes: Decimal) -> int:
    return int(minutes * 60)
