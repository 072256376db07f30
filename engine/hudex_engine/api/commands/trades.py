"""Commands on trades that have been made: their cancellation, and OTC registration."""

from __future__ import annotations

from datetime import datetime
from decimal import Decimal
from typing import Optional, Union

from hudex_engine.api.commands.base import Request


class CancelTrade(Request, frozen=True, kw_only=True):
    """Ask for the cancellation of one of the member's trades."""

    trade: int


class AnswerCancellation(Request, frozen=True, kw_only=True):
    """Agree to, or refuse, the counterparty's request to cancel a trade."""

    trade: int
    agree: bool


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
