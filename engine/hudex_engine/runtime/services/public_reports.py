"""The daily reports that the public login gets (Market Rules III.11.4)."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable, Collection
from datetime import date, timedelta
from typing import TYPE_CHECKING

from hudex_engine.background import in_background
from hudex_engine.core.state import State
from hudex_engine.errors import HudexError
from hudex_engine.model.times import local_day
from hudex_engine.model.vocabulary import SEGMENTS, Segment
from hudex_engine.wording import sentence

if TYPE_CHECKING:
    from hudex_engine.reports.day import Day

_KEPT_DAYS = 100


class PublicReports:
    """All who log in as the public share one subscription, so the files are kept by day."""

    def __init__(
        self, state: State, read: Callable[[date, Collection[str]], Awaitable[Day]]
    ) -> None:
        self._state, self._read = state, read
        self._days: dict[date, dict[str, bytes]] = {}
        self._finished: set[date] = set()
        # So that the public, however many they are, keeps a member waiting for one reading at most.
        self._one_at_a_time = asyncio.Lock()

    async def files(self, day: date) -> dict[str, bytes]:
        """Raises HudexError."""
        async with self._one_at_a_time:
            if day not in self._finished:
                self._days[day] = await self._make(day)
            if len(self._days) > _KEPT_DAYS:
                self._finished.discard(oldest := next(each for each in self._days if each != day))
                del self._days[oldest]
            return self._days[day]

    def file(self, name: str) -> bytes | None:
        return next((each[name] for each in self._days.values() if name in each), None)

    async def _make(self, day: date) -> dict[str, bytes]:
        from hudex_engine.reports.bundle import daily_files

        segments = [each for each in SEGMENTS if day != self._state.day or self._is_public(each)]
        if not segments:
            raise HudexError(
                sentence(
                    "The public gets the daily report {minutes} minutes after the close.",
                    minutes=self._state.rules.publication.public_delay_minutes,
                )
            )
        read = await self._read(day, ())
        files = {name: e for segment in segments for name, e in daily_files(read, segment).items()}
        made = await in_background(lambda: {name: each.make() for name, each in files.items()})
        if read.is_over and len(segments) == len(SEGMENTS):
            self._finished.add(day)
        return made

    def _is_public(self, segment: Segment) -> bool:
        """Sooner, today's report would tell more than the public's late feed does."""
        state, closed_at = self._state, self._state.sessions[segment].closed_at
        if state.phases[segment] == "open" or not closed_at or local_day(closed_at) != state.day:
            return False
        delay = timedelta(minutes=state.rules.publication.public_delay_minutes)
        return closed_at + delay <= state.now
