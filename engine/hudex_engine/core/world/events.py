"""Facts about the world in which the simulated members trade."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Optional, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.vocabulary import Mood, Profile, Segment
from hudex_engine.wording import Wording


class MarketChosen(Event, frozen=True):
    # A market of the scenario file.
    name: str
    # The day-ahead power prices to follow, in quarter cents: a day's mean alone, or its hours.
    history: Dict[date, Tuple[int, ...]] = {}


class CurveSet(Event, frozen=True):
    """What every delivery is worth at this instant, with all directions so far taken in."""

    at: datetime
    # The prices are of this many single days from today, and then of whole months.
    days: int
    # In hundredths of a cent.
    prices: Dict[Profile, Tuple[int, ...]]


class HeadlinePublished(Event, frozen=True):
    at: datetime
    text: str
    segments: Tuple[Segment, ...]
    # None for the operator's own words.
    wording: Optional[Wording] = None
    rising: Optional[bool] = None
    # The deliveries that it concerns, unless it concerns all.
    first_day: Optional[date] = None
    last_day: Optional[date] = None


class CollarsWidened(Event, frozen=True):
    """All that the simulated operator has yet to put back."""

    # By product: the percentage before, and now.
    percents: Dict[str, Tuple[Decimal, Decimal]]


class MoodSet(Event, frozen=True):
    at: datetime
    mood: Mood


class PricesShocked(Event, frozen=True):
    at: datetime
    segment: Segment
    percent: Decimal
