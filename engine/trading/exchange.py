"""The deterministic core: commands and times go in, events come out. No I/O, clock or chance."""

from __future__ import annotations

from typing import Any, Callable

from engine.model import commands, events
from engine.model.members import User
from engine.model.terms import Role
from engine.trading import cancellation, delivery, operator_desk, order_desk, settlement_desk
from engine.trading.ledger import Ledger
from engine.trading.schedule import Schedule
from engine.trading.state import first_state

_Handler = Callable[[Ledger, User, Any], "int | None"]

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
    },
    "operator": {
        commands.HaltTrading: operator_desk.halt,
        commands.ResumeTrading: operator_desk.resume,
        commands.SuspendMember: operator_desk.suspend,
        commands.ReinstateMember: operator_desk.reinstate,
        commands.RegisterAlgo: operator_desk.register_algo,
        commands.SetSettlementPrices: settlement_desk.set_prices,
        commands.SetThreshold: operator_desk.set_threshold,
        commands.SetClockSpeed: operator_desk.set_speed,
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

    def accepts(self, user: User, command: commands.Command) -> bool:
        return type(command) in _DESKS[user.role]

    def execute(self, user: User, command: commands.Command) -> int | None:
        """Returns the id of the order concerned. Raises RefusedError or UnconfirmedError."""
        return _DESKS[user.role][type(command)](self.ledger, user, command)

    def log_in(self, user: str, cancel_on_disconnect: bool) -> None:
        self.ledger.record(events.UserLoggedIn(user, cancel_on_disconnect))

    def log_out(self, name: str) -> None:
        user = self.state.users[name]
        removal = events.OrderCancelled if user.cancel_on_disconnect else events.OrderWithheld
        for order in list(self.ledger.index.by_member[user.user.member].values()):
            if order.terms.user == name and order.state == "firm":
                self.ledger.record(removal(order.id, "disconnect"))
        self.ledger.record(events.UserLoggedOut(name))
