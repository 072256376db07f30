"""The operator's commands: halts, notices, hours, thresholds and the clock's speed."""

from __future__ import annotations

from datetime import timedelta

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import listed_contract, valid_sentence
from hudex_engine.core.market.events import (
    ClockSpeedSet,
    ContractListed,
    HaltSet,
    RulesChanged,
)
from hudex_engine.core.market.halts import end_halt
from hudex_engine.core.orders.events import OrderRescheduled, OrderWithheld
from hudex_engine.core.orders.terms import end_of_validity
from hudex_engine.core.regulatory import position_limits
from hudex_engine.model.calendar import Calendar
from hudex_engine.model.members import User
from hudex_engine.model.orders import Halt, Scope
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.rulebook_checks import RuleError, with_hours, with_threshold
from hudex_engine.model.times import local_day, stamp
from hudex_engine.model.vocabulary import SEGMENT_WORDS
from hudex_engine.wording import sentence

FASTEST_SPEED = 3600


@handles(commands.HaltTrading, "operator")
def halt(ledger: Ledger, user: User, command: commands.HaltTrading) -> None:
    scope = _scope(ledger, command)
    standing = _standing_halt(ledger, scope)
    # A technical halt must not become a way round a suspension's notice period.
    kind = "suspension" if standing and standing.kind == "suspension" else command.kind
    if standing == Halt(scope, kind):
        return
    ledger.record(HaltSet(Halt(scope, kind)))
    for name, listing in ledger.state.listings.items():
        if scope.covers(listing.contract):
            for order in list(ledger.index.books[name]):
                ledger.record(OrderWithheld(order.id, "halt"))
    ledger.notify("halted" if kind == "technical" else "suspended", scope=scope.title)


@handles(commands.ResumeTrading, "operator")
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
        ledger.record(HaltSet(replace(standing, ends_at=ends_at)))
        ledger.notify("resuming", scope=scope.title, at=stamp(ends_at))


@handles(commands.SetThreshold, "operator")
def set_threshold(ledger: Ledger, user: User, command: commands.SetThreshold) -> None:
    try:
        rules = with_threshold(ledger.state.rules, command.key, command.value)
    except RuleError as error:
        raise RefusedError(
            "bad_request", blames=error.key.rpartition(".")[2], cause=error
        ) from None
    ledger.record(RulesChanged(rules))
    value = sentence("none") if command.value is None else command.value
    ledger.notify("threshold_changed", key=command.key, value=value)
    position_limits.review_all(ledger)


@handles(commands.SetClockSpeed, "operator")
def set_speed(ledger: Ledger, user: User, command: commands.SetClockSpeed) -> None:
    if not 0 <= command.speed <= FASTEST_SPEED:
        raise RefusedError(
            "bad_request",
            cause=sentence(
                "the speed must be from 0 to {fastest_speed}", fastest_speed=FASTEST_SPEED
            ),
        )
    ledger.record(ClockSpeedSet(command.speed))


@handles(commands.Announce, "operator")
def announce(ledger: Ledger, user: User, command: commands.Announce) -> None:
    ledger.notify("announcement", text=valid_sentence(command.text))


@handles(commands.SetTradingHours, "operator")
def set_hours(ledger: Ledger, user: User, command: commands.SetTradingHours) -> None:
    state, segment = ledger.state, command.segment
    try:
        rules = with_hours(state.rules, segment, command.opens, command.closes)
    except RuleError as error:
        raise RefusedError(
            "bad_request", blames=error.key.rpartition(".")[2], cause=error
        ) from None
    before, after = ledger.catalogue.calendars[segment], Calendar(rules.segment(segment))
    same_close = local_day(before.next_close(state.now)) == local_day(after.next_close(state.now))
    if after.phase(state.now) != before.phase(state.now) or not same_close:
        raise RefusedError("hours_change_phase", segment=SEGMENT_WORDS[segment])
    ledger.record(RulesChanged(rules))
    for name, listing in state.listings.items():
        if listing.contract.segment == segment:
            ledger.record(ContractListed(ledger.catalogue.named(name)))
    for order in state.orders.values():
        terms, contract = order.terms, state.listings[order.terms.contract].contract
        expires_at = end_of_validity(ledger, contract, terms.validity, terms.until)
        if contract.segment == segment and expires_at != terms.expires_at:
            ledger.record(OrderRescheduled(order.id, expires_at))
    ledger.notify(
        "hours_changed", segment=SEGMENT_WORDS[segment], opens=command.opens, closes=command.closes
    )


def _scope(ledger: Ledger, command: commands.HaltTrading | commands.ResumeTrading) -> Scope:
    if sum(part is not None for part in (command.segment, command.product, command.contract)) > 1:
        raise RefusedError(
            "bad_request", cause=sentence("name a segment, a product or a contract, not two")
        )
    if command.product is not None and command.product not in PRODUCTS:
        raise RefusedError(
            "bad_request",
            cause=sentence('there is no product "{product}"', product=command.product),
        )
    if command.contract is not None:
        return Scope(contract=listed_contract(ledger, command.contract).name)
    return Scope(command.segment, command.product)


def _standing_halt(ledger: Ledger, scope: Scope) -> Halt | None:
    return next((halt for halt in ledger.state.halts if halt.scope == scope), None)
