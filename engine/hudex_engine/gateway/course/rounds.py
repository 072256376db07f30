"""Answers DescribeRound."""

from __future__ import annotations

from typing import Literal

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.course import Round, RoundGoal, RoundOffer, RoundTask
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.core.course.events import OfferMade, RolePriced
from hudex_engine.core.course.exposure import after_cascading
from hudex_engine.core.course.records import Entrant, RoundRecord
from hudex_engine.core.course.scoring import miss_cost, placings
from hudex_engine.core.course.tasks import is_quoting, permitted
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import member_asked_about
from hudex_engine.gateway.course.debrief import debrief
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros
from hudex_engine.wording import sentence


def describe_round(ledger: Ledger, user: User, query: commands.DescribeRound) -> Reply:
    member, rounds = whose(ledger, user, query.member), ledger.state.course.rounds
    if query.number is not None and not 1 <= query.number <= len(rounds):
        raise RefusedError("unknown_round", number=query.number)
    if not rounds:
        return Reply(status="ok")
    round_ = rounds[(query.number or 0) - 1]
    role = round_.plan.cast.get(member or "")
    view = replace(
        outline(ledger, round_, member),
        news=tuple(each.news for each in round_.news if each.role in ("", role)),
        task=_task(ledger, round_, member) if member and member in round_.entrants else None,
    )
    # During the round, it would tell a learner whether an open tender pays.
    if query.debrief and view.has_debrief and (round_.ended or user.role == "operator"):
        view = replace(view, debrief=debrief(ledger, round_, member))
    return Reply(status="ok", round=view)


def whose(ledger: Ledger, user: User, named: str | None) -> str | None:
    """The member through whose eyes the user looks. None is the instructor's view."""
    if user.role not in ("trader", "operator"):
        raise RefusedError("not_permitted", user=user.name, who=sentence("traders"))
    if user.role == "operator" and not named:
        return None
    return member_asked_about(ledger, user, named).member.name


def outline(ledger: Ledger, round_: RoundRecord, member: str | None) -> Round:
    plan, now = round_.plan, ledger.state.now
    return Round(
        number=plan.number,
        title=plan.scenario.title,
        brief=plan.scenario.brief,
        segment=plan.scenario.segment,
        phase="over" if round_.ended else "playing" if plan.is_playing(now) else "waiting",
        sessions=plan.sessions,
        seconds_left=0 if round_.ended else plan.seconds - plan.played(now),
        counts=round_.ended is None or round_.ended.counts,
        has_debrief=bool(round_.prices) and member in (None, *round_.entrants),
        placings=tuple(e for e in placings(ledger, round_) if member in (None, e.member)),
    )


def _task(ledger: Ledger, round_: RoundRecord, member: str) -> RoundTask:
    role, entrant = round_.role(member), round_.entrants[member]
    costs = round_.costs.get(role.key) or RolePriced(role.key, 0, 0, 0, 0)
    catalogue, now = ledger.catalogue, round_.ended_at or ledger.state.now
    needs = entrant.wanted if round_.costs else {each.contract: each.net for each in role.targets}
    wanted, held = (after_cascading(catalogue, each, now) for each in (needs, entrant.held))
    goals = (
        RoundGoal(
            contract=name,
            wanted=wanted.get(name, 0),
            held=held.get(name, 0),
            miss_cost=euros(miss_cost(round_, member, [catalogue.named(name)])),
        )
        for name in {**wanted, **held}
        if name in wanted or held[name]
    )
    return RoundTask(
        brief=role.brief,
        contracts=tuple(permitted(ledger, role)),
        goals=tuple(goals),
        max_position=role.max_position,
        collateral=euros(costs.collateral),
        risk_cost=euros(costs.risk_cost),
        miss_cost=euros(costs.miss_cost),
        breach_cost=round_.plan.scenario.breach_cost,
        quote_quantity=role.quote_quantity,
        quote_spread=euros(costs.quote_spread if role.quote_quantity else 0),
        is_quoting=not round_.ended and bool(is_quoting(ledger, round_, member)),
        offers=tuple(
            _offer(each, entrant, is_over=bool(round_.ended) or each.until <= now)
            for each in round_.offers_to(member)
        ),
    )


def _offer(offer: OfferMade, entrant: Entrant, *, is_over: bool) -> RoundOffer:
    state: Literal["open", "accepted", "refused", "lapsed"] = "lapsed" if is_over else "open"
    if answer := entrant.answers.get(offer.number):
        state = "accepted" if answer.accepted else "refused"
    view = RoundOffer(
        number=offer.number, at=offer.at, until=offer.until, text=offer.text, state=state
    )
    if offer.contract:
        return replace(view, contract=offer.contract, net=offer.net, price=euros(offer.price))
    return replace(view, loan=euros(offer.loan), fee=euros(offer.fee))
