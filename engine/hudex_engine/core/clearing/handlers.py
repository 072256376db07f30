"""Physical delivery of power, and the member's side of a gas day (Market Rules IV.1 and V.1)."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.clearing import gas
from hudex_engine.core.clearing.events import (
    AuctionFailed,
    DeliveryChanged,
    NominatingChosen,
    NominationSent,
)
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_contract
from hudex_engine.model.members import User
from hudex_engine.model.times import ONE_DAY

_LARGEST_REQUEST = 100_000
DAYS_AHEAD = 14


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


@handles(commands.Nominate, "trader")
def nominate(ledger: Ledger, user: User, command: commands.Nominate) -> None:
    state = ledger.state
    first = gas.next_gas_day(state)
    last = first + ONE_DAY * DAYS_AHEAD
    if not first <= command.gas_day <= last:
        hour = f"{state.rules.delivery.gas_day_starts_hour:02}:00"
        raise RefusedError("nomination_day", first=first, last=last, hour=hour)
    if abs(command.quantity) > _LARGEST_REQUEST:
        raise RefusedError("nomination_quantity", most=_LARGEST_REQUEST)
    ledger.record(NominationSent(user.member, command.gas_day, command.quantity))


@handles(commands.SetNominating, "trader")
def set_nominating(ledger: Ledger, user: User, command: commands.SetNominating) -> None:
    state, account = ledger.state, ledger.state.members[user.member].account
    ledger.record(NominatingChosen(user.member, not command.automatic))
    # The coming gas day may have been nominated at midnight, and there is still time for it.
    for house in account.nominations[-1:] if command.automatic else ():
        if house.gas_day == gas.next_gas_day(state) and account.own_side(house.gas_day) is None:
            ledger.record(NominationSent(user.member, house.gas_day, house.quantity))


@handles(commands.DeclareFailedAuction, "operator")
def declare_failed_auction(
    ledger: Ledger, user: User, command: commands.DeclareFailedAuction
) -> None:
    first = ledger.state.day + ONE_DAY
    last = first + ONE_DAY * DAYS_AHEAD
    if not first <= command.day <= last:
        raise RefusedError("auction_day", first=first, last=last)
    if command.day not in ledger.state.failed_auctions:
        ledger.record(AuctionFailed(command.day))
        ledger.notify("auction_failed", day=command.day)
