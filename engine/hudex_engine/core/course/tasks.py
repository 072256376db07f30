"""What a role may trade, and whether a market maker is doing its duty."""

from __future__ import annotations

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.course.exposure import heirs
from hudex_engine.core.course.records import RoundRecord
from hudex_engine.core.ledger import Ledger
from hudex_engine.model.orders import Order
from hudex_engine.model.scenarios.scenario import Role
from hudex_engine.model.vocabulary import SIDES, Side


def main_contract(round_: RoundRecord, role: Role) -> str:
    """The one whose price its costs follow, and which a market maker quotes."""
    targets = (each.contract for each in role.targets if role.job == "hedger")
    return [*targets, *role.contracts, *round_.plan.contracts][0]


def permitted(ledger: Ledger, role: Role) -> list[str]:
    """Empty for a role that may trade anything."""
    now, catalogue = ledger.state.now, ledger.catalogue
    return list({heir.name: 0 for each in role.contracts for heir in heirs(catalogue, each, now)})


def within_task(
    ledger: Ledger,
    member: str,
    contract: str,
    side: Side,
    quantity: int,
    replaces: Order | None = None,
) -> None:
    """Raises RefusedError. The member's other orders on that side count as filled."""
    round_ = ledger.state.course.running
    if round_ is None or member not in round_.entrants:
        return
    if not round_.plan.is_playing(ledger.state.now):
        raise RefusedError("round_waiting")
    role = round_.role(member)
    if (allowed := permitted(ledger, role)) and contract not in allowed:
        raise RefusedError("round_contracts", contract=contract, allowed=", ".join(allowed))
    if role.max_position is None:
        return
    quantity += sum(
        each.remaining
        for each in ledger.index.by_member[member].values()
        if (each.terms.contract, each.terms.side) == (contract, side) and each is not replaces
    )
    held = ledger.state.members[member].portfolio.net(contract)
    if (reach := quantity + (held if side == "buy" else -held)) > role.max_position:
        raise RefusedError(
            "round_position", contract=contract, reach=reach, limit=role.max_position
        )


def is_quoting(ledger: Ledger, round_: RoundRecord, member: str) -> bool | None:
    """None if it has no such duty now."""
    role = round_.role(member)
    if role.job != "market_maker" or role.key not in round_.costs:
        return None
    name = heirs(ledger.catalogue, main_contract(round_, role), ledger.state.now)[0].name
    if name not in ledger.state.listings or ledger.phase(name) != "open":
        return None
    bid, ask = (_price_for(ledger, member, name, side, role.quote_quantity) for side in SIDES)
    return bid is not None and ask is not None and ask - bid <= round_.costs[role.key].quote_spread


def _price_for(ledger: Ledger, member: str, name: str, side: Side, quantity: int) -> int | None:
    """The price at which its orders on show add up to the quantity."""
    for order in ledger.index.books[name].side(side):
        if order.terms.member == member and (quantity := quantity - order.shown) <= 0:
            return order.price
    return None
