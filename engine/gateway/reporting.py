"""Shows a member its position reports, and its use of the position limits."""

from __future__ import annotations

from engine.clearing.holders import Report
from engine.gateway.answers import Reporting
from engine.gateway.views import Reply
from engine.model.commands import DescribeReporting
from engine.model.members import User
from engine.model.problems import RefusedError
from engine.model.reporting import PositionReport
from engine.trading.holdings import details_of
from engine.trading.ledger import Ledger
from engine.trading.membership import known_member
from engine.trading.position_limits import uses
from engine.trading.position_reports import provisional


def describe_reporting(ledger: Ledger, user: User, query: DescribeReporting) -> Reply:
    name = query.member or user.member
    if user.role != "operator" and name != user.member:
        raise RefusedError("not_permitted", user=user.name, who="the operator")
    if not name:
        every = (use for each in ledger.state.members.values() for use in uses(ledger, each))
        return Reply(status="ok", reporting=Reporting(limits=tuple(every)))
    member = known_member(ledger, name)
    reports = [_view(name, each, False) for each in member.reporting.reports.values()]
    if today := provisional(ledger, member):
        reports.append(_view(name, today, True))
    reporting = Reporting(
        limits=tuple(uses(ledger, member)), reports=tuple(reports), details=details_of(member)
    )
    return Reply(status="ok", reporting=reporting)


def _view(member: str, report: Report, is_provisional: bool) -> PositionReport:
    return PositionReport(
        member=member,
        entity=report.entity,
        day=report.day,
        state="provisional" if is_provisional else report.state,
        due=report.due,
        correctable_until=report.correctable_until,
        lines=report.lines,
        holders=report.holders,
    )
