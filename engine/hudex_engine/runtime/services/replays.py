"""Plays past days where the journal is, since it holds every member's secrets."""

from __future__ import annotations

import asyncio
from datetime import date
from weakref import WeakKeyDictionary

from hudex_engine.api.commands import SeekReplay
from hudex_engine.api.problems import RefusedError
from hudex_engine.api.replies import Reply
from hudex_engine.background import in_background
from hudex_engine.errors import HudexError
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import require_role
from hudex_engine.gateway.replay import DayPlayer
from hudex_engine.model.times import to_utc
from hudex_engine.runtime.host import Host
from hudex_engine.store.days import StoredDay
from hudex_engine.wording import sentence

# Each holds a whole state. One that was dropped is loaded again when it is next asked for.
_MOST_PLAYERS = 8


class Replays:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._players: WeakKeyDictionary[Subscription, tuple[date, DayPlayer]] = WeakKeyDictionary()
        self._one_at_a_time = asyncio.Lock()

    async def seek(self, subscription: Subscription, command: SeekReplay) -> Reply:
        require_role(subscription.user, "trader", "back_office", "operator", "vendor")
        try:
            instant = to_utc(command.at) if command.at else None
        except ValueError as error:
            raise RefusedError("bad_request", cause=error) from None
        async with self._one_at_a_time:
            player = await self._player(subscription, command)
            return await in_background(lambda: player.step(instant, command.query))

    async def _player(self, subscription: Subscription, command: SeekReplay) -> DayPlayer:
        day, state = command.day, self._host.gateway.exchange.state
        if not state.first_day <= day <= state.day:
            raise HudexError(sentence("The exchange has no record of {day}.", day=day))
        known = self._players.pop(subscription, None)
        if known is None or known[0] != day or command.whole:
            stored = StoredDay(await self._host.stored_journal(), day)
            known = day, await in_background(lambda: DayPlayer(stored, subscription.user.name))
        self._players[subscription] = known
        if len(self._players) > _MOST_PLAYERS:
            del self._players[next(iter(self._players))]
        return known[1]
