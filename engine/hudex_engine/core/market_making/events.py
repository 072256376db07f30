"""Facts about market makers' duties."""

from __future__ import annotations

from datetime import date, datetime
from typing import Optional

from hudex_engine.core.event import Event
from hudex_engine.model.members import MakerScheme
from hudex_engine.model.vocabulary import Segment


class MakerSchemeSet(Event, frozen=True):
    member: str
    scheme: Optional[MakerScheme]


class QuotesRequested(Event, frozen=True):
    member: str
    contract: str
    starts: datetime
    ends: datetime


class MakerAssessed(Event, frozen=True):
    """A segment's session, as judged at its close. Amounts are in cents."""

    member: str
    segment: Segment
    day: date
    # In hundredths of a percent, of its worst contract. None if no quote was due.
    presence: Optional[int]
    traded: int
    fees: int
    kept: bool
    discount: int
    penalty: int
