"""Commands on positions and their delivery."""

from __future__ import annotations

from datetime import date

from hudex_engine.api.commands.base import Request


class RequestDelivery(Request, frozen=True, kw_only=True):
    """Ask for physical delivery of this many MW of a power position. 0 withdraws the request."""

    contract: str
    quantity: int


class ConfirmDelivery(Request, frozen=True, kw_only=True):
    """Confirm a request for physical delivery. Unconfirmed, the position settles in cash."""

    contract: str


class Nominate(Request, frozen=True, kw_only=True):
    """Send FGSZ the member's side of a coming gas day: MW taken, or with a minus given."""

    gas_day: date
    quantity: int


class SetNominating(Request, frozen=True, kw_only=True):
    """Choose whether the member's side of each nomination is sent for it, as it is at first."""

    automatic: bool


class DeclareFailedAuction(Request, frozen=True, kw_only=True):
    """Operator: HUPX holds no auction for this delivery day, so its power settles in cash."""

    day: date
