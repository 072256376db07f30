"""The operator's commands on cancellation, clearing and settlement."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Optional, Union

from hudex_engine.model.commands.base import Request
from hudex_engine.model.terms import (
    IndicationSource,
    Segment,
    VenueKind,
)


class AllowLateRequest(Request, frozen=True, kw_only=True):
    """Operator: let either party ask for this trade's cancellation after the time limit."""

    trade: int


class DeclareMalfunction(Request, frozen=True, kw_only=True):
    """Operator: declare that the system malfunctioned in this period, both ends included."""

    start: datetime
    end: datetime


class RefuseClearing(Request, frozen=True, kw_only=True):
    """Operator, for the clearing house: refuse a pending trade, which cancels it."""

    trade: int


class RegisterOtcTrade(Request, frozen=True, kw_only=True):
    """Operator: register for clearing a trade that two members made off the exchange."""

    buyer: str
    seller: str
    contract: str
    price: Decimal
    quantity: Union[int, Decimal]
    buyer_account: Optional[str] = None
    seller_account: Optional[str] = None


class SetSettlementPrices(Request, frozen=True, kw_only=True):
    """Operator: publish these contracts' latest settlement prices."""

    prices: Dict[str, Decimal]


class AddIndication(Request, frozen=True, kw_only=True):
    """Operator: record a member's or a broker's indication for today's settlement."""

    contract: str
    source: IndicationSource
    price: Decimal


class AddVenueData(Request, frozen=True, kw_only=True):
    """Operator: record another venue's trade, bid or ask in power, or its price change in gas."""

    contract: str
    kind: VenueKind
    price: Decimal
    quantity: Union[int, Decimal]


class SetSpotPrices(Request, frozen=True, kw_only=True):
    """Operator: load HUPX day-ahead prices by the hour's start, and CEEGEX prices by gas day."""

    power: Dict[datetime, Decimal] = {}
    gas: Dict[date, Decimal] = {}


class SetSettlementApproval(Request, frozen=True, kw_only=True):
    """Operator: with `manual`, settlement prices wait for approval, until midnight at most."""

    manual: bool


class ApproveSettlement(Request, frozen=True, kw_only=True):
    """Operator: publish the waiting settlement prices, with these ones amended."""

    segment: Segment
    prices: Dict[str, Decimal] = {}


class RerunSettlement(Request, frozen=True, kw_only=True):
    """Operator: compute today's settlement prices again, as after a cancelled trade."""

    segment: Segment
