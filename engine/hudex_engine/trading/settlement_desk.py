"""Runs the settlement at each close, and takes the operator's prices and approval for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal

from msgspec.structs import replace

from hudex_engine.api import commands
from hudex_engine.api.problems import RefusedError
from hudex_engine.clearing.settlement import Close, settle
from hudex_engine.clearing.spot import QUARTERS
from hudex_engine.model import events
from hudex_engine.model.contracts import Contract, delivery_hours
from hudex_engine.model.members import User
from hudex_engine.model.prices import cents, euros, to_cents
from hudex_engine.model.settlement import Explanation
from hudex_engine.model.times import at_local, clock_time, local_day
from hudex_engine.model.vocabulary import Segment
from hudex_engine.trading import checks
from hudex_engine.trading.clearing_house import clear_day, held_contracts, holdings, open_interest
from hudex_engine.trading.ledger import Ledger

_HOUR = timedelta(hours=1)
_LARGEST_PRICE = 1_000_000
_MOST_FOR_A_CONTRACT = 1_000
_KEPT_PRICES = timedelta(days=400)
_MOST_NAMED = 12


def run_settlement(ledger: Ledger, segment: Segment, *, rerun: bool = False) -> None:
    state = ledger.state
    explanations = {
        name: replace(found, open_interest=open_interest(state, name))
        for name, found in settle(_close(ledger, segment)).items()
    }
    references = None if rerun else reference_prices(ledger, segment)
    ledger.record(events.SettlementComputed(segment, state.day, explanations, references))
    for kind, names in (
        ("arbitrage_forced", [name for name, each in explanations.items() if each.forced]),
        ("spot_missing", [name for name, each in explanations.items() if each.missing_hours]),
    ):
        if names:
            more = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
            ledger.notify_operator(kind, contracts=", ".join(names[:_MOST_NAMED]) + more)
    if state.pricing.manual_approval:
        ledger.notify_operator("approval_needed", segment=segment, day=state.day)
    else:
        publish(ledger, segment, {})


def publish(ledger: Ledger, segment: Segment, amended: dict[str, int]) -> None:
    state, anchors = ledger.state, {}
    for name, found in state.pricing.waiting[segment].items():
        contract = ledger.catalogue.named(name)
        if segment == "gas" or contract.cascades or contract.last_trading_day > state.day:
            continue
        if contract.last_trading_day == state.day:
            price = euros(amended[name]) if name in amended else found.computed
        else:
            # An imported contract was never seen to expire, so its imported price stands in.
            price = None if name in state.pricing.anchors else found.previous
        if price is not None:
            anchors[name] = cents(price)
    ledger.record(events.SettlementApproved(segment, amended, anchors))
    clear_day(ledger, segment)


def reference_prices(ledger: Ledger, segment: Segment) -> dict[str, int]:
    """The prices that stood after the last close, without those long since final."""
    state = ledger.state
    yesterday = ledger.catalogue.calendars[segment].shift(state.day, -1)
    return {
        name: price
        for name, price in state.settlement_prices.items()
        if state.pricing.final.get(name, yesterday) >= yesterday
        and ledger.catalogue.named(name).segment == segment
    }


def _todays(ledger: Ledger, segment: Segment) -> Mapping[str, Explanation]:
    published = ledger.state.pricing.published.get(segment, {})
    return {name: each for name, each in published.items() if each.day == ledger.state.day}


def _close(ledger: Ledger, segment: Segment) -> Close:
    state, catalogue, pricing = ledger.state, ledger.catalogue, ledger.state.pricing
    calendar, again = catalogue.calendars[segment], _todays(ledger, segment)
    previous = {name: price for name, price in state.settlement_prices.items() if name not in again}
    previous.update({n: cents(e.previous) for n, e in again.items() if e.previous is not None})
    listed = catalogue.listed_at(calendar.opening(state.day))
    tradable = [each for each in listed if each.segment == segment]
    required = {name for name in previous if name not in pricing.final or name in again}
    ranks: Counter[str] = Counter()
    for contract in tradable:
        ranks[contract.product] += 1
        if ranks[contract.product] <= state.rules.products[contract.product].always_settled:
            required.add(contract.name)
    for contract in held_contracts(state):
        is_open = any(each.net for each in holdings(state, contract.name))
        # Even a flat position needs its contract declared final, so that it can end.
        if is_open or contract.last_trading_day < state.day:
            required.add(contract.name)
        if is_open and contract.cascades and contract.last_trading_day <= state.day:
            required.update(each.name for each in catalogue.cascade(contract))
    every = {*tradable, *map(catalogue.named, required)}
    unfinished = (each for each in every if each.name not in pricing.final or each.name in again)
    return Close(
        rules=state.rules,
        day=state.day,
        at=state.sessions[segment].closed_at or state.now,
        next_trading_day=calendar.shift(state.day, 1),
        session=state.sessions[segment],
        tradable=tradable,
        candidates=sorted((each for each in unfinished if each.segment == segment), key=_order),
        required=required,
        held={each.name for each in held_contracts(state) if open_interest(state, each.name)},
        previous=previous,
        anchors=pricing.anchors,
        spot=pricing.spot,
        indications=pricing.indications,
        venues=pricing.venues,
    )


def _order(contract: Contract) -> tuple[str, timedelta, date]:
    # Lengths are rounded, so that months of 28 and 31 days stay together.
    days = 1 if contract.period == "bom" else (contract.last_day - contract.first_day).days + 1
    length = timedelta(days=days if days < 28 else 30 * round(days / 30))
    return contract.profile, length, contract.first_day


def drop_old_prices(ledger: Ledger) -> None:
    state = ledger.state
    before = state.day - _KEPT_PRICES
    old = tuple(name for name, day in state.pricing.final.items() if day < before)
    ledger.record(events.OldPricesDropped(old, before))


def set_prices(ledger: Ledger, user: User, command: commands.SetSettlementPrices) -> None:
    prices = _valid_prices(ledger, command.prices)
    today = ledger.state.day
    # A held contract waits for its day-ahead prices, whatever price it is given meanwhile.
    unheld = (name for name in prices if not any(holdings(ledger.state, name)))
    delivered = tuple(name for name in unheld if ledger.catalogue.named(name).last_day < today)
    ledger.record(events.SettlementPricesPublished(prices, delivered))


def set_mode(ledger: Ledger, user: User, command: commands.SetSettlementApproval) -> None:
    ledger.record(events.ApprovalModeSet(command.manual))


def approve(ledger: Ledger, user: User, command: commands.ApproveSettlement) -> None:
    waiting = ledger.state.pricing.waiting.get(command.segment)
    if waiting is None:
        raise RefusedError("bad_request", cause=f"no {command.segment} prices wait for approval")
    amended = _valid_prices(ledger, command.prices)
    for name in amended:
        if name not in waiting:
            raise RefusedError("bad_request", cause=f"{name} is not among the waiting prices")
    publish(ledger, command.segment, amended)


def rerun(ledger: Ledger, user: User, command: commands.RerunSettlement) -> None:
    if ledger.state.day not in ledger.state.pricing.references.get(command.segment, {}):
        cause = f"the {command.segment} settlement can be rerun only between its close and midnight"
        raise RefusedError("bad_request", cause=cause)
    run_settlement(ledger, command.segment, rerun=True)


def add_indication(ledger: Ledger, user: User, command: commands.AddIndication) -> None:
    contract = checks.known_contract(ledger, command.contract)
    finished = ledger.state.pricing.final.get(contract.name, ledger.state.day) < ledger.state.day
    if finished or contract.name not in ledger.state.settlement_prices:
        checks.listed_contract(ledger, contract.name)
    price = checks.valid_price(ledger.state.rules.orders, command.price)
    _check_room(len(ledger.state.pricing.indications.get(contract.name, ())))
    ledger.record(events.IndicationAdded(contract.name, command.source, price))


def add_venue_data(ledger: Ledger, user: User, command: commands.AddVenueData) -> None:
    state = ledger.state
    contract = checks.listed_contract(ledger, command.contract)
    checks.market_open(state, contract.segment)
    if (command.kind == "change") != (contract.segment == "gas"):
        cause = "other venues give trades, bids and asks in power, and price changes in gas"
        raise RefusedError("bad_request", cause=cause)
    if command.kind == "change":
        price = _valid_cents(contract.name, command.price)
    else:
        price = checks.valid_price(state.rules.orders, command.price)
    quantity = checks.valid_quantity(state.rules.orders, command.quantity)
    _check_room(len(state.pricing.venues.get(contract.name, ())))
    ledger.record(events.VenueDataAdded(contract.name, state.now, command.kind, price, quantity))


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
            raise RefusedError("bad_request", cause=f"{start} is not the start of an hour")
        if day not in power:
            power[day] = [None] * delivery_hours(ledger.state.rules.delivery, "base", day, day)
        power[day][hour] = _valid_cents(str(start), price, QUARTERS)
    gas = {day: _valid_cents(str(day), price) for day, price in command.gas.items()}
    ledger.record(events.SpotPricesLoaded(power, gas))


def _check_room(taken: int) -> None:
    if taken >= _MOST_FOR_A_CONTRACT:
        cause = f"a contract takes at most {_MOST_FOR_A_CONTRACT} of these a day"
        raise RefusedError("bad_request", cause=cause)


def _valid_prices(ledger: Ledger, prices: Mapping[str, Decimal]) -> dict[str, int]:
    valid = {}
    for name, price in prices.items():
        contract = checks.known_contract(ledger, name)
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
