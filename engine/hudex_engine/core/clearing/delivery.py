"""Physical delivery of power on request (Market Rules IV.1)."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.core.clearing.events import DeliveryChanged
from hudex_engine.core.ledger import Ledger


def start_deliveries(ledger: Ledger) -> None:
    """At midnight: fix the power deliveries that begin."""
    for member in ledger.state.members.values():
        for asked in list(member.account.deliveries.values()):
            if asked.contract.first_day == ledger.state.day:
                _fix(ledger, asked, member.portfolio.net(asked.contract.name))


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
