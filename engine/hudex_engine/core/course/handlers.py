"""The instructor's commands on a course, and the learners' answers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.collateral import standing
from hudex_engine.core.collateral.events import CallChanged, CloseOutPlanned, Deposited
from hudex_engine.core.course import play
from hudex_engine.core.course.events import HandMoved, OfferAnswered, RoundPlanned, SlateWiped
from hudex_engine.core.course.needs import add_need
from hudex_engine.core.course.planning import Planner
from hudex_engine.core.course.prices import mark, plain_cost
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.course.tracking import is_over_otr
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_member, valid_sentence
from hudex_engine.core.market.events import ClockSpeedSet
from hudex_engine.core.membership.events import MemberChanged, UserChanged
from hudex_engine.core.trades.cancellation import decline
from hudex_engine.model.members import Member, User
from hudex_engine.model.phrases import spoken
from hudex_engine.model.scenarios.reading import ScenarioError, parse_scenario
from hudex_engine.model.scenarios.scenario import Scenario

_MOST_ROUNDS, _MOST_READING_SECONDS = 500, 300
_ROBOT = "ROBOT"


@handles(commands.StartRound, "operator")
def start(ledger: Ledger, user: User, command: commands.StartRound) -> None:
    state, scenario = ledger.state, _playable(ledger, command)
    _check_members(ledger, scenario, command.members)
    planner = Planner(ledger, scenario, command.reading_seconds)
    cast = planner.deal(command.members)
    vacant = [e.key for e in scenario.roles if command.robots and e.key not in cast.values()]
    robots = dict(zip(_robot_names(ledger), vacant))
    plan, steps = planner.plan({**cast, **robots}, list(robots))
    for name in robots:
        ledger.record(MemberChanged(Member(name)))
        ledger.record(UserChanged(User(name.lower(), name, short_code=name.replace("-", ""))))
    _wipe_slates(ledger, list(plan.cast))
    over = tuple(each for each in plan.cast if is_over_otr(state, each, scenario.segment))
    ledger.record(RoundPlanned(plan, steps, state.speed, state.world.mood, over))
    ledger.record(ClockSpeedSet(scenario.speed))
    for member in cast:
        brief = scenario.role(cast[member]).brief
        ledger.notify("round_task", member, title=spoken(scenario.title), text=spoken(brief))
    play.run_due(ledger)


def _playable(ledger: Ledger, command: commands.StartRound) -> Scenario:
    state = ledger.state
    if running := state.course.running:
        raise RefusedError("round_running", title=spoken(running.plan.scenario.title))
    if len(state.course.rounds) >= _MOST_ROUNDS:
        raise RefusedError("too_many_rounds", most=_MOST_ROUNDS)
    if not 0 <= command.reading_seconds <= _MOST_READING_SECONDS:
        raise RefusedError("round_reading", most=_MOST_READING_SECONDS)
    try:
        scenario = parse_scenario(command.scenario)
    except ScenarioError as error:
        raise RefusedError("round_file", line=error.faults[0].line, cause=error) from None
    if state.seed is None and (scenario.needs_simulation or command.robots):
        raise RefusedError("round_unsimulated")
    if state.halts:
        raise RefusedError("round_halted")
    return scenario


def _check_members(ledger: Ledger, scenario: Scenario, members: Mapping[str, str]) -> None:
    if not members:
        raise RefusedError("round_empty")
    keys = [each.key for each in scenario.roles]
    for name, role in members.items():
        if known_member(ledger, name).member.simulated or name in ledger.state.course.robots:
            raise RefusedError("round_not_learner", member=name)
        if role and role not in keys:
            raise RefusedError("round_role", role=role, roles=", ".join(keys))


def _robot_names(ledger: Ledger) -> Iterator[str]:
    state = ledger.state
    taken = {each.upper() for each in (*state.members, *state.users)} - set(state.course.robots)
    return (name for number in count(1) if (name := f"{_ROBOT}-{number}") not in taken)


def _wipe_slates(ledger: Ledger, names: list[str]) -> None:
    members, house = ledger.state.members, "SIM-HOUSE"
    while house in members and not members[house].member.simulated:
        house += "-"
    if house not in members:
        ledger.record(MemberChanged(Member(house, simulated=True)))
    for trade in [ledger.state.trades[number] for number in ledger.state.open_requests]:
        if any(map(trade.has_party, names)):
            decline(ledger, trade, None)
    for name in names:
        play.remove_orders(ledger, name)
        if members[name].collateral.call:
            ledger.record(CallChanged(name, None))
        if close_out := members[name].collateral.close_out:
            ledger.record(CloseOutPlanned(name, close_out.by, None))
        ledger.record(SlateWiped(name, house))
    standing.review(ledger)


@handles(commands.EndRound, "operator")
def end(ledger: Ledger, user: User, command: commands.EndRound) -> None:
    play.end(ledger, _running(ledger), counts=command.counts)


@handles(commands.AnswerOffer, "trader")
def answer(ledger: Ledger, user: User, command: commands.AnswerOffer) -> None:
    round_, member, now = _running(ledger), user.member, ledger.state.now
    own = round_.offers_to(member) if member in round_.entrants else []
    offer = next((each for each in own if each.number == command.offer), None)
    if offer is None or offer.until <= now or offer.number in round_.entrants[member].answers:
        raise RefusedError("offer_not_open")
    if not command.accept:
        ledger.record(OfferAnswered(member, offer.number, now, accepted=False))
    elif offer.contract:
        contract, price = (
            ledger.catalogue.named(offer.contract),
            mark(ledger, round_, offer.contract),
        )
        margin = offer.net * contract.hours * (offer.price - price)
        cost = plain_cost(ledger, contract, offer.net, price)
        ledger.record(OfferAnswered(member, offer.number, now, True, margin, cost))
        add_need(ledger, round_, member, offer.contract, offer.net, offer.price)
    else:
        is_needless = ledger.state.members[member].collateral.call is None
        ledger.record(OfferAnswered(member, offer.number, now, True, -offer.fee, 0, is_needless))
        ledger.record(Deposited(member, offer.loan))


def _running(ledger: Ledger) -> RoundRecord:
    if (round_ := ledger.state.course.running) is None:
        raise RefusedError("no_round")
    return round_


@handles(commands.SetHand, "trader")
def set_hand(ledger: Ledger, user: User, command: commands.SetHand) -> None:
    _move_hand(ledger, user.member, raised=command.raised)


@handles(commands.LowerHand, "operator")
def lower_hand(ledger: Ledger, user: User, command: commands.LowerHand) -> None:
    _move_hand(ledger, known_member(ledger, command.member).member.name, raised=False)


@handles(commands.SendMessage, "operator")
def send_message(ledger: Ledger, user: User, command: commands.SendMessage) -> None:
    member = known_member(ledger, command.member).member.name
    ledger.notify("private_message", member, text=valid_sentence(command.text))
    _move_hand(ledger, member, raised=False)


def _move_hand(ledger: Ledger, member: str, *, raised: bool) -> None:
    if raised != (member in ledger.state.course.hands):
        ledger.record(HandMoved(member, ledger.state.now if raised else None))
        if raised:
            ledger.notify_operator("hand_raised", member=member)
