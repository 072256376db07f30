"""Physical delivery of power on request, and gas nominations (Market Rules IV.1 and V.1)."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.clearing.events import DeliveryChanged, GasNominated
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.contracts import delivery_hours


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
            ledger.record(GasNominated(name, today, net, hours))


def _fix(ledger: Ledger, asked: DeliveryChanged, net: int) -> None:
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
