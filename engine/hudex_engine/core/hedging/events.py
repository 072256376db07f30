"""Facts about hedge books."""

from __future__ import annotations

from hudex_engine.core.event import Event
from hudex_engine.model.hedging import Exposure


class ExposureSaved(Event, frozen=True):
    member: str
    exposure: Exposure


class ExposureRemoved(Event, frozen=True):
    member: str
    name: str
