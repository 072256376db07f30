"""A member's fills: from memory while it holds them all, and else from the journal."""

from __future__ import annotations

import asyncio
from itertools import islice

from hudex_engine.api.commands import DescribeFills
from hudex_engine.api.replies import Reply
from hudex_engine.background import in_background
from hudex_engine.core.lookups import member_asked_about
from hudex_engine.core.state import KEPT_MEMBER_TRADES
from hudex_engine.gateway import projection
from hudex_engine.gateway.feed import Subscription
from hudex_engine.gateway.gateway import require_role
from hudex_engine.model.times import local_day
from hudex_engine.runtime.host import Host
from hudex_engine.store.trades import stored_trades

MOST_FILLS = 1_000


class Fills:
    def __init__(self, host: Host) -> None:
        self._host = host
        self._one_at_a_time = asyncio.Lock()

    async def describe(self, subscription: Subscription, query: DescribeFills) -> Reply:
        require_role(subscription.user, "trader", "back_office", "operator")
        ledger, after, day = self._host.gateway.exchange.ledger, query.after, query.day
        record = member_asked_about(ledger, subscription.user, query.member)
        member, kept = record.member.name, [ledger.state.trades[each] for each in record.trades]
        if (
            len(kept) < KEPT_MEMBER_TRADES
            or kept[0].number <= after + 1
            or (day and local_day(kept[0].at) < day)
        ):
            trades = [e for e in kept if e.number > after and day in (None, local_day(e.at))]
        else:
            async with self._one_at_a_time:
                journal, now = await self._host.stored_journal(), ledger.state.now
                trades = await in_background(
                    lambda: stored_trades(journal, now, member, after, day, MOST_FILLS)
                )
        return Reply(status="ok", fills=tuple(islice(projection.fills(member, trades), MOST_FILLS)))
