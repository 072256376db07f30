"""A past day, seen through the same client as a live market."""

from __future__ import annotations

import asyncio
from datetime import date, datetime
from typing import cast, get_args

from hudex_desktop.client._client import Client, Link
from hudex_engine.api.commands import Command, SeekReplay
from hudex_engine.api.commands.queries import Query
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.errors import HudexError
from hudex_engine.gateway.gateway import refusal
from hudex_engine.model.times import to_utc


class Replay:
    """One day from `start` to `end`. `client` shows it and answers queries; close it after."""

    client: Client

    def __init__(self, _transport: _Recording) -> None:
        self._transport = _transport

    @property
    def start(self) -> datetime:
        return self._transport.start

    @property
    def end(self) -> datetime:
        return self._transport.end

    async def seek(self, instant: datetime) -> None:
        """Show the market as it was then."""
        self.client._require_connection()
        await self._transport.step(to_utc(instant), None)

    @classmethod
    async def _load(cls, live: Client, day: date) -> Replay:
        replay = cls(_Recording(live, day))
        replay.client = await Client._connect(replay._transport)
        return replay


class _Recording:
    start: datetime
    end: datetime

    def __init__(self, live: Client, day: date) -> None:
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
            whole, self._live._replaying = self._live._replaying is not self, self
            command = SeekReplay(day=self._day, at=at, query=query, whole=whole)
            reply = await self._live.send(command)
            if reply.replay is None:
                raise HudexError(reply.message)
            self.start, self.end = reply.replay.start, reply.replay.end
            self._link.receive(reply.replay.updates)
            return reply

        self._at = at
        # Once the player has moved, its changes must arrive even if the caller has given up.
        playing = asyncio.ensure_future(play())
        playing.add_done_callback(lambda done: done.cancelled() or done.exception())
        return await asyncio.shield(playing)
