"""A member's initial margin: each net position's amount, less offsets between opposite ones [A]."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from decimal import ROUND_HALF_UP, Decimal

from hudex_engine.core.clearing.clearing_house import last_known_price
from hudex_engine.core.collateral.parameters import parameter, volatility
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.contracts import Contract
from hudex_engine.model.margin import InitialMargin, MarginOffset, MarginPosition
from hudex_engine.model.prices import euros

_CENT = Decimal("0.01")


def net_positions(member: MemberState) -> dict[Contract, int]:
    """Over all its accounts."""
    nets: dict[Contract, int] = {}
    for accounts in member.portfolio.by_contract.values():
        for held in accounts.values():
            nets[held.contract] = nets.get(held.contract, 0) + held.net
    return nets


def initial_margin(
    state: State, nets: Mapping[Contract, int], price_of: Callable[[Contract], int] | None = None
) -> InitialMargin:
    held = sorted((each for each, net in nets.items() if net), key=_in_order)
    prices = (price_of(each) if price_of else last_known_price(state, each.name) for each in held)
    positions = {c: _position(state, c, nets[c], euros(price)) for c, price in zip(held, prices)}
    unused = {contract: each.amount for contract, each in positions.items()}
    total, offsets = sum(unused.values(), Decimal(0)), []
    longs, shorts = [c for c in held if nets[c] > 0], [c for c in held if nets[c] < 0]
    pairs = [(credit(state, long, short), long, short) for long in longs for short in shorts]
    for share, long, short in sorted(pairs, key=lambda pair: -pair[0]):
        if share and (used := min(unused[long], unused[short])):
            offsets.append(MarginOffset(long.name, short.name, share, used))
            total -= offsets[-1].saving
            unused[long] -= used
            unused[short] -= used
    total = total.quantize(_CENT, ROUND_HALF_UP)
    return InitialMargin(state.day, tuple(positions.values()), tuple(offsets), total)


def margin_of(state: State, member: MemberState) -> int:
    """In cents."""
    return int(initial_margin(state, net_positions(member)).total * 100)


def credit(state: State, one: Contract, other: Contract) -> Decimal:
    """Power and gas have different clearing houses, and never offset."""
    if one.segment != other.segment:
        return Decimal(0)
    if (given := state.risk.credits.get(pair_key(one.name, other.name))) is not None:
        return given
    rules = state.rules.collateral
    apart = max((one.first_day - other.last_day).days, (other.first_day - one.last_day).days)
    if apart <= 0:
        return rules.overlap_credit
    return next((each.credit for each in rules.credits if apart <= each.days), Decimal(0))


def pair_key(one: str, other: str) -> str:
    return " | ".join(sorted((one, other)))


def _position(state: State, contract: Contract, net: int, price: Decimal) -> MarginPosition:
    if (given := state.risk.parameters.get(contract.name)) is not None:
        return MarginPosition(contract.name, net, contract.hours, price, None, euros(given))
    percent = volatility(state, contract)
    found = parameter(price, percent, state.rules.collateral.factor)
    return MarginPosition(contract.name, net, contract.hours, price, percent, found)


def _in_order(contract: Contract) -> tuple[object, ...]:
    return contract.profile, contract.first_day, contract.last_day
