"""The one way in: logins, permissions and replies, for people and simulated members alike."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from engine.errors import LoginError
from engine.gateway import viewing, views
from engine.gateway.feed import Feed, Watcher
from engine.gateway.queries import QUERIES
from engine.model import commands
from engine.model.events import Event
from engine.model.members import User
from engine.model.problems import RefusedError, UnconfirmedError
from engine.model.times import clock_time, stamp
from engine.trading.exchange import Exchange


class Outgoing(NamedTuple):
    """The events must be stored before the batches are delivered."""

    events: list[Event]
    batches: list[tuple[Watcher, views.Batch]]


def refusal(error: RefusedError) -> views.Reply:
    return views.Reply(status="rejected", problems=(error.problem,))


class Gateway:
    def __init__(self, exchange: Exchange) -> None:
        self.exchange = exchange
        self._state = exchange.state
        self._feed = Feed(exchange.ledger)
        self._present: set[str] = set()
        self._watchers: dict[str, Watcher] = {}

    def log_in(self, name: str, *, cancel_on_disconnect: bool = False) -> User:
        if name not in self._state.users:
            raise LoginError(f'There is no user called "{name}".')
        if not self._state.users[name].user.registered:
            raise LoginError(f"{name} is deregistered.")
        if name in self._present:
            raise LoginError(
                f"{name} is already logged in. A user may have one login at a time"
                " (Market Rules II.5.11.1)."
            )
        self._present.add(name)
        self.exchange.log_in(name, cancel_on_disconnect)
        return self._state.users[name].user

    def watch(self, user: User) -> Watcher:
        self._watchers[user.name] = watcher = Watcher(user)
        return watcher

    def log_out(self, name: str) -> None:
        self._present.discard(name)
        self._watchers.pop(name, None)
        self.exchange.log_out(name)

    def is_registered(self, user: User) -> bool:
        return self._state.users[user.name].user.registered

    def absent_users(self) -> list[str]:
        """Those who were logged in when the exchange crashed, and have not come back."""
        users = self._state.users
        return [name for name in users if users[name].logged_in and name not in self._present]

    def handle(self, user: User, command: commands.Command) -> views.Reply:
        # The operator may have changed the user's record since the login.
        ledger, user = self.exchange.ledger, self._state.users[user.name].user
        try:
            if answer := QUERIES.get(type(command)):
                return answer(ledger, user, command)
            if not self.exchange.accepts(user, type(command)):
                raise _not_permitted(user)
            trades_before = self._state.last_trade
            order_id = self.exchange.execute(user, command)
        except RefusedError as error:
            return refusal(error)
        except UnconfirmedError as error:
            return views.Reply(status="warning", problems=tuple(error.warnings))
        numbers: Iterable[int] = range(trades_before + 1, self._state.last_trade + 1)
        if isinstance(command, (commands.CancelTrade, commands.AnswerCancellation)):
            numbers = [command.trade]
        trades = [ledger.changes.trades[number] for number in numbers]
        members = list(self._state.members) if user.role == "operator" else [user.member]
        fills = tuple(fill for member in members for fill in viewing.fills(member, trades))
        # Withholding a withheld order changes nothing, so it is looked up among the live ones.
        order = order_id and (self._state.orders.get(order_id) or ledger.changes.orders[order_id])
        return views.Reply(status="ok", order=viewing.order(order) if order else None, fills=fills)

    def clock_target(
        self, user: User, command: commands.MoveClock | commands.SkipToNextPhase
    ) -> datetime:
        """Where the command would move the clock. Raises RefusedError."""
        if user.role != "operator":
            raise _not_permitted(user)
        try:
            target = clock_time(
                command.to
                if isinstance(command, commands.MoveClock)
                else self.exchange.schedule.next_phase_change()
            )
        except ValueError as error:
            raise RefusedError("bad_request", cause=error) from None
        if target < self._state.now:
            cause = f"the clock cannot move back from {stamp(self._state.now)} to {stamp(target)}"
            raise RefusedError("bad_request", cause=cause)
        return target

    def collect(self) -> Outgoing:
        changes = self.exchange.ledger.take_changes()
        return Outgoing(changes.events, self._feed.publish(changes, self._watchers.values()))


def _not_permitted(user: User) -> RefusedError:
    who = "traders" if user.role == "operator" else "the operator"
    return RefusedError("not_permitted", user=user.name, who=who)
