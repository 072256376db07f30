"""Amending a position report, the register, a member's details, and orders to reduce a position."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_member
from hudex_engine.core.regulatory import position_limits
from hudex_engine.core.regulatory.events import RegisterChanged, ReportingDetailsSet
from hudex_engine.core.regulatory.position_checks import email_fault, faults, open_report
from hudex_engine.core.regulatory.position_limits import limit_facts, uses
from hudex_engine.core.regulatory.position_reports import amendment, follow_register
from hudex_engine.core.regulatory.register import country_fault, entry_faults
from hudex_engine.model.identifiers import is_lei
from hudex_engine.model.members import User
from hudex_engine.wording import grouped, sentence


@handles(commands.AmendPositionReport, "trader")
def amend(ledger: Ledger, user: User, command: commands.AmendPositionReport) -> None:
    member, catalogue = ledger.state.members[user.member], ledger.catalogue
    report = open_report(ledger, member, command.day)
    if found := faults(ledger, report, command.lines, command.holders):
        line, cause = found[0]
        placed = (
            cause if line is None else sentence("row {line}: {cause}", line=line + 1, cause=cause)
        )
        raise RefusedError("bad_position_report", cause=placed)
    named = (replace(each, contract=catalogue.named(each.contract).name) for each in command.lines)
    amended = amendment(ledger, member, report, named, by=user.name, holders=command.holders)
    if report.differs_from(amended):
        ledger.record(amended)
        position_limits.review_member(ledger, member)


@handles(commands.SaveRegisterEntry, "trader")
def save_entry(ledger: Ledger, user: User, command: commands.SaveRegisterEntry) -> None:
    member, entry = ledger.state.members[user.member], command.entry
    for field, cause in entry_faults(ledger.state, member, entry):
        raise RefusedError("bad_request", blames=field, cause=cause)
    if member.reporting.register.get(entry.code) != entry:
        ledger.record(RegisterChanged(user.member, entry.code, entry))
        follow_register(ledger, member)
        position_limits.review_member(ledger, member)


@handles(commands.RemoveRegisterEntry, "trader")
def remove_entry(ledger: Ledger, user: User, command: commands.RemoveRegisterEntry) -> None:
    member = ledger.state.members[user.member]
    if command.code not in member.reporting.register:
        cause = sentence('"{code}" is not in the register', code=command.code[:40])
        raise RefusedError("bad_request", blames="code", cause=cause)
    ledger.record(RegisterChanged(user.member, command.code, None))
    position_limits.review_member(ledger, member)


@handles(commands.SetReportingDetails, "operator")
def set_details(ledger: Ledger, user: User, command: commands.SetReportingDetails) -> None:
    member, details = known_member(ledger, command.member), command.details
    if details.lei and not is_lei(details.lei):
        raise RefusedError(
            "bad_request", cause=sentence('"{lei}" is not a valid LEI', lei=details.lei[:40])
        )
    if cause := email_fault(details.email):
        raise RefusedError("bad_request", blames="email", cause=cause)
    if cause := country_fault(details.country):
        raise RefusedError("bad_request", blames="country", cause=cause)
    ledger.record(ReportingDetailsSet(command.member, details))
    position_limits.review_member(ledger, member)


@handles(commands.OrderReduction, "operator")
def order_reduction(ledger: Ledger, user: User, command: commands.OrderReduction) -> None:
    member = known_member(ledger, command.member)
    over = [each for each in uses(ledger, member) if each.over and each.holder == command.holder]
    if not over:
        raise RefusedError("within_limits", holder=command.holder[:40], member=command.member)
    for each in over:
        excess = grouped(abs(each.net) - (each.limit or 0))
        ledger.notify("reduction_ordered", command.member, excess=excess, **limit_facts(each))
