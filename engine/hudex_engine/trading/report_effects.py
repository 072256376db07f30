"""What each event about position reports and limits does to the state."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from hudex_engine.clearing.holders import Report, Reporting
from hudex_engine.model import events
from hudex_engine.trading.state import State

_KEPT_HOLDERS = 5_000


class ReportEffects:
    def __init__(self, state: State) -> None:
        self._state = state

    def by_event(self) -> dict[type, Callable[[Any], object]]:
        return {
            events.ReportingDetailsSet: self._details_set,
            events.PositionReportDrafted: self._drafted,
            events.PositionReportAmended: self._amended,
            events.PositionReportSubmitted: self._submitted,
            events.PositionLimitsReviewed: self._reviewed,
        }

    def _of(self, member: str) -> Reporting:
        return self._state.members[member].reporting

    def _details_set(self, event: events.ReportingDetailsSet) -> None:
        self._of(event.member).details = event.details

    def _drafted(self, event: events.PositionReportDrafted) -> None:
        self._of(event.member).reports[event.day] = Report.of(event)

    def _amended(self, event: events.PositionReportAmended) -> None:
        reporting = self._of(event.member)
        report, known = reporting.reports[event.day], reporting.known_holders
        if event.by:
            # Only what was changed, so that correcting an old report brings back no old parent.
            before = set(report.holders)
            known.update((each.id, each) for each in event.holders if each not in before)
            for name in list(known)[:-_KEPT_HOLDERS]:
                del known[name]
        report.amend(event)

    def _submitted(self, event: events.PositionReportSubmitted) -> None:
        self._of(event.member).reports[event.day].sent_at = event.at

    def _reviewed(self, event: events.PositionLimitsReviewed) -> None:
        self._of(event.member).over_limits = list(event.over)
