"""Runs the settlement at each close, and publishes its prices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta

from msgspec.structs import replace

from hudex_engine.core.clearing.clearing_house import (
    clear_day,
    held_contracts,
    holdings,
    open_interest,
)
from hudex_engine.core.collateral import calls
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.settlement.calculation import Close, settle
from hudex_engine.core.settlement.events import (
    OldPricesDropped,
    SettlementApproved,
    SettlementComputed,
)
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.settlement import Explanation
from hudex_engine.model.vocabulary import SEGMENT_WORDS, Segment
from hudex_engine.wording import listed

_KEPT_PRICES = timedelta(days=400)
_MOST_NAMED = 12


def run_settlement(ledger: Ledger, segment: Segment, *, rerun: bool = False) -> None:
    state = ledger.state
    explanations = {
        name: replace(found, open_interest=open_interest(state, name))
        for name, found in settle(_close(ledger, segment)).items()
    }
    references = None if rerun else reference_prices(ledger, segment)
    ledger.record(SettlementComputed(segment, state.day, explanations, references))
    for kind, names in (
        ("arbitrage_forced", [name for name, each in explanations.items() if each.forced]),
        ("spot_missing", [name for name, each in explanations.items() if each.missing_hours]),
    ):
        if names:
            ledger.notify_operator(kind, contracts=listed(names, _MOST_NAMED))
    if state.pricing.manual_approval:
        ledger.notify_operator("approval_needed", segment=SEGMENT_WORDS[segment], day=state.day)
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
    ledger.record(SettlementApproved(segment, amended, anchors))
    clear_day(ledger, segment)
    calls.after_settlement(ledger, segment)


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
    ledger.record(OldPricesDropped(old, before))
