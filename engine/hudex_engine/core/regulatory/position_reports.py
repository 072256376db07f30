"""The daily position report: its draft, amendment, submission and correction."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory import position_limits
from hudex_engine.core.regulatory.events import (
    PositionReportAmended,
    PositionReportDrafted,
    PositionReportSubmitted,
)
from hudex_engine.core.regulatory.position_checks import MOST_CORRECTIONS
from hudex_engine.core.regulatory.position_lines import (
    entity_of,
    holders_of,
    lines_of,
    netted,
    open_lines,
)
from hudex_engine.core.regulatory.records import Holding, Report
from hudex_engine.core.regulatory.register import identifiers_of, unregistered
from hudex_engine.core.state import MemberState
from hudex_engine.model.orders import Trade
from hudex_engine.model.reporting import PositionHolder, PositionLine
from hudex_engine.model.rulebook import time_of_day
from hudex_engine.model.times import at_local, local_day, stamp
from hudex_engine.wording import listed

_MOST_NAMED = 12


def draft(ledger: Ledger, member: MemberState) -> PositionReportDrafted:
    """Today's, from the positions as they stand."""
    day, rules = ledger.state.day, ledger.state.rules.reports
    calendars = ledger.catalogue.calendars.values()
    due, last = (min(each.shift(day, n) for each in calendars) for n in (1, rules.correction_days))
    lines = open_lines(ledger, member)
    holders = holders_of(member, lines)
    return PositionReportDrafted(
        member.member.name,
        day,
        entity_of(member),
        at_local(due, time_of_day(rules.positions_due)),
        last,
        lines,
        holders,
        identifiers_of(ledger.state, member, holders, {}),
        member.reporting.details.purpose,
    )


def amendment(
    ledger: Ledger,
    member: MemberState,
    report: Report,
    lines: Iterable[PositionLine],
    *,
    by: str = "",
    holders: Iterable[PositionHolder] = (),
    drafted: tuple[PositionLine, ...] | None = None,
) -> PositionReportAmended:
    state, new = ledger.state, netted(ledger.catalogue, lines)
    named = holders_of(member, new, (*report.holders, *holders))
    identifiers = identifiers_of(state, member, named, report.identifiers)
    name = member.member.name
    return PositionReportAmended(name, report.day, state.now, by, new, named, drafted, identifiers)


def follow_register(ledger: Ledger, member: MemberState) -> None:
    for report in member.reporting.reports.values():
        amended = amendment(ledger, member, report, report.lines)
        if report.differs_from(amended) and len(report.superseded) < MOST_CORRECTIONS:
            ledger.record(amended)


def last_close(ledger: Ledger, at: datetime) -> datetime | None:
    """None if neither segment trades on that day."""
    day, calendars = local_day(at), ledger.catalogue.calendars.values()
    return max((each.closing(day) for each in calendars if each.is_trading_day(day)), default=None)


def provisional(ledger: Ledger, member: MemberState) -> Report | None:
    close = last_close(ledger, ledger.state.now)
    if close is None or close <= ledger.state.now or not _gets_drafts(member):
        return None
    return Report.of(draft(ledger, member), ledger.state.now)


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
        if closes_now and (codes := unregistered(state, member, member.reporting.holdings)):
            ledger.notify(
                "clients_unregistered", name, day=state.day, codes=listed(codes, _MOST_NAMED)
            )
    position_limits.review_all(ledger)


def take_out(ledger: Ledger, trade: Trade) -> None:
    """A cancelled trade leaves each report that has it. One that was sent gets a correction."""
    catalogue = ledger.catalogue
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
            holder = party.client_id or report.entity
            change = list(lines_of(catalogue, holder, [undone], close, report.purpose))
            if not change:
                continue
            own = None if report.drafted is None else netted(catalogue, (*report.drafted, *change))
            ledger.record(amendment(ledger, member, report, (*report.lines, *change), drafted=own))
            ledger.notify("positions_adjusted", party.member, day=report.day, trade=trade.number)
    position_limits.review_trade(ledger, trade)


def _gets_drafts(member: MemberState) -> bool:
    is_active = member.member.segments or member.reporting.holdings
    return bool(is_active) and not member.reporting.details.investment_firm
