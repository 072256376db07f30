"""Reads a member's older trades from the journal. Slow, so for a worker thread."""

from __future__ import annotations

from datetime import date, datetime, timedelta

from hudex_engine.core.ledger import APPLY, Ledger
from hudex_engine.core.state import State
from hudex_engine.model.orders import Trade
from hudex_engine.model.times import ONE_DAY, local_day
from hudex_engine.store.failures import reading
from hudex_engine.store.journal import Journal


def stored_trades(
    journal: Journal, now: datetime, member: str, after: int, day: date | None, most: int
) -> list[Trade]:
    """The first ones after that number, of that day if one is given, as they stand today."""
    found: list[Trade] = []
    with reading(journal.path):
        group, state = _state_before(journal, now, after, day)
        ledger = Ledger(state)
        # The trading days in which a trade can be cancelled, with room for weekends and holidays.
        until_final = timedelta(days=2 * state.rules.cancellation.late_request_days + 7)
        after = max(after, state.last_trade)
        for record in journal.records(group, journal.last_group):
            # The very first event is what the first state was made from.
            for event in record.events()[record.number == 1 :]:
                # Later events change the same object, so its status follows.
                trade = APPLY[type(event)](ledger, event)
                if type(trade) is Trade and trade.number > after:
                    after = trade.number
                    is_wanted = trade.has_party(member) and day in (None, local_day(trade.at))
                    if is_wanted and len(found) < most:
                        found.append(trade)
            is_complete = len(found) >= most or (day and state.day > day)
            if is_complete and not (found and state.now - found[-1].at < until_final):
                break
    return found


def _state_before(
    journal: Journal, now: datetime, after: int, day: date | None
) -> tuple[int, State]:
    back = ONE_DAY
    while True:
        group, state = journal.state_before(now)
        if not group or state.last_trade <= after or (day and state.day < day):
            return group, state
        now, back = state.now - back, 2 * back
