"""How many MWh a trader, a client, a product or a whole member could be long or short."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.limits.records import LimitRecord
from hudex_engine.core.state import MemberState
from hudex_engine.model.contracts import Contract
from hudex_engine.model.members import MemberLimit
from hudex_engine.model.orders import Order, Terms
from hudex_engine.model.vocabulary import Side

if TYPE_CHECKING:
    # By contract and side, the MWh long or short if all the firm orders on that side were filled.
    Reach = Counter[tuple[str, Side]]


class Asked(NamedTuple):
    """A new order, or what the `order` that is changed or firmed would become."""

    terms: Terms
    price: int
    quantity: int
    order: Order | None = None
    withheld: bool = False


def held_by(
    ledger: Ledger, member: MemberState, limit: MemberLimit
) -> tuple[tuple[Contract, int], ...]:
    """What a new limit starts from. Only the kept trades tell which trader made a position."""
    held: Counter[str] = Counter()
    if limit.trader is None:
        for client, holdings in member.reporting.holdings.items():
            if limit.client in (None, client):
                held.update({name: e.speculative + e.hedging for name, e in holdings.items()})
    else:
        numbers = (each for each in dict.fromkeys(member.trades) if each > member.wiped_up_to)
        for trade in (ledger.state.trades[number] for number in numbers):
            for side, party in trade.sides:
                is_ours = (party.member, party.user) == (member.member.name, limit.trader)
                if is_ours and not trade.cancelled and limit.client in (None, party.client_id):
                    held[trade.contract] += trade.quantity if side == "buy" else -trade.quantity
    return tuple((ledger.catalogue.named(name), net) for name, net in held.items() if net)


def reach(ledger: Ledger, member: str, record: LimitRecord, asked: Sequence[Asked] = ()) -> Reach:
    """With the `asked` orders in the book too."""
    limit, listings = record.limit, ledger.state.listings
    found: Reach = Counter()
    for traded, net in record.held.values():
        for contract in _still_trading(ledger, traded):
            if limit.product in (None, contract.product):
                found[contract.name, "buy"] += net * contract.hours
                found[contract.name, "sell"] -= net * contract.hours
    replaced = {each.order.id for each in asked if each.order}
    for order in ledger.index.by_member[member].values():
        terms, contract = order.terms, listings[order.terms.contract].contract
        is_covered = limit.covers(terms.user, terms.mifid.client_id, contract.product)
        if is_covered and order.state == "firm" and order.id not in replaced:
            found[contract.name, terms.side] += order.remaining * contract.hours
    for each in asked:
        name = each.terms.contract
        found[name, each.terms.side] += each.quantity * listings[name].contract.hours
    return found


def exposure(found: Reach) -> int:
    """Each contract counts with its longer or its shorter side, whichever is larger."""
    names = {name for name, _ in found}
    return sum(max(found[name, "buy"], found[name, "sell"]) for name in names)


def _still_trading(ledger: Ledger, contract: Contract) -> Iterator[Contract]:
    """Itself, or else what it has cascaded into."""
    if contract.name in ledger.state.listings:
        yield ledger.state.listings[contract.name].contract
    elif contract.expires_at > ledger.state.now:
        yield contract
    elif contract.cascades:
        for each in ledger.catalogue.cascade(contract):
            yield from _still_trading(ledger, each)
