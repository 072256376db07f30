"""One exchange: it hands each command to its feature, and keeps the schedule."""

from __future__ import annotations

from typing import get_args

from msgspec.structs import asdict

from hudex_engine.api import commands
from hudex_engine.api.commands.orders import OrderCommand
from hudex_engine.api.problems import Problem, RefusedError
from hudex_engine.core.collateral import calls
from hudex_engine.core.course import tracking
from hudex_engine.core.dispatch import HANDLERS
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import LONGEST_TEXT
from hudex_engine.core.market.events import ExchangeCreated
from hudex_engine.core.membership.events import OrderRefused, UserLoggedIn, UserLoggedOut
from hudex_engine.core.orders.events import OrderCancelled, OrderWithheld
from hudex_engine.core.regulatory import position_limits
from hudex_engine.core.schedule import Schedule
from hudex_engine.core.state import first_state
from hudex_engine.model.members import User


def _record_refusal(ledger: Ledger, user: str, command: commands.Command, why: Problem) -> None:
    """Order records must show refused orders too (Regulation 2017/580)."""
    if isinstance(command, commands.ActForMember):
        user, command = command.trader, command.request
    if isinstance(command, get_args(OrderCommand)) and user in ledger.state.users:
        fields = {
            name: text[:LONGEST_TEXT]
            for name, value in asdict(command).items()
            if value is not None and value is not False and (text := str(value))
        }
        ledger.record(OrderRefused(user, type(command).__name__, why.code, fields))
        tracking.note_refusal(ledger, ledger.state.users[user].user.member, why)


class Exchange:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.state = ledger.state
        self.schedule = Schedule(ledger)

    @classmethod
    def create(cls, created: ExchangeCreated) -> Exchange:
        exchange = cls(Ledger(first_state(created)))
        exchange.ledger.record(created)
        exchange.schedule.follow_calendar()
        return exchange

    def execute(self, user: User, command: commands.Command) -> int | None:
        """Returns the id of the order concerned. Raises RefusedError or UnconfirmedError."""
        last_trade, first = self.state.last_trade, len(self.ledger.changes.events)
        try:
            order_id = HANDLERS[type(command)].carry_out(self.ledger, user, command)
        except RefusedError as error:
            _record_refusal(self.ledger, user.name, command, error.problem)
            raise
        if type(command) is commands.SetTradingHours:
            self.schedule.replan()
        if self.state.risk.called and (order_id is None or last_trade < self.state.last_trade):
            calls.review(self.ledger)
        while last_trade < self.state.last_trade:
            last_trade += 1
            position_limits.review_trade(self.ledger, self.ledger.changes.trades[last_trade])
        if self.state.course.next_due:
            tracking.follow(self.ledger, first)
        return order_id

    def log_in(self, user: str, cancel_on_disconnect: bool, series: str) -> None:
        self.ledger.record(UserLoggedIn(user, cancel_on_disconnect, series))

    def log_out(self, name: str) -> None:
        user = self.state.users[name]
        removal = OrderCancelled if user.cancel_on_disconnect else OrderWithheld
        for order in list(self.ledger.index.by_member[user.user.member].values()):
            if order.terms.user == name and order.state == "firm":
                self.ledger.record(removal(order.id, "disconnect"))
        self.ledger.record(UserLoggedOut(name))
