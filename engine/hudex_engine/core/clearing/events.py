"""Facts about margin, cascading and delivery."""

from __future__ import annotations

from datetime import date
from typing import List, Optional, Tuple

from msgspec import Struct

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
    # Otherwise the member's side goes with the clearing house's, unless it has sent its own.
    by_hand: bool = False


class GasLine(Struct, frozen=True, array_like=True):
    contract: str
    quantity: int
    hours: int
    price: int

    @property
    def amount(self) -> int:
        """What the member is paid, in cents."""
        return -self.quantity * self.hours * self.price


class GasInvoiced(Event, frozen=True):
    """For the gas day that begins today."""

    member: str
    lines: Tuple[GasLine, ...]
    # CEEGEX's price for it, if there is one.
    worth: Optional[int]


class NominationSent(Event, frozen=True):
    member: str
    gas_day: date
    quantity: int


class NominatingChosen(Event, frozen=True):
    member: str
    by_hand: bool


class AuctionFailed(Event, frozen=True):
    day: date
