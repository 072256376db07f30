"""The operator's commands: halts, notices, hours, thresholds and the clock's speed."""

from __future__ import annotations

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import valid_sentence
from hudex_engine.core.market.events import (
    ClockSpeedSet,
    ContractListed,
    RulesChanged,
)
from hudex_engine.core.market.halts import resume, set_halt, valid_scope
from hudex_engine.core.orders.events import OrderRescheduled
from hudex_engine.core.orders.terms import end_of_validity
from hudex_engine.core.procedures.halts import follow_halts
from hudex_engine.core.regulatory import position_limits
from hudex_engine.model.calendar import Calendar
from hudex_engine.model.members import User
from hudex_engine.model.rulebook_checks import RuleError, with_hours, with_threshold
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import SEGMENT_WORDS
from hudex_engine.wording import sentence

FASTEST_SPEED = 3600


@handles(commands.HaltTrading, "operator")
def halt(ledger: Ledger, user: User, command: commands.HaltTrading) -> None:
    scope = valid_scope(ledger, command.segment, command.product, command.contract)
    set_halt(ledger, scope, command.kind)
    follow_halts(ledger)


@handles(commands.ResumeTrading, "operator")
def resume_trading(ledger: Ledger, user: User, command: commands.ResumeTrading) -> None:
    resume(ledger, valid_scope(ledger, command.segment, command.product, command.contract))
    follow_halts(ledger)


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
