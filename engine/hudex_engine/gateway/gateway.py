"""The one way in: logins, permissions and replies, for people and simulated members alike."""

from __future__ import annotations

from datetime import datetime
from typing import NamedTuple

from hudex_engine.api import commands, views
from hudex_engine.api.problems import RefusedError, UnconfirmedError
from hudex_engine.api.replies import Reply
from hudex_engine.core.dispatch import HANDLERS
from hudex_engine.core.event import Event
from hudex_engine.core.exchange import Exchange
from hudex_engine.core.membership.events import RequestHandled
from hudex_engine.core.state import KEPT_REQUESTS
from hudex_engine.errors import AlreadyLoggedInError, LoginError
from hudex_engine.gateway import projection
from hudex_engine.gateway.feed import Delivery, Feed, Subscription, members_seen_by
from hudex_engine.gateway.queries import QUERIES, answer
from hudex_engine.model.members import User
from hudex_engine.model.times import clock_time, stamp
from hudex_engine.model.vocabulary import Role
from hudex_engine.wording import sentence


class Outgoing(NamedTuple):
    """The events must be stored before the updates are delivered."""

    events: list[Event]
    deliveries: list[Delivery]


def refusal(error: RefusedError) -> Reply:
    return Reply(status="rejected", problems=(error.problem,))


class Gateway:
    def __init__(self, exchange: Exchange) -> None:
        self.exchange = exchange
        self._state = exchange.state
        self._feed = Feed(exchange.ledger)
        self._present: set[str] = set()
        self._subscriptions: dict[Subscription, None] = {}

    def log_in(self, name: str, *, cancel_on_disconnect: bool = False, series: str = "") -> User:
        if name not in self._state.users:
            raise LoginError(sentence('There is no user called "{name}".', name=name))
        if bar := self.bar_to(name):
            raise LoginError(bar)
        if name in self._present:
            raise AlreadyLoggedInError(
                sentence(
                    "{name} is already logged in. A user may have one login at a time (Market"
                    " Rules II.5.11.1).",
                    name=name,
                )
            )
        self._present.add(name)
        self.exchange.log_in(name, cancel_on_disconnect, series)
        return self._state.users[name].user

    def bar_to(self, name: str) -> str | None:
        """Why this user may not be logged in, if there is a reason."""
        record = self._state.users.get(name)
        if record and not record.user.registered:
            return sentence("{name} is deregistered.", name=name)
        if self._state.procedures.is_locked(name):
            return sentence("The login of {name} is suspended.", name=name)
        return None

    def subscribe(self, user: User) -> Subscription:
        """A user who has not logged in is a guest: the public, or a tool on the server itself."""
        subscription = Subscription(user)
        self._subscriptions[subscription] = None
        return subscription

    def leave(self, subscription: Subscription) -> None:
        del self._subscriptions[subscription]
        if subscription.user.name in self._present:
            self.log_out(subscription.user.name)

    def log_out(self, name: str) -> None:
        self._present.discard(name)
        self.exchange.log_out(name)

    def current(self, user: User) -> User:
        """The operator may have changed the user's record since the login."""
        record = self._state.users.get(user.name)
        return record.user if record else user

    def absent_users(self) -> list[str]:
        """Those who were logged in when the exchange crashed, and have not come back."""
        users = self._state.users
        return [name for name in users if users[name].logged_in and name not in self._present]

    def handle(self, user: User, command: commands.Command, number: int = 0) -> Reply:
        """A command with a `number` that has already taken effect is only answered again."""
        user, state, kind = self.current(user), self._state, type(command)
        try:
            if kind in QUERIES:
                return answer(self.exchange.ledger, user, command)
            if kind not in HANDLERS:
                raise RefusedError("no_handler", command=kind.__name__)
            require_role(user, *HANDLERS[kind].roles)
            if number and (repeated := self.repeated(user, number)):
                return repeated
            trades_before = state.last_trade
            order_id = self.exchange.execute(user, command) or 0
        except RefusedError as error:
            return refusal(error)
        except UnconfirmedError as error:
            return Reply(status="warning", problems=tuple(error.warnings))
        trades: tuple[int, ...] = ()
        if state.last_trade > trades_before:
            trades = tuple(range(trades_before + 1, state.last_trade + 1))
        elif type(command) is commands.CancelTrade or type(command) is commands.AnswerCancellation:
            trades = (command.trade,)
        if number:
            self.exchange.ledger.record(RequestHandled(user.name, number, order_id, trades))
        return self._accepted(user, order_id, trades)

    def repeated(self, user: User, number: int) -> Reply | None:
        """The reply to a request that was accepted before, with its order as it stands now."""
        handled = self._state.users[user.name].handled
        if outcome := handled.get(number):
            return self._accepted(user, outcome.order_id, outcome.trades)
        if len(handled) >= KEPT_REQUESTS and all(number < each for each in handled):
            return refusal(RefusedError("old_request", number=number, most=KEPT_REQUESTS))
        return None

    def _accepted(self, user: User, order_id: int, numbers: tuple[int, ...]) -> Reply:
        state, changes = self._state, self.exchange.ledger.changes
        fills: tuple[views.Fill, ...] = ()
        if numbers:
            found = (changes.trades.get(each) or state.trades.get(each) for each in numbers)
            trades = [each for each in found if each]
            members = members_seen_by(state, user)
            fills = tuple(fill for member in members for fill in projection.fills(member, trades))
        order = state.orders.get(order_id) or changes.orders.get(order_id)
        if order_id and order is None:
            ended = (each for member in state.members.values() for each in member.ended_orders)
            order = next((each for each in ended if each.id == order_id), None)
        return Reply(status="ok", order=projection.order(order) if order else None, fills=fills)

    def clock_target(
        self, user: User, command: commands.MoveClock | commands.SkipToNextPhase
    ) -> datetime:
        """Where the command would move the clock. Raises RefusedError."""
        require_role(user, "operator")
        try:
            target = clock_time(
                command.to
                if isinstance(command, commands.MoveClock)
                else self.exchange.schedule.next_phase_change()
            )
        except ValueError as error:
            raise RefusedError("bad_request", cause=error) from None
        if target < self._state.now:
            cause = sentence(
                "the clock cannot move back from {now} to {target}",
                now=stamp(self._state.now),
                target=stamp(target),
            )
            raise RefusedError("bad_request", cause=cause)
        return target

    def collect(self) -> Outgoing:
        changes = self.exchange.ledger.take_changes()
        return Outgoing(changes.events, self._feed.publish(changes, self._subscriptions))


def require_role(user: User, *roles: Role) -> None:
    if user.role not in roles:
        who = sentence("traders") if "trader" in roles else sentence("the operator")
        raise RefusedError("not_permitted", user=user.name, who=who)
