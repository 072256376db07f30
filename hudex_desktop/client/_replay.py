"""A past day, seen through the same client as a live market."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

from engine.gateway.views import Batch, Reply
from engine.model.commands import Command
from engine.model.times import to_utc
from engine.replay import DayPlayer
from engine.store.journal import StoredDay
from hudex_desktop.client._client import Client


class Replay:
    """One day from `start` to `end`. `client` shows it and answers queries; close it after."""

    client: Client
    start: datetime
    end: datetime

    def __init__(self, _transport: _Recording) -> None:
        self._transport = _transport

    async def seek(self, instant: datetime) -> None:
        """Show the market as it was then."""
        self.client._require_connection()
        await self._transport.seek(to_utc(instant))

    @classmethod
    async def _load(cls, stored: StoredDay, user: str) -> Replay:
        transport = _Recording(stored, user)
        replay = cls(transport)
        replay.client = await Client._connect(transport)
        replay.start, replay.end = transport.player.start, transport.player.end
        return replay


class _Recording:
    """The player works on its own thread, since a jump may replay a whole day."""

    player: DayPlayer

    def __init__(self, stored: StoredDay, user: str) -> None:
        self._stored, self._user = stored, user
        self._worker = ThreadPoolExecutor(1, "replay")

    async def open(self, receive: Callable[[Batch], None], lose: Callable[[str], None]) -> None:
        self._receive, run = receive, asyncio.get_event_loop().run_in_executor
        self.player = await run(self._worker, DayPlayer, self._stored, self._user)
        del self._stored
        await self.seek(self.player.start)

    async def seek(self, instant: datetime) -> None:
        async def play() -> None:
            run = asyncio.get_event_loop().run_in_executor
            for batch in await run(self._worker, self.player.seek, instant):
                self._receive(batch)

        # Once the player has moved, its changes must arrive even if the caller has given up.
        await asyncio.shield(play())

    async def send(self, command: Command) -> Reply:
        return await asyncio.get_event_loop().run_in_executor(
            self._worker, self.player.answer, command
        )

    async def close(self) -> None:
        # Queued behind any seek, so that none is left running.
        await asyncio.get_event_loop().run_in_executor(self._worker, int)
        self._worker.shutdown()
