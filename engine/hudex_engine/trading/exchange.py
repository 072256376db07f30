"""The deterministic core: commands and times go in, events come out. No I/O, clock or chance."""

from __future__ import annotations

from typing import Any, Callable, get_args

from msgspec.structs import asdict

from hudex_engine.api import commands
from hudex_engine.api.commands.orders import OrderCommand
from hudex_engine.api.problems import RefusedError
from hudex_engine.model import events
from hudex_engine.model.members import User
from hudex_engine.model.vocabulary import Role
from hudex_engine.trading import (
    cancellation,
    delivery,
    membership,
    operator_desk,
    order_desk,
    position_limits,
    position_reports,
    settlement_desk,
)
from hudex_engine.trading.ledger import Ledger
from hudex_engine.trading.order_terms import LONGEST_TEXT
from hudex_engine.trading.schedule import Schedule
from hudex_engine.trading.state import first_state

_Handler = Callable[[Ledger, User, Any], "int | None"]


def _act_for_member(ledger: Ledger, user: User, command: commands.ActForMember) -> int | None:
    """Market Rules III.6.11. The request gets the same checks as if the trader had sent it."""
    trader = ledger.state.users.get(command.trader)
    if trader is None or trader.user.role != "trader" or not trader.user.registered:
        raise RefusedError("bad_request", cause=f'there is no trader called "{command.trader}"')
    order_id = _DESKS["trader"][type(command.request)](ledger, trader.user, command.request)
    ledger.notify("acted_for_member", trader.user.member, trader=command.trader)
    return order_id


def _record_refusal(ledger: Ledger, user: str, command: commands.Command, code: str) -> None:
    """Order records must show refused orders too (Regulation 2017/580)."""
    if isinstance(command, commands.ActForMember):
        user, command = command.trader, command.request
    if isinstance(command, get_args(OrderCommand)) and user in ledger.state.users:
        fields = {
            name: text[:LONGEST_TEXT]
            for name, value in asdict(command).items()
            if value is not None and value is not False and (text := str(value))
        }
        ledger.record(events.OrderRefused(user, type(command).__name__, code, fields))


_DESKS: dict[Role, dict[type, _Handler]] = {
    "trader": {
        commands.SubmitOrder: order_desk.submit,
        commands.ModifyOrder: order_desk.modify,
        commands.FirmOrder: order_desk.firm,
        commands.WithholdOrder: order_desk.withhold,
        commands.CancelOrder: order_desk.cancel,
        commands.CancelAllOrders: order_desk.cancel_all,
        commands.SetTraderLimits: order_desk.set_limits,
        commands.CancelTrade: cancellation.request,
        commands.AnswerCancellation: cancellation.answer,
        commands.RequestDelivery: delivery.request,
        commands.ConfirmDelivery: delivery.confirm,
        commands.AmendPositionReport: position_reports.amend,
    },
    "operator": {
        commands.HaltTrading: operator_desk.halt,
        commands.ResumeTrading: operator_desk.resume,
        commands.SuspendMember: membership.suspend,
        commands.ReinstateMember: membership.reinstate,
        commands.RegisterAlgo: membership.register_algo,
        commands.SetSettlementPrices: settlement_desk.set_prices,
        commands.SetThreshold: operator_desk.set_threshold,
        commands.SetClockSpeed: operator_desk.set_speed,
        commands.Announce: operator_desk.announce,
        commands.SetTradingHours: operator_desk.set_hours,
        commands.SetMood: operator_desk.set_mood,
        commands.ShockPrices: operator_desk.shock,
        commands.SaveMember: membership.save_member,
        commands.SaveUser: membership.save_user,
        commands.SanctionMember: membership.sanction,
        commands.ActForMember: _act_for_member,
        commands.AllowLateRequest: cancellation.allow_late,
        commands.DeclareMalfunction: cancellation.declare_malfunction,
        commands.RefuseClearing: cancellation.refuse_clearing,
        commands.RegisterOtcTrade: cancellation.register_otc,
        commands.AddIndication: settlement_desk.add_indication,
        commands.AddVenueData: settlement_desk.add_venue_data,
        commands.SetSpotPrices: settlement_desk.set_spot_prices,
        commands.SetSettlementApproval: settlement_desk.set_mode,
        commands.ApproveSettlement: settlement_desk.approve,
        commands.RerunSettlement: settlement_desk.rerun,
        commands.SetReportingDetails: position_reports.set_details,
        commands.OrderReduction: position_limits.order_reduction,
    },
}


class Exchange:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.state = ledger.state
        self.schedule = Schedule(ledger)

    @classmethod
    def create(cls, created: events.ExchangeCreated) -> Exchange:
        exchange = cls(Ledger(first_state(created)))
        exchange.ledger.record(created)
        exchange.schedule.follow_calendar()
        return exchange

    @staticmethod
    def role_for(kind: type) -> Role:
        return "trader" if kind in _DESKS["trader"] else "operator"

    def execute(self, user: User, command: commands.Command) -> int | None:
        """Returns the id of the order concerned. Raises RefusedError or UnconfirmedError."""
        last_trade = self.state.last_trade
        try:
            order_id = _DESKS[user.role][type(command)](self.ledger, user, command)
        except RefusedError as error:
            _record_refusal(self.ledger, user.name, command, error.problem.code)
            raise
        if type(command) is commands.SetTradingHours:
            self.schedule.replan()
        elif type(command) is commands.SetThreshold:
            position_limits.review_all(self.ledger)
        while last_trade < self.state.last_trade:
            last_trade += 1
            position_limits.review_trade(self.ledger, self.ledger.changes.trades[last_trade])
        return order_id

    def log_in(self, user: str, cancel_on_disconnect: bool, series: str) -> None:
        self.ledger.record(events.UserLoggedIn(user, cancel_on_disconnect, series))

    def log_out(self, name: str) -> None:
        user = self.state.users[name]
        removal = events.OrderCancelled if user.cancel_on_disconnect else events.OrderWithheld
        for order in list(self.ledger.index.by_member[user.user.member].values()):
            if order.terms.user == name and order.state == "firm":
                self.ledger.record(removal(order.id, "disconnect"))
        self.ledger.record(events.UserLoggedOut(name))
