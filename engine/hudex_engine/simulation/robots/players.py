"""Gives the running round's robots their turns. They send commands as any trader does."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime

from hudex_engine.api import commands, views
from hudex_engine.api.replies import Reply
from hudex_engine.core.ledger import Ledger
from hudex_engine.gateway import projection
from hudex_engine.model.members import User
from hudex_engine.model.vocabulary import Side
from hudex_engine.simulation.robots.policy import Sight, do_the_task


class Robots:
    def __init__(self, ledger: Ledger, handle: Callable[[User, commands.Command], Reply]) -> None:
        self._ledger, self._handle = ledger, handle
        self._played_before: datetime | None = None

    def act(self) -> None:
        """Once between two steps of the round, which is about a person's pace."""
        state = self._ledger.state
        if (round_ := state.course.running) is None or self._played_before == state.course.next_due:
            return
        self._played_before = state.course.next_due
        for name in round_.plan.robots:
            user = state.users[name.lower()].user
            for command in list(do_the_task(sight_of(self._ledger, self._handle, user))):
                self._handle(user, command)


def sight_of(
    ledger: Ledger, handle: Callable[[User, commands.Command], Reply], user: User
) -> Sight:
    def best(contract: str, side: Side) -> views.Quote | None:
        if contract not in state.listings or ledger.phase(contract) != "open":
            return None
        others = (e for e in ledger.index.books[contract].side(side) if e.terms.member != member)
        return next(map(projection.quote_of, others), None)

    state, member, round_ = ledger.state, user.member, handle(user, commands.DescribeRound()).round
    assert round_
    orders = [projection.order(each) for each in ledger.index.by_member[member].values()]
    has_call = state.members[member].collateral.call is not None
    return Sight(state.now, round_, best, orders, has_call, state.rules.orders.price_step)
