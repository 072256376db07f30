"""Each contract's margin parameter, from its price and the volatility of its like [A]."""

from __future__ import annotations

from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from hudex_engine.core.collateral.events import VolatilitiesSet
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.state import State
from hudex_engine.model.contracts import Contract
from hudex_engine.model.rulebook import STARTING_VOLATILITIES, CollateralRules
from hudex_engine.model.vocabulary import Period, Segment

# A contract's distance from delivery is counted in these, so that the front one is at 0.
_DAYS: dict[Period, int] = {
    "day": 1,
    "weekend": 7,
    "week": 7,
    "bom": 31,
    "month": 31,
    "quarter": 92,
    "season": 183,
    "year": 366,
    "gas_year": 366,
}
_CENT, _FINE = Decimal("0.01"), Decimal("0.0001")
# A day's price can come from nearly nothing, and that says little about the next day's.
_LARGEST_MOVE = Decimal(100)


def volatility(state: State, contract: Contract) -> Decimal:
    """In percent a day, as of the last close."""
    known = state.risk.volatilities.get(contract.segment)
    key, start = _kind(state.rules.collateral, contract, known.day if known else state.first_day)
    return known.percents.get(key, start) if known else start


@lru_cache(maxsize=1024)
def parameter(price: Decimal, percent: Decimal, factor: Decimal) -> Decimal:
    return (abs(price) * percent / 100 * factor).quantize(_CENT, ROUND_HALF_UP)


def follow_settlement(ledger: Ledger, segment: Segment) -> None:
    """Today's move of each traded contract goes into an exponentially weighted volatility."""
    state, rules = ledger.state, ledger.state.rules.collateral
    before, percents = state.risk.before(segment, state.day), {}
    for name, found in state.pricing.published[segment].items():
        contract = ledger.catalogue.named(name)
        is_traded = contract.last_trading_day >= state.day
        if is_traded and found.price is not None and found.previous and found.previous > 0:
            key, start = _kind(rules, contract, state.day)
            move = min(100 * abs(found.price / found.previous - 1), _LARGEST_MOVE)
            variance = rules.decay * before.get(key, start) ** 2 + (1 - rules.decay) * move**2
            percents[key] = variance.sqrt().quantize(_FINE)
    ledger.record(VolatilitiesSet(segment, state.day, percents))


def _kind(rules: CollateralRules, contract: Contract, day: date) -> tuple[str, Decimal]:
    """The key of its product and distance, and the volatility with which that starts."""
    distance = max((contract.first_day - day).days - 1, 0) // _DAYS[contract.period]
    front = rules.starting_volatilities.get(
        contract.product, STARTING_VOLATILITIES[contract.product]
    )
    return f"{contract.product}/{distance}", _starting(front, rules.further_factor, distance)


@lru_cache(maxsize=256)
def _starting(front: Decimal, further_factor: Decimal, distance: int) -> Decimal:
    return (front * further_factor ** min(distance, 5)).quantize(_FINE)
