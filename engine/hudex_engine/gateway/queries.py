"""Answers the commands that change nothing."""

from __future__ import annotations

from collections.abc import Callable
from math import floor
from typing import Any

from msgspec.structs import replace

from hudex_engine.api import answers, commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.handlers import supervisors
from hudex_engine.core.lookups import known_contract
from hudex_engine.core.state import MemberState, UserState
from hudex_engine.core.trades import cancellation
from hudex_engine.gateway import projection
from hudex_engine.gateway.classwork import describe_classwork
from hudex_engine.gateway.clearing import describe_clearing
from hudex_engine.gateway.course.monitor import describe_course
from hudex_engine.gateway.course.rounds import describe_round
from hudex_engine.gateway.day_ahead import describe_day_ahead
from hudex_engine.gateway.hedge_book import describe_hedge_book
from hudex_engine.gateway.limits import compliance, limit_uses, maker_days
from hudex_engine.gateway.margin import describe_margin
from hudex_engine.gateway.procedures import describe_procedures
from hudex_engine.gateway.reporting import describe_reporting
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros, nearest
from hudex_engine.model.rulebook_checks import thresholds
from hudex_engine.wording import sentence, wording_of


def _contract(ledger: Ledger, user: User, query: commands.DescribeContract) -> Reply:
    contract = known_contract(ledger, query.contract)
    history = ledger.state.pricing.history.get(contract.name, {})
    prices = {day: euros(price) for day, price in history.items()}
    return Reply(status="ok", contract=projection.contract(ledger, contract), history=prices)


def _cancellation(ledger: Ledger, user: User, query: commands.DescribeCancellation) -> Reply:
    trade = cancellation.own_trade(ledger.state, user, query.trade)
    found, obstacle = cancellation.prospect(ledger, trade), None
    try:
        cancellation.check_request(ledger, trade, found)
    except RefusedError as error:
        obstacle = error.problem
    reference, deviation = found.reference, None
    if reference and reference.cents:
        # Rounded down, so that a price just short of the threshold never reads as reaching it.
        deviation = euros(floor(abs(trade.price / reference.cents - 1) * 10_000))
    terms = answers.CancellationTerms(
        ground=found.ground,
        obstacle=obstacle,
        deadline=found.deadline,
        fee=euros(found.fee),
        consent_minutes=ledger.state.rules.cancellation.consent_minutes,
        reference=euros(nearest(reference.cents)) if reference else None,
        reference_name=str(reference.basis) if reference else "",
        wording=wording_of(reference.basis) if reference else None,
        deviation=deviation,
        threshold=found.threshold,
    )
    return Reply(status="ok", cancellation=terms)


def _settlement(ledger: Ledger, user: User, query: commands.ExplainSettlement) -> Reply:
    if query.waiting and user.role != "operator":
        raise RefusedError("not_permitted", user=user.name, who=sentence("the operator"))
    pricing = ledger.state.pricing
    runs = pricing.waiting if query.waiting else pricing.published
    every = [each for run in runs.values() for each in run.values()]
    if query.contract is None:
        return Reply(status="ok", explanations=tuple(replace(each, inputs=()) for each in every))
    contract = known_contract(ledger, query.contract)
    return Reply(
        status="ok",
        explanations=tuple(each for each in every if each.contract == contract.name),
        contract=projection.contract(ledger, contract),
    )


def _members(ledger: Ledger, user: User, query: commands.DescribeMembers) -> Reply:
    members = ledger.state.members
    if user.role != "operator":
        return Reply(status="ok", members=(_member(ledger, members[user.member]),))
    return Reply(
        status="ok",
        members=tuple(_member(ledger, each) for each in members.values()),
        vendors=tuple(
            _trader(each) for each in ledger.state.users.values() if each.user.role == "vendor"
        ),
    )


def _trader(record: UserState) -> answers.TraderRecord:
    return answers.TraderRecord(
        user=record.user,
        logged_in=record.logged_in,
        limits=record.limits,
        refusals=dict(record.refusals),
    )


def _member(ledger: Ledger, record: MemberState) -> answers.MemberRecord:
    name = record.member.name
    users = [each for each in ledger.state.users.values() if each.user.member == name]
    return answers.MemberRecord(
        member=record.member,
        suspended=record.suspended_in,
        restricted=bool(record.restricted),
        restricted_in=record.restricted,
        traders=tuple(_trader(each) for each in users if each.user.role == "trader"),
        back_offices=tuple(_trader(each) for each in users if each.user.role == "back_office"),
        sanctions=tuple(
            answers.Sanction(
                at=each.at,
                kind=each.kind,
                reason=each.reason,
                fine_huf=each.fine_huf,
                segment=each.segment,
            )
            for each in record.sanctions
        ),
        compliance=tuple(compliance(ledger, record)),
        maker_scheme=record.maker.scheme if record.maker else None,
        maker_days=tuple(maker_days(ledger, record)),
        limits=tuple(limit_uses(ledger, record)),
        supervisors=supervisors(ledger.state, name),
        throttle=record.throttle,
    )


def _thresholds(ledger: Ledger, user: User, query: commands.DescribeThresholds) -> Reply:
    return Reply(status="ok", thresholds=thresholds(ledger.state.rules))


def _rules(ledger: Ledger, user: User, query: commands.DescribeRules) -> Reply:
    return Reply(status="ok", rules=ledger.state.rules)


def answer(ledger: Ledger, user: User, query: commands.Command) -> Reply:
    """Raises RefusedError."""
    if user.role in _ONLOOKERS_MAY_ASK and type(query) not in _ONLOOKERS_MAY_ASK[user.role]:
        raise RefusedError("not_permitted", user=user.name, who=sentence("traders"))
    return QUERIES[type(query)](ledger, user, query)


# Whatever is about prices would tell the public more than its late feed does.
_NO_PRICES = (commands.Ping, commands.DescribeRules, commands.DescribeThresholds)
_ONLOOKERS_MAY_ASK = {
    "public": _NO_PRICES,
    "vendor": (
        *_NO_PRICES,
        commands.DescribeContract,
        commands.ExplainSettlement,
        commands.DescribeDayAhead,
    ),
}
QUERIES: dict[type, Callable[[Ledger, User, Any], Reply]] = {
    commands.DescribeContract: _contract,
    commands.DescribeCancellation: _cancellation,
    commands.ExplainSettlement: _settlement,
    commands.DescribeDayAhead: describe_day_ahead,
    commands.DescribeClasswork: describe_classwork,
    commands.DescribeRound: describe_round,
    commands.DescribeCourse: describe_course,
    commands.DescribeClearing: describe_clearing,
    commands.DescribeMargin: describe_margin,
    commands.DescribeHedgeBook: describe_hedge_book,
    commands.DescribeMembers: _members,
    commands.DescribeProcedures: describe_procedures,
    commands.DescribeReporting: describe_reporting,
    commands.DescribeThresholds: _thresholds,
    commands.DescribeRules: _rules,
    commands.Ping: lambda *_: Reply(status="ok"),
}
