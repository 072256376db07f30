"""Variation margin, cascading and the end of positions (Market Rules III.15, IV.3 and V.2)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import datetime, time
from fractions import Fraction

from hudex_engine.core.clearing.events import MarginBooked, PositionsCascaded, PositionsEnded
from hudex_engine.core.clearing.positions import Position
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import State
from hudex_engine.errors import BrokenInvariantError
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import euros, nearest
from hudex_engine.model.settlement import MarginEntry
from hudex_engine.model.times import ONE_DAY, at_local
from hudex_engine.model.vocabulary import Segment


def holdings(state: State, contract: str) -> Iterator[Position]:
    for member in state.members.values():
        yield from member.portfolio.accounts(contract).values()


def held_contracts(state: State) -> list[Contract]:
    held = {
        name: position.contract
        for member in state.members.values()
        for name, accounts in member.portfolio.by_contract.items()
        for position in accounts.values()
    }
    return sorted(held.values(), key=lambda each: (each.first_day, each.name))


def open_interest(state: State, contract: str) -> int:
    total = 0
    for member in state.members.values():
        if accounts := member.portfolio.by_contract.get(contract):
            net = 0
            for position in accounts.values():
                net += position.net
            if net > 0:
                total += net
    return total


def clear_day(ledger: Ledger, segment: Segment) -> None:
    """After the prices are published: margin on what expires, cascading, then on all the rest."""
    state = ledger.state
    wind_up(ledger)
    prices = {}
    for contract in held_contracts(state):
        if contract.segment != segment or contract.name in state.pricing.final:
            continue
        if contract.name in state.settlement_prices:
            prices[contract.name] = state.settlement_prices[contract.name]
        elif not any(each.net for each in holdings(state, contract.name)):
            prices[contract.name] = 0
    _book_margin(ledger, prices)


def wind_up(ledger: Ledger) -> None:
    """Settle all that has its final price. After a late cancellation, this undoes it likewise."""
    state = ledger.state
    while parents := [each for each in _finished(state) if each.cascades]:
        parent = max(parents, key=lambda each: each.hours)
        price = last_known_price(state, parent.name)
        _book_margin(ledger, {parent.name: price})
        _cascade(ledger, parent, price)
        ledger.record(PositionsEnded(parent.name))
    for contract in _finished(state):
        price = last_known_price(state, contract.name)
        if any(each.profit(price) != each.margined for each in holdings(state, contract.name)):
            _book_margin(ledger, {contract.name: price})
        if _delivery_end(state, contract) <= state.now:
            ledger.record(PositionsEnded(contract.name))


def _finished(state: State) -> list[Contract]:
    return [each for each in held_contracts(state) if each.name in state.pricing.final]


def last_known_price(state: State, contract: str) -> int:
    """A contract that only ever had OTC trades may have no price; their mean stands in."""
    if contract in state.settlement_prices:
        return state.settlement_prices[contract]
    positions = list(holdings(state, contract))
    quantity = sum(each.bought + abs(each.cascaded) for each in positions)
    value = sum(each.bought_value + abs(each.cascaded_value) for each in positions)
    return nearest(Fraction(value, quantity)) if quantity else 0


def _delivery_end(state: State, contract: Contract) -> datetime:
    hour = state.rules.delivery.gas_day_starts_hour if contract.segment == "gas" else 0
    return at_local(contract.last_day + ONE_DAY, time(hour))


def _cascade(ledger: Ledger, parent: Contract, price: int) -> None:
    into = tuple(ledger.catalogue.cascade(parent))
    nets = {name: each.portfolio.net(parent.name) for name, each in ledger.state.members.items()}
    ledger.record(PositionsCascaded(parent.name, price, into))
    names = ", ".join(each.name for each in into)
    for member, net in nets.items():
        if net:
            facts = {"contract": parent.name, "price": euros(price), "into": names}
            ledger.notify("cascaded", member, quantity=f"{net:+}", **facts)


def _book_margin(ledger: Ledger, prices: Mapping[str, int]) -> None:
    """Each position's profit at the price, less what it has been paid already."""
    total = 0
    for name, member in ledger.state.members.items():
        lines = []
        for contract, price in prices.items():
            for account, held in member.portfolio.accounts(contract).items():
                amount = held.profit(price) - held.margined
                if amount or held.net:
                    hours, before = held.contract.hours, held.margin_price
                    lines.append(
                        MarginEntry(contract, account, held.net, hours, before, price, amount)
                    )
                    total += amount
        if lines:
            ledger.record(MarginBooked(name, lines))
    if total:
        raise BrokenInvariantError(f"variation margin is out by {euros(total)} EUR")
