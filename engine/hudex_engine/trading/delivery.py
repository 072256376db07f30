"""Physical delivery of power on request, and gas nominations (Market Rules IV.1 and V.1)."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.model import events
from hudex_engine.model.contracts import delivery_hours
from hudex_engine.model.members import User
from hudex_engine.trading import checks
from hudex_engine.trading.ledger import Ledger

_LARGEST_REQUEST = 100_000


def request(ledger: Ledger, user: User, command: commands.RequestDelivery) -> None:
    state, member = ledger.state, ledger.state.members[user.member]
    contract = checks.known_contract(ledger, command.contract)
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
    ledger.record(events.DeliveryChanged(user.member, contract, quantity, "requested", not net))


def confirm(ledger: Ledger, user: User, command: commands.ConfirmDelivery) -> None:
    name = checks.known_contract(ledger, command.contract).name
    asked = ledger.state.members[user.member].account.deliveries.get(name)
    if asked is None or asked.state not in ("requested", "confirmed"):
        raise RefusedError("no_delivery_request", contract=name)
    ledger.record(replace(asked, state="confirmed"))


def start_deliveries(ledger: Ledger) -> None:
    """At midnight: fix the power deliveries that begin, and nominate the coming gas day."""
    state, today = ledger.state, ledger.state.day
    hours = delivery_hours(state.rules.delivery, "gas", today, today)
    for name, member in state.members.items():
        for asked in list(member.account.deliveries.values()):
            if asked.contract.first_day == today:
                _fix(ledger, asked, member.portfolio.net(asked.contract.name))
        net = sum(
            held.net
            for accounts in member.portfolio.by_contract.values()
            for held in accounts.values()
            if held.contract.segment == "gas"
            and held.contract.first_day <= today <= held.contract.last_day
        )
        if net:
            ledger.record(events.GasNominated(name, today, net, hours))


def _fix(ledger: Ledger, asked: events.DeliveryChanged, net: int) -> None:
    """No more than the position that is left, and only in the direction asked for (IV.1.4)."""
    wanted = -asked.quantity if asked.either_way and net < 0 else asked.quantity
    quantity = min(net, wanted, key=abs) if net * wanted > 0 else 0
    name = asked.contract.name
    if asked.state == "confirmed" and quantity:
        ledger.record(replace(asked, quantity=quantity, state="physical"))
        ledger.notify("delivery_physical", asked.member, contract=name, quantity=f"{quantity:+}")
    else:
        ledger.record(replace(asked, quantity=asked.quantity if net else 0, state="cash"))
        ledger.notify("delivery_cash", asked.member, contract=name)
