"""Facts about procedures."""

from __future__ import annotations

from hudex_engine.core.event import Event
from hudex_engine.model.procedures import Procedure, ProcedureStep


class ProcedureMoved(Event, frozen=True):
    # As it stands now, but without its steps.
    procedure: Procedure
    step: ProcedureStep


class InboxAttended(Event, frozen=True):
    attended: bool
