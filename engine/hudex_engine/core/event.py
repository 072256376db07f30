"""The facts that the journal stores. Each feature declares its own in `events`.

Class and field names are the file format. Add events, or fields with defaults; rename nothing.
"""

from __future__ import annotations

from msgspec import Struct


class Event(Struct, frozen=True, tag=True, tag_field="event", omit_defaults=True, gc=False):
    """It happens at the time of the ClockMoved before it."""
