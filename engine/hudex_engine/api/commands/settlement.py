"""The operator's commands on settlement prices."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import Dict, Union

from hudex_engine.api.commands.base import Request
from hudex_engine.model.vocabulary import (
    IndicationSource,
    Segment,
    VenueKind,
)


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
