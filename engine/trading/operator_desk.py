"""The operator's commands: halts, suspensions, thresholds and the clock's speed."""

from __future__ import annotations

from datetime import timedelta

from msgspec.structs import replace

from engine.model import commands, events
from engine.model.identifiers import SHORT_CODE_LENGTH, is_short_code
from engine.model.members import User
from engine.model.orders import Halt, Scope
from engine.model.problems import RefusedError
from engine.model.products import PRODUCTS
from engine.model.rulebook_checks import RuleError, with_threshold
from engine.model.terms import SEGMENTS, Segment
from engine.model.times import stamp
from engine.trading import checks
from engine.trading.ledger import Ledger
from engine.trading.state import MemberState

FASTEST_SPEED = 3600


def halt(ledger: Ledger, user: User, command: commands.HaltTrading) -> None:
    scope = _scope(ledger, command)
    standing = _standing_halt(ledger, scope)
    # A technical halt must not become a way round a suspension's notice period.
    kind = "suspension" if standing and standing.kind == "suspension" else command.kind
    if standing == Halt(scope, kind):
        return
    ledger.record(events.HaltSet(Halt(scope, kind)))
    for name, listing in ledger.state.listings.items():
        if scope.covers(listing.contract):
            for order in list(ledger.index.books[name]):
                ledger.record(events.OrderWithheld(order.id, "halt"))
    ledger.notify("halted" if kind == "technical" else "suspended", scope=scope.title)


def resume(ledger: Ledger, user: User, command: commands.ResumeTrading) -> None:
    scope = _scope(ledger, command)
    standing = _standing_halt(ledger, scope)
    if standing is None:
        raise RefusedError("not_halted", scope=scope.title)
    minutes = ledger.state.rules.halts.suspension_notice_minutes
    if standing.kind == "technical" or not minutes:
        end_halt(ledger, scope)
    elif standing.ends_at is None:
        ends_at = ledger.state.now + timedelta(minutes=minutes)
        ledger.record(events.HaltSet(replace(standing, ends_at=ends_at)))
        ledger.notify("resuming", scope=scope.title, at=stamp(ends_at))


def end_halt(ledger: Ledger, scope: Scope) -> None:
    ledger.record(events.HaltEnded(scope))
    ledger.notify("resumed", scope=scope.title)


def suspend(ledger: Ledger, user: User, command: commands.SuspendMember) -> None:
    before = known_member(ledger, command.member).suspended
    added = [each for each in _segments(command.segment) if each not in before]
    if not added:
        return
    ledger.record(events.SuspensionChanged(command.member, (*before, *added)))
    for order in list(ledger.index.by_member[command.member].values()):
        if ledger.state.listings[order.terms.contract].contract.segment in added:
            ledger.record(events.OrderCancelled(order.id, "suspension"))
    ledger.notify("member_suspended", member=command.member, segments=" and ".join(added))


def reinstate(ledger: Ledger, user: User, command: commands.ReinstateMember) -> None:
    before = known_member(ledger, command.member).suspended
    lifted = [each for each in _segments(command.segment) if each in before]
    if lifted:
        still = tuple(each for each in before if each not in lifted)
        ledger.record(events.SuspensionChanged(command.member, still))
        ledger.notify("member_reinstated", member=command.member, segments=" and ".join(lifted))


def register_algo(ledger: Ledger, user: User, command: commands.RegisterAlgo) -> None:
    member, algo_id = known_member(ledger, command.member).member, command.algo_id
    if not is_short_code(algo_id):
        raise RefusedError("bad_short_code", field="algo id", value=algo_id, most=SHORT_CODE_LENGTH)
    if algo_id not in member.algo_ids:
        ledger.record(events.MemberChanged(replace(member, algo_ids=(*member.algo_ids, algo_id))))


def set_threshold(ledger: Ledger, user: User, command: commands.SetThreshold) -> None:
    try:
        rules = with_threshold(ledger.state.rules, command.key, command.value)
    except RuleError as error:
        raise RefusedError("bad_request", cause=error) from None
    ledger.record(events.RulesChanged(rules))
    value = "none" if command.value is None else command.value
    ledger.notify("threshold_changed", key=command.key, value=value)


def set_speed(ledger: Ledger, user: User, command: commands.SetClockSpeed) -> None:
    if not 0 <= command.speed <= FASTEST_SPEED:
        raise RefusedError("bad_request", cause=f"the speed must be from 0 to {FASTEST_SPEED}")
    ledger.record(events.ClockSpeedSet(command.speed))


def known_member(ledger: Ledger, name: str) -> MemberState:
    if name not in ledger.state.members:
        raise RefusedError("unknown_member", member=name)
    return ledger.state.members[name]


def _segments(segment: Segment | None) -> tuple[Segment, ...]:
    return (segment,) if segment else SEGMENTS


def _scope(ledger: Ledger, command: commands.HaltTrading | commands.ResumeTrading) -> Scope:
    if sum(part is not None for part in (command.segment, command.product, command.contract)) > 1:
        raise RefusedError("bad_request", cause="name a segment, a product or a contract, not two")
    if command.product is not None and command.product not in PRODUCTS:
        raise RefusedError("bad_request", cause=f'there is no product "{command.product}"')
    if command.contract is not None:
        return Scope(contract=checks.listed_contract(ledger, command.contract).name)
    return Scope(command.segment, command.product)


def _standing_halt(ledger: Ledger, scope: Scope) -> Halt | None:
    return next((halt for halt in ledger.state.halts if halt.scope == scope), None)
