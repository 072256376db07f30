"""Facts about settlement prices and their inputs."""

from __future__ import annotations

from datetime import date, datetime
from typing import Dict, List, Optional, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.settlement import Explanation
from hudex_engine.model.vocabulary import IndicationSource, Segment, VenueKind


class SettlementPricesPublished(Event, frozen=True):
    prices: Dict[str, int]
    # Contracts that get no later price.
    final: Tuple[str, ...] = ()


class IndicationAdded(Event, frozen=True):
    contract: str
    source: IndicationSource
    price: int


class VenueDataAdded(Event, frozen=True):
    contract: str
    at: datetime
    kind: VenueKind
    price: int
    quantity: int


class SpotPricesLoaded(Event, frozen=True):
    # Each Budapest day's 23 to 25 hours in quarter cents, the sum of four quarter-hour prices.
    power: Dict[date, List[Optional[int]]]
    gas: Dict[date, int]


class OldPricesDropped(Event, frozen=True):
    contracts: Tuple[str, ...]
    spot_before: date


class ApprovalModeSet(Event, frozen=True):
    manual: bool


class SettlementComputed(Event, frozen=True):
    segment: Segment
    day: date
    explanations: Dict[str, Explanation]
    # The day before's prices, against which this day's trades are judged. None in a rerun.
    references: Optional[Dict[str, int]] = None


class SettlementApproved(Event, frozen=True):
    segment: Segment
    amended: Dict[str, int]
    # The last trading day's price of power contracts that go on into delivery.
    anchors: Dict[str, int]
