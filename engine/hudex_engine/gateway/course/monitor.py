"""Answers DescribeCourse: every round's results, and how each member is doing now."""

from __future__ import annotations

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.course import Course, Participant
from hudex_engine.api.replies import Reply
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.course.scoring import done_percent
from hudex_engine.core.course.tasks import is_quoting
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import MemberState, State
from hudex_engine.gateway.course.rounds import outline, whose
from hudex_engine.gateway.hedge_book import if_closed_now
from hudex_engine.gateway.marks import Marks
from hudex_engine.model.members import User
from hudex_engine.model.prices import two_decimals

_NEAR_CALL_PERCENT = 90
# Shares of the round: without a sign of life for so long, and the time for closing positions.
_IDLE, _LAST_STRETCH = Fraction(1, 5), Fraction(9, 10)


def describe_course(ledger: Ledger, user: User, query: commands.DescribeCourse) -> Reply:
    state, course, own = ledger.state, ledger.state.course, whose(ledger, user, None)
    online = {each.user.member for each in state.users.values() if each.logged_in}
    places, marks, participants = _places(state), Marks(ledger, {}), []
    for name, member in state.members.items():
        if own not in (None, name) or member.member.simulated or name in course.robots:
            continue
        percent, mine = _margin_percent(state, member, marks), places[name]
        participant = Participant(
            member=name,
            connected=name in online,
            hand_raised_at=course.hands.get(name),
            mean_place=two_decimals(Fraction(sum(mine)) / len(mine)) if mine else None,
            rounds=len(mine),
            margin_percent=percent,
            near_call=bool(member.collateral.call) or (percent or 0) >= _NEAR_CALL_PERCENT,
        )
        if course.running and name in course.running.entrants:
            participant = _in_play(ledger, course.running, participant)
        participants.append(participant)
    rounds = tuple(outline(ledger, each, own) for each in course.rounds) if query.rounds else ()
    return Reply(status="ok", course=Course(rounds=rounds, participants=tuple(participants)))


def _places(state: State) -> defaultdict[str, list[Decimal]]:
    places = defaultdict(list)
    for round_ in state.course.rounds:
        for each in round_.ended.placings if round_.ended and round_.ended.counts else ():
            if each.class_place is not None:
                places[each.member].append(each.class_place)
    return places


def _margin_percent(state: State, member: MemberState, marks: Marks) -> int | None:
    _, margin, collateral = if_closed_now(state, member, marks)
    if collateral is None or not margin:
        return None
    return min(int(margin * 10_000) // max(collateral, 1), 999)


def _in_play(ledger: Ledger, round_: RoundRecord, participant: Participant) -> Participant:
    name, plan, now = participant.member, round_.plan, ledger.state.now
    entrant, last = round_.entrants[name], _last_active(ledger.state, round_, name)
    played = Fraction(plan.played(now), plan.seconds)
    done, job = done_percent(ledger, round_, name), round_.role(name).job
    if job == "market_maker":
        off_target = is_quoting(ledger, round_, name) is False
    elif done is None:
        off_target = entrant.open_mwh > 0 and (job == "hedger" or played > _LAST_STRETCH)
    else:
        # Behind an even pace, or further from hedged than it began.
        off_target = done < 100 * played - 10 or (done == 0 and bool(entrant.deals))
    silent = played - Fraction(plan.played(last) if last else 0, plan.seconds)
    return replace(
        participant,
        last_active=last,
        idle=silent >= _IDLE and (off_target or last is None),
        off_target=off_target and plan.is_playing(now),
        last_refusal=entrant.last_refusal,
    )


def _last_active(state: State, round_: RoundRecord, name: str) -> datetime | None:
    entrant = round_.entrants[name]
    times = [*state.members[name].messages.times[-1:], *(e.at for e in entrant.answers.values())]
    times += [entrant.last_refusal.at] if entrant.last_refusal else []
    return max((each for each in times if each >= round_.plan.reading_from), default=None)
