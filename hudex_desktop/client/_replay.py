"""The transport through which a client sees a past day."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from datetime import date, datetime
from typing import cast, get_args

from hudex_desktop.client._transport import Link
from hudex_engine.api.commands import Command, SeekReplay
from hudex_engine.api.commands.queries import Query
from hudex_engine.api.problems import RefusedError, in_words
from hudex_engine.api.replies import Reply
from hudex_engine.errors import HudexError
from hudex_engine.gateway.gateway import refusal


class Replays:
    """Those of one login, for which the exchange keeps the place of only one."""

    def __init__(self, send: Callable[[Command], Awaitable[Reply]]) -> None:
        self.send = send
        self.latest: Recording | None = None


class Recording:
    start: datetime
    end: datetime

    def __init__(self, live: Replays, day: date) -> None:
        self._live, self._day = live, day
        self._at: datetime | None = None

    async def open(self, link: Link) -> None:
        self._link = link
        await self.step(None, None)

    async def send(self, command: Command) -> Reply:
        if not isinstance(command, get_args(Query)):
            return refusal(RefusedError("replay"))
        return await self.step(self._at, cast(Query, command))

    async def close(self) -> None:
        pass

    async def step(self, at: datetime | None, query: Query | None) -> Reply:
        async def play() -> Reply:
            # The exchange keeps one replay's place for each login.
            whole, self._live.latest = self._live.latest is not self, self
            command = SeekReplay(day=self._day, at=at, query=query, whole=whole)
            reply = await self._live.send(command)
            if reply.replay is None:
                raise HudexError(in_words(reply.problems))
            self.start, self.end = reply.replay.start, reply.replay.end
            self._link.receive(reply.replay.updates)
            return reply

        self._at = at
        # Once the player has moved, its changes must arrive even if the caller has given up.
        playing = asyncio.ensure_future(play())
        playing.add_done_callback(lambda done: done.cancelled() or done.exception())
        return await asyncio.shield(playing)
