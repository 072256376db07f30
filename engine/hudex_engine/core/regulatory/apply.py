"""What each event about position reports, limits and the register does to the state."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger, applies
from hudex_engine.core.regulatory.events import (
    PositionLimitsReviewed,
    PositionReportAmended,
    PositionReportDrafted,
    PositionReportSubmitted,
    RegisterChanged,
    ReportingDetailsSet,
)
from hudex_engine.core.regulatory.records import Report, Reporting, revised

_KEPT_HOLDERS = 5_000


def _of(ledger: Ledger, member: str) -> Reporting:
    return ledger.state.members[member].reporting


@applies(ReportingDetailsSet)
def _details_set(ledger: Ledger, event: ReportingDetailsSet) -> None:
    _of(ledger, event.member).details = event.details


@applies(RegisterChanged)
def _register_changed(ledger: Ledger, event: RegisterChanged) -> None:
    register = _of(ledger, event.member).register
    if event.entry:
        register[event.code] = event.entry
    else:
        del register[event.code]


@applies(PositionReportDrafted)
def _drafted(ledger: Ledger, event: PositionReportDrafted) -> None:
    _of(ledger, event.member).reports[event.day] = Report.of(event, ledger.state.now)


@applies(PositionReportAmended)
def _amended(ledger: Ledger, event: PositionReportAmended) -> None:
    reporting = _of(ledger, event.member)
    report, known = reporting.reports[event.day], reporting.known_holders
    if event.by:
        # Only what was changed, so that correcting an old report brings back no old parent.
        before = set(report.holders)
        known.update((each.id, each) for each in event.holders if each not in before)
        for name in list(known)[:-_KEPT_HOLDERS]:
            del known[name]
    report.amend(event)


@applies(PositionReportSubmitted)
def _submitted(ledger: Ledger, event: PositionReportSubmitted) -> None:
    report = _of(ledger, event.member).reports[event.day]
    report.sent_at, report.changed_at = event.at, revised(report.changed_at, event.at)


@applies(PositionLimitsReviewed)
def _reviewed(ledger: Ledger, event: PositionLimitsReviewed) -> None:
    _of(ledger, event.member).over_limits = list(event.over)
