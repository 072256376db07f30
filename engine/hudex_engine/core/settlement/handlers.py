"""The operator's prices, inputs and approval for a settlement."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.core.clearing.clearing_house import holdings
from hudex_engine.core.dispatch import handles
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_contract, listed_contract
from hudex_engine.core.orders import checks
from hudex_engine.core.settlement.closing import publish, run_settlement
from hudex_engine.core.settlement.events import (
    ApprovalModeSet,
    IndicationAdded,
    SettlementPricesPublished,
    SpotPricesLoaded,
    VenueDataAdded,
)
from hudex_engine.core.settlement.spot import QUARTERS
from hudex_engine.model.contracts import delivery_hours
from hudex_engine.model.members import User
from hudex_engine.model.prices import to_cents
from hudex_engine.model.times import at_local, clock_time, local_day
from hudex_engine.model.vocabulary import SEGMENT_WORDS
from hudex_engine.wording import sentence

_HOUR = timedelta(hours=1)
_LARGEST_PRICE = 1_000_000
_MOST_FOR_A_CONTRACT = 1_000


@handles(commands.SetSettlementPrices, "operator")
def set_prices(ledger: Ledger, user: User, command: commands.SetSettlementPrices) -> None:
    prices = _valid_prices(ledger, command.prices)
    today = ledger.state.day
    # A held contract waits for its day-ahead prices, whatever price it is given meanwhile.
    unheld = (name for name in prices if not any(holdings(ledger.state, name)))
    delivered = tuple(name for name in unheld if ledger.catalogue.named(name).last_day < today)
    ledger.record(SettlementPricesPublished(prices, delivered))


@handles(commands.SetSettlementApproval, "operator")
def set_mode(ledger: Ledger, user: User, command: commands.SetSettlementApproval) -> None:
    ledger.record(ApprovalModeSet(command.manual))


@handles(commands.ApproveSettlement, "operator")
def approve(ledger: Ledger, user: User, command: commands.ApproveSettlement) -> None:
    waiting = ledger.state.pricing.waiting.get(command.segment)
    if waiting is None:
        raise RefusedError(
            "bad_request",
            cause=sentence(
                "no {segment} prices wait for approval", segment=SEGMENT_WORDS[command.segment]
            ),
        )
    amended = _valid_prices(ledger, command.prices)
    for name in amended:
        if name not in waiting:
            raise RefusedError(
                "bad_request", cause=sentence("{name} is not among the waiting prices", name=name)
            )
    publish(ledger, command.segment, amended)


@handles(commands.RerunSettlement, "operator")
def rerun(ledger: Ledger, user: User, command: commands.RerunSettlement) -> None:
    if ledger.state.day not in ledger.state.pricing.references.get(command.segment, {}):
        cause = sentence(
            "the {segment} settlement can be rerun only between its close and midnight",
            segment=SEGMENT_WORDS[command.segment],
        )
        raise RefusedError("bad_request", cause=cause)
    run_settlement(ledger, command.segment, rerun=True)


@handles(commands.AddIndication, "operator")
def add_indication(ledger: Ledger, user: User, command: commands.AddIndication) -> None:
    contract = known_contract(ledger, command.contract)
    finished = ledger.state.pricing.final.get(contract.name, ledger.state.day) < ledger.state.day
    if finished or contract.name not in ledger.state.settlement_prices:
        listed_contract(ledger, contract.name)
    price = checks.valid_price(ledger.state.rules.orders, command.price)
    _check_room(len(ledger.state.pricing.indications.get(contract.name, ())))
    ledger.record(IndicationAdded(contract.name, command.source, price))


@handles(commands.AddVenueData, "operator")
def add_venue_data(ledger: Ledger, user: User, command: commands.AddVenueData) -> None:
    state = ledger.state
    contract = listed_contract(ledger, command.contract)
    checks.market_open(state, contract.segment)
    if (command.kind == "change") != (contract.segment == "gas"):
        cause = sentence(
            "other venues give trades, bids and asks in power, and price changes in gas"
        )
        raise RefusedError("bad_request", blames="kind", cause=cause)
    if command.kind == "change":
        price = _valid_cents(contract.name, command.price)
    else:
        price = checks.valid_price(state.rules.orders, command.price)
    quantity = checks.valid_quantity(state.rules.orders, command.quantity)
    _check_room(len(state.pricing.venues.get(contract.name, ())))
    ledger.record(VenueDataAdded(contract.name, state.now, command.kind, price, quantity))


@handles(commands.SetSpotPrices, "operator")
def set_spot_prices(ledger: Ledger, user: User, command: commands.SetSpotPrices) -> None:
    power: dict[date, list[int | None]] = {}
    for start, price in command.power.items():
        try:
            instant = clock_time(start)
        except ValueError as error:
            raise RefusedError("bad_request", cause=error) from None
        day = local_day(instant)
        hour, rest = divmod(instant - at_local(day), _HOUR)
        if rest:
            raise RefusedError(
                "bad_request", cause=sentence("{start} is not the start of an hour", start=start)
            )
        if day not in power:
            power[day] = [None] * delivery_hours(ledger.state.rules.delivery, "base", day, day)
        power[day][hour] = _valid_cents(str(start), price, QUARTERS)
    gas = {day: _valid_cents(str(day), price) for day, price in command.gas.items()}
    ledger.record(SpotPricesLoaded(power, gas))


def _check_room(taken: int) -> None:
    if taken >= _MOST_FOR_A_CONTRACT:
        cause = sentence(
            "a contract takes at most {most_for_a_contract} of these a day",
            most_for_a_contract=_MOST_FOR_A_CONTRACT,
        )
        raise RefusedError("bad_request", cause=cause)


def _valid_prices(ledger: Ledger, prices: Mapping[str, Decimal]) -> dict[str, int]:
    valid = {}
    for name, price in prices.items():
        contract = known_contract(ledger, name)
        valid[contract.name] = _valid_cents(contract.name, price)
        if price <= 0 and contract.expires_at > ledger.state.now:
            raise RefusedError("traded_price_not_positive", contract=contract.name, price=price)
    return valid


def _valid_cents(what: str, price: Decimal, parts: int = 1) -> int:
    in_range = price.is_finite() and price.copy_abs() <= _LARGEST_PRICE
    found = to_cents(price * parts) if in_range else None
    if found is None:
        raise RefusedError("bad_settlement_price", contract=what, price=price, most=_LARGEST_PRICE)
    return found
