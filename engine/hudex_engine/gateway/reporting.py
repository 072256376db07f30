"""Shows a member its position reports, and its use of the position limits."""

from __future__ import annotations

from hudex_engine.api.answers import Reporting
from hudex_engine.api.commands import DescribeReporting
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_member
from hudex_engine.core.regulatory.position_limits import uses
from hudex_engine.core.regulatory.position_lines import details_of
from hudex_engine.core.regulatory.position_reports import provisional
from hudex_engine.core.regulatory.records import Report
from hudex_engine.model.members import User
from hudex_engine.model.reporting import PositionReport
from hudex_engine.wording import sentence


def describe_reporting(ledger: Ledger, user: User, query: DescribeReporting) -> Reply:
    name = query.member or user.member
    if user.role != "operator" and name != user.member:
        raise RefusedError("not_permitted", user=user.name, who=sentence("the operator"))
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
