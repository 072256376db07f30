"""Facts about margin, cascading and delivery."""

from __future__ import annotations

from datetime import date
from typing import List, Tuple

from hudex_engine.core.event import Event
from hudex_engine.model.contracts import Contract
from hudex_engine.model.settlement import MarginEntry
from hudex_engine.model.vocabulary import DeliveryState


class MarginBooked(Event, frozen=True):
    member: str
    lines: List[MarginEntry]


class PositionsCascaded(Event, frozen=True):
    contract: str
    price: int
    into: Tuple[Contract, ...]


class PositionsEnded(Event, frozen=True):
    contract: str


class DeliveryChanged(Event, frozen=True):
    member: str
    contract: Contract
    # Positive to take power, negative to deliver it, 0 when withdrawn.
    quantity: int
    state: DeliveryState
    # Asked for without a position, so the position at delivery decides the direction.
    either_way: bool = False


class GasNominated(Event, frozen=True):
    member: str
    gas_day: date
    quantity: int
    hours: int
