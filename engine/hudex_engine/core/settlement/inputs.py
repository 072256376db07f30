"""Steps 1 to 3 of a settlement price: the primary inputs, their weights and the estimate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from hudex_engine.core.settlement.events import VenueDataAdded
from hudex_engine.core.settlement.quotes import pairs
from hudex_engine.core.settlement.session import MICROSECOND, Session
from hudex_engine.model.contracts import Contract
from hudex_engine.model.prices import euros
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.settlement import InputKind, PriceInput

_HOUR = timedelta(hours=1) // MICROSECOND


class Scales:
    """Weighs one contract's inputs. Weights need powers and roots, so they are floats rounded to
    12 decimals; from there on all is exact.
    """

    def __init__(self, rules: Rulebook, contract: Contract, close: datetime) -> None:
        self._rules = rules
        self._product = rules.products[contract.product]
        self._contract = contract
        self._close = close

    def inputs(
        self, session: Session, venue: Sequence[VenueDataAdded], previous: int | None
    ) -> list[PriceInput]:
        found = list(self._own(session))
        if total_quality(found) < self._rules.settlement.enough_quality:
            found += self._other_venues(venue, previous)
        return sorted(found, key=lambda each: each.at)

    def _own(self, session: Session) -> Iterator[PriceInput]:
        name = self._contract.name
        for trade in session.trades.get(name, ()):
            yield self._weigh("trade", trade.at, trade.price, trade.price, trade.quantity)
        intervals = session.intervals.get(name, ())
        for end, bid, ask in pairs(intervals, session.standing(name), self._rules.settlement):
            at = session.opened_at + end * MICROSECOND
            yield self._weigh("pair", at, bid.price, ask.price, min(bid.shown, ask.shown))

    def _other_venues(
        self, venue: Sequence[VenueDataAdded], previous: int | None
    ) -> Iterator[PriceInput]:
        apart = timedelta(minutes=self._rules.settlement.venue_pair_minutes)
        latest: dict[str, VenueDataAdded] = {}
        for each in venue:
            latest[each.kind] = each
            bid, ask = latest.get("bid"), latest.get("ask")
            if each.kind == "trade":
                yield self._weigh("venue_trade", each.at, each.price, each.price, each.quantity)
            elif each.kind == "change":
                if previous is not None:
                    price = previous + each.price
                    yield self._weigh("venue_change", each.at, price, price, each.quantity)
            elif bid and ask and abs(bid.at - ask.at) <= apart and bid.price <= ask.price:
                quantity = min(bid.quantity, ask.quantity)
                yield self._weigh("venue_pair", each.at, bid.price, ask.price, quantity)

    def _weigh(
        self, kind: InputKind, at: datetime, bid: int, ask: int, quantity: int
    ) -> PriceInput:
        product, spread = self._product, euros(ask - bid)
        hours = Decimal((self._close - at) // MICROSECOND) / _HOUR
        weights = (
            _halved(hours, product.halving_hours, product.time_threshold_hours),
            _halved(spread, product.halving_spread, product.spread_threshold),
            min(1.0, quantity / product.volume_divisor),
        )
        if not all(weights):
            quality = 0.0
        elif self._rules.segment(self._contract.segment).quality_mean == "harmonic":
            quality = 3 / sum(1 / weight for weight in weights)
        else:
            quality = math.pow(math.prod(weights), 1 / 3)
        time_weight, spread_weight, volume_weight = (Decimal(f"{each:.6f}") for each in weights)
        return PriceInput(
            kind,
            at,
            euros(bid + ask) / 2,
            quantity,
            spread,
            time_weight,
            spread_weight,
            volume_weight,
            Decimal(f"{quality:.12f}"),
        )


def _halved(amount: Decimal, halving: Decimal, threshold: Decimal) -> float:
    return 0.0 if amount > threshold else math.pow(0.5, amount / halving)


def total_quality(inputs: Sequence[PriceInput]) -> Decimal:
    return sum((each.quality for each in inputs), Decimal(0))


def estimate(inputs: Sequence[PriceInput]) -> Fraction | None:
    """The quality-weighted mean price, in cents."""
    quality = total_quality(inputs)
    weighted = sum((each.quality * each.price for each in inputs), Decimal(0))
    return Fraction(weighted) * 100 / Fraction(quality) if quality else None
