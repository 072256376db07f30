"""Answers how the day-ahead prices stand, and how they make a contract's final price."""

from __future__ import annotations

from datetime import date, timedelta
from decimal import Decimal

from hudex_engine.api import answers, commands
from hudex_engine.api.replies import Reply
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.lookups import known_contract
from hudex_engine.core.settlement.spot import QUARTERS
from hudex_engine.core.state import State
from hudex_engine.model.contracts import Contract, days_of
from hudex_engine.model.members import User
from hudex_engine.model.prices import euros, nearest, optional_euros
from hudex_engine.model.times import ONE_DAY
from hudex_engine.model.vocabulary import PROFILES

_LATEST = timedelta(days=31)
_OFFERED_FOR = timedelta(days=62)


def describe_day_ahead(ledger: Ledger, user: User, query: commands.DescribeDayAhead) -> Reply:
    state, spot = ledger.state, ledger.state.pricing.spot
    first, last = state.day - _LATEST, state.day + ONE_DAY
    contract = known_contract(ledger, query.contract) if query.contract else None
    if contract:
        first, last = contract.first_day, min(contract.last_day, last)
    days = (day for day in days_of(first, last) if day in spot.power or day in spot.gas)
    priced = map(ledger.catalogue.named, state.settlement_prices)
    begun = [
        each
        for each in priced
        if _settles_on_spot(each)
        and each.first_day <= state.day + ONE_DAY
        and each.last_day >= state.day - _OFFERED_FOR
    ]
    answer = answers.DayAhead(
        days=tuple(_day(state, day) for day in days),
        contracts=tuple(
            each.name for each in sorted(begun, key=lambda c: (c.last_day, c.hours), reverse=True)
        ),
        index=_index(state, contract, last) if contract and _settles_on_spot(contract) else None,
    )
    return Reply(status="ok", day_ahead=answer)


def _settles_on_spot(contract: Contract) -> bool:
    return contract.segment == "power" and not contract.cascades


def _day(state: State, day: date) -> answers.SpotDay:
    spot = state.pricing.spot
    means = (spot.day_mean(state.rules.delivery, profile, day) for profile in PROFILES)
    base, peak, gas = (None if each is None else euros(nearest(each)) for each in means)
    hours = tuple(
        None if each is None else euros(each) / QUARTERS for each in spot.power.get(day, ())
    )
    return answers.SpotDay(day=day, hours=hours, base=base, peak=peak, gas=gas)


def _index(state: State, contract: Contract, until: date) -> answers.SpotIndex:
    found = state.pricing.spot.delivered(state.rules.delivery, contract, until)
    is_final = contract.name in state.pricing.final
    return answers.SpotIndex(
        contract=contract.name,
        hours=contract.hours,
        priced_hours=found.hours,
        total=Decimal(found.total.numerator) / found.total.denominator / 100,
        mean=euros(nearest(found.total / found.hours)) if found.hours else None,
        final=optional_euros(state.settlement_prices.get(contract.name)) if is_final else None,
    )
