"""The daily position report: its draft, amendment, submission and correction."""

from __future__ import annotations

from datetime import datetime

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory import position_limits
from hudex_engine.core.regulatory.events import (
    PositionReportAmended,
    PositionReportDrafted,
    PositionReportSubmitted,
)
from hudex_engine.core.regulatory.position_lines import (
    entity_of,
    holders_of,
    lines_of,
    netted,
    open_lines,
)
from hudex_engine.core.regulatory.records import Holding, Report
from hudex_engine.core.state import MemberState
from hudex_engine.model.orders import Trade
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.times import at_local, local_day, stamp


def draft(ledger: Ledger, member: MemberState) -> PositionReportDrafted:
    """Today's, from the positions as they stand."""
    day, rules = ledger.state.day, ledger.state.rules.reports
    calendars = ledger.catalogue.calendars.values()
    due, last = (min(each.shift(day, n) for each in calendars) for n in (1, rules.correction_days))
    lines = open_lines(ledger, member)
    return PositionReportDrafted(
        member.member.name,
        day,
        entity_of(member),
        at_local(due, time_of_day(rules.positions_due)),
        last,
        lines,
        holders_of(member, lines),
    )


def last_close(ledger: Ledger, at: datetime) -> datetime | None:
    """None if neither segment trades on that day."""
    day, calendars = local_day(at), ledger.catalogue.calendars.values()
    return max((each.closing(day) for each in calendars if each.is_trading_day(day)), default=None)


def provisional(ledger: Ledger, member: MemberState) -> Report | None:
    close = last_close(ledger, ledger.state.now)
    if close is None or close <= ledger.state.now or not _gets_drafts(member):
        return None
    return Report.of(draft(ledger, member))


def run_due(ledger: Ledger) -> None:
    state = ledger.state
    closes_now = last_close(ledger, state.now) == state.now
    for name, member in state.members.items():
        for report in member.reporting.reports.values():
            if report.sent_at is None and report.due <= state.now:
                ledger.record(PositionReportSubmitted(name, report.day, state.now))
                if report.lines and not member.member.simulated:
                    ledger.notify("positions_submitted", name, day=report.day)
        if closes_now and _gets_drafts(member):
            ledger.record(drafted := draft(ledger, member))
            if drafted.lines and not member.member.simulated:
                ledger.notify("positions_drafted", name, day=state.day, due=stamp(drafted.due))
    position_limits.review_all(ledger)


def take_out(ledger: Ledger, trade: Trade) -> None:
    """A cancelled trade leaves each report that has it. One that was sent gets a correction."""
    catalogue, now = ledger.catalogue, ledger.state.now
    for side, party in trade.sides:
        member, undone = (
            ledger.state.members[party.member],
            Holding(catalogue.named(trade.contract)),
        )
        setattr(undone, party.purpose, -trade.quantity if side == "buy" else trade.quantity)
        for report in member.reporting.reports.values():
            close = last_close(ledger, at_local(report.day))
            if close is None or report.day < local_day(trade.at):
                continue
            change = list(lines_of(catalogue, party.client_id or report.entity, [undone], close))
            if not change:
                continue
            lines = netted(catalogue, (*report.lines, *change))
            holders = holders_of(member, lines, report.holders)
            own = None if report.drafted is None else netted(catalogue, (*report.drafted, *change))
            ledger.record(
                PositionReportAmended(party.member, report.day, now, "", lines, holders, own)
            )
            ledger.notify("positions_adjusted", party.member, day=report.day, trade=trade.number)
    position_limits.review_trade(ledger, trade)


def _gets_drafts(member: MemberState) -> bool:
    is_active = member.member.segments or member.reporting.holdings
    return bool(is_active) and not member.reporting.details.investment_firm
