"""Facts about OTC trades and the cancellation of trades."""

from __future__ import annotations

from datetime import datetime
from typing import Optional

from hudex_engine.core.event import Event
from hudex_engine.model.contracts import Contract
from hudex_engine.model.orders import Party
from hudex_engine.model.vocabulary import CancellationGround


class OtcTradeRegistered(Event, frozen=True):
    number: int
    contract: str
    price: int
    quantity: int
    buyer: Party
    seller: Party


class CancellationRequested(Event, frozen=True):
    trade: int
    member: str
    user: str
    fee: int
    # None if no consent is needed.
    answer_by: Optional[datetime] = None


class CancellationDeclined(Event, frozen=True):
    trade: int
    # None if the time to answer ran out.
    by: Optional[str] = None


class TradeCancelled(Event, frozen=True):
    trade: int
    contract: Contract
    ground: CancellationGround


class LateRequestAllowed(Event, frozen=True):
    trade: int


class MalfunctionDeclared(Event, frozen=True):
    start: datetime
    end: datetime
    cancel_by: datetime
