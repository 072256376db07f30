"""Makes a repeated request take effect once, where its effect is a file and not an event."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable

from hudex_engine.api.replies import Reply
from hudex_engine.core.state import KEPT_REQUESTS


class Receipts:
    """The replies of one user's series. They are kept in memory, so a restart forgets them."""

    def __init__(self, series: str) -> None:
        self.series = series
        self._accepted: dict[int, Reply] = {}
        # The repeat can arrive on a new connection while the first is still being carried out.
        self._one_at_a_time = asyncio.Lock()

    async def once(self, number: int, carry_out: Callable[[], Awaitable[Reply]]) -> Reply:
        async with self._one_at_a_time:
            reply = self._accepted.get(number) or await carry_out()
            if reply.ok:
                self._accepted[number] = reply
                if len(self._accepted) > KEPT_REQUESTS:
                    del self._accepted[min(self._accepted)]
        return reply
