"""Gas days: the two sides of the nomination, the invoice, and what the gas is worth (V.1)."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime, time

from hudex_engine.core.clearing.clearing_house import last_known_price
from hudex_engine.core.clearing.events import GasInvoiced, GasLine, GasNominated
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.contracts import Contract, delivery_hours
from hudex_engine.model.times import ONE_DAY, at_local


def gas_hours(state: State, first: date, last: date) -> int:
    return delivery_hours(state.rules.delivery, "gas", first, last)


def start_of(state: State, gas_day: date) -> datetime:
    return at_local(gas_day, time(state.rules.delivery.gas_day_starts_hour))


def next_gas_day(state: State) -> date:
    """The first that has not begun."""
    return state.day + ONE_DAY * (state.now >= start_of(state, state.day))


def gas_positions(member: MemberState) -> Iterator[tuple[Contract, int]]:
    for name, accounts in member.portfolio.by_contract.items():
        contract = next(iter(accounts.values())).contract
        if contract.segment == "gas" and (net := member.portfolio.net(name)):
            yield contract, net


def delivered_on(member: MemberState, day: date) -> dict[Contract, int]:
    return {c: net for c, net in gas_positions(member) if c.first_day <= day <= c.last_day}


def begin_gas_day(ledger: Ledger) -> None:
    """At midnight the clearing house nominates the coming gas day, and invoices it."""
    state, today = ledger.state, ledger.state.day
    hours = gas_hours(state, today, today)
    for name, member in state.members.items():
        nets = delivered_on(member, today)
        if net := sum(nets.values()):
            ledger.record(GasNominated(name, today, net, hours, member.account.nominates_by_hand))
        if nets:
            lines = (
                GasLine(c.name, n, hours, last_known_price(state, c.name)) for c, n in nets.items()
            )
            ledger.record(GasInvoiced(name, tuple(lines), state.pricing.spot.gas.get(today)))


def match_nominations(ledger: Ledger) -> None:
    """As the gas day begins. What FGSZ charges for an imbalance is not simulated."""
    today = ledger.state.day
    for name, member in ledger.state.members.items():
        account = member.account
        house = next((each for each in account.nominations[-1:] if each.gas_day == today), None)
        due, sent = house.quantity if house else 0, account.own_side(today) or 0
        if sent != due:
            ledger.notify("nomination_mismatch", name, day=today, due=due, sent=sent)


def gas_result(state: State, member: MemberState) -> int:
    """What its gas is worth at CEEGEX's prices, less the final prices that it pays for it.

    Variation margin ends at the final price, so without this, pushing that price would seem to pay.
    """
    result, spot = member.account.gas_result, state.pricing.spot.gas
    latest = spot.get(state.day + ONE_DAY, spot.get(state.day))
    for contract, net in gas_positions(member) if latest is not None else ():
        first = max(
            contract.first_day, (member.account.invoiced_until or date.min) + ONE_DAY, state.day
        )
        if contract.name not in state.listings and first <= contract.last_day:
            gain = (latest or 0) - last_known_price(state, contract.name)
            result += net * gas_hours(state, first, contract.last_day) * gain
    return result
