"""A member's request for physical delivery of power (Market Rules IV.1)."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.clearing.events import DeliveryChanged
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_contract
from hudex_engine.model.members import User

_LARGEST_REQUEST = 100_000


@handles(commands.RequestDelivery, "trader")
def request(ledger: Ledger, user: User, command: commands.RequestDelivery) -> None:
    state, member = ledger.state, ledger.state.members[user.member]
    contract = known_contract(ledger, command.contract)
    if contract.segment == "gas":
        raise RefusedError("gas_is_delivered")
    if not state.rules.products[contract.product].physical_on_request:
        raise RefusedError("cash_only", contract=contract.name)
    if not member.member.hupx_member:
        raise RefusedError("not_hupx_member", member=user.member)
    if state.day > contract.last_trading_day:
        day = contract.last_trading_day
        raise RefusedError("delivery_too_late", contract=contract.name, day=day)
    if not 0 <= command.quantity <= _LARGEST_REQUEST:
        raise RefusedError("delivery_quantity", most=_LARGEST_REQUEST)
    net = member.portfolio.net(contract.name)
    quantity = -command.quantity if net < 0 else command.quantity
    ledger.record(DeliveryChanged(user.member, contract, quantity, "requested", not net))


@handles(commands.ConfirmDelivery, "trader")
def confirm(ledger: Ledger, user: User, command: commands.ConfirmDelivery) -> None:
    name = known_contract(ledger, command.contract).name
    asked = ledger.state.members[user.member].account.deliveries.get(name)
    if asked is None or asked.state not in ("requested", "confirmed"):
        raise RefusedError("no_delivery_request", contract=name)
    ledger.record(replace(asked, state="confirmed"))
