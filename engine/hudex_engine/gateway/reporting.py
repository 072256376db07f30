"""Shows a member its position reports, its register, and its use of the position limits."""

from __future__ import annotations

from collections.abc import Iterator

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
from hudex_engine.core.regulatory.register import codes_in, unregistered
from hudex_engine.core.state import MemberState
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
        limits=tuple(uses(ledger, member)),
        reports=tuple(reports),
        details=details_of(member),
        register=tuple(member.reporting.register.values()),
        unregistered=tuple(unregistered(ledger.state, member, _codes(ledger, member))),
    )
    return Reply(status="ok", reporting=reporting)


def _codes(ledger: Ledger, member: MemberState) -> Iterator[str]:
    """Those of its traders, positions, open reports and recent orders."""
    name = member.member.name
    for record in ledger.state.users.values():
        user = record.user
        if user.member == name and user.role == "trader" and user.registered:
            yield from (user.code, user.decision_maker)
    yield from member.reporting.holdings
    for report in member.reporting.reports.values():
        yield from (code for each in report.holders for code in (each.id, each.parent))
    for order in (*ledger.index.by_member[name].values(), *member.ended_orders):
        yield from codes_in(order.terms.mifid)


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
