"""Amending a position report, a member's details in it, and orders to reduce a position."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_member
from hudex_engine.core.regulatory import position_limits
from hudex_engine.core.regulatory.events import PositionReportAmended, ReportingDetailsSet
from hudex_engine.core.regulatory.position_checks import email_fault, faults, open_report
from hudex_engine.core.regulatory.position_limits import limit_facts, uses
from hudex_engine.core.regulatory.position_lines import holders_of, netted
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
    lines = netted(catalogue, named)
    holders = holders_of(member, lines, (*report.holders, *command.holders))
    if (lines, holders) != (report.lines, report.holders):
        now = ledger.state.now
        ledger.record(
            PositionReportAmended(user.member, report.day, now, user.name, lines, holders)
        )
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
