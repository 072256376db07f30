"""Sends a command for each of many rows, as fast as the exchange's limits allow."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.widgets.dialogs import Message

# They share a commit, and the window paints between two such groups.
_AT_ONCE = 500
_TOO_FAST = ("throttled", "member_throttled", "limit_messages")
_WINDOW_SECONDS = 1.05
# Colleagues, or a limit of 0, may leave no room however long it waits.
_MOST_VAIN_WAITS = 3
_MOST_REFUSALS_SHOWN = 5

_T = TypeVar("_T")


@dataclass
class Outcome(Generic[_T]):
    replies: list[tuple[_T, hudex.Reply]] = field(default_factory=list)
    # Those for which the throttle had no room while the clock was paused.
    unsent: int = 0

    def with_status(self, status: str) -> list[tuple[_T, hudex.Reply]]:
        return [each for each in self.replies if each[1].status == status]


async def send_each(
    client: hudex.Client,
    items: Iterable[_T],
    compose: Callable[[_T], hudex.Command | None],
    report: Callable[[str], object],
    *,
    throttled: bool = False,
) -> Outcome[_T]:
    """`compose` is asked at the last moment, and returns None for what is no longer wanted.

    `throttled` commands are paced so that none is refused. Others slow down once one has been.
    """
    market, waiting, vain_waits = client.market, deque(items), 0
    outcome: Outcome[_T] = Outcome()
    total, own_limit = len(waiting), market.identity.limits.max_messages_per_second
    allowance = max(min(market.throttle.limit, own_limit or market.throttle.limit), 1)
    is_paced = throttled and total > 1
    room = min(allowance, market.throttle.limit - market.throttle.used) if is_paced else total
    while waiting:
        # A whole group may meet the throttle and be refused, so groups grow only as replies come.
        size = min(max(allowance, len(outcome.replies)), _AT_ONCE)
        if room <= 0:
            if not market.clock.speed:
                outcome.unsent = sum(compose(each) is not None for each in waiting)
                break
            await asyncio.sleep(_WINDOW_SECONDS / market.clock.speed)
            room, vain_waits = allowance, vain_waits + 1
        group: list[tuple[_T, hudex.Command]] = []
        while waiting and len(group) < min(room, size):
            if command := compose(item := waiting.popleft()):
                group.append((item, command))
        replies = await asyncio.gather(*(client.send(command) for _, command in group))
        if accepted := sum(each.ok for each in replies):
            room, vain_waits = room - accepted, 0
        may_repeat, again = total > 1 and vain_waits < _MOST_VAIN_WAITS, []
        for (item, _), reply in zip(group, replies):
            if may_repeat and any(each.reason in _TOO_FAST for each in reply.problems):
                again.append(item)
                room = 0
            else:
                outcome.replies.append((item, reply))
        waiting.extendleft(reversed(again))
        if waiting:
            done = formats.whole(total - len(waiting))
            report(tr("Sent so far: {done} of {total}…", done=done, total=formats.whole(total)))
    return outcome


def explain(
    parent: QWidget, outcome: Outcome[_T], summary: str, words: Callable[[_T], str]
) -> None:
    """One message for all that was left undone, if anything was."""
    failed = [each for each in outcome.replies if not each[1].ok]
    parts = [
        f"{words(item)}\n{explained(reply.problems)}"
        for item, reply in failed[:_MOST_REFUSALS_SHOWN]
    ]
    if more := len(failed) - len(parts):
        parts.append(tr("Also refused: {count}.", count=formats.whole(more)))
    if outcome.unsent:
        paused = tr(
            "Not sent: {count}. Only so many messages may be sent in a second of the exchange's"
            " clock, and the clock is paused. Ask again when it runs.",
            count=formats.whole(outcome.unsent),
        )
        parts.insert(0, paused)
    if parts:
        is_single = len(outcome.replies) == 1 and not outcome.unsent
        title = tr("Refused") if is_single else tr("Not all of it was done")
        Message(parent, title, "\n\n".join(parts if is_single else [summary, *parts])).present()
