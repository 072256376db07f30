"""Commands on positions and their delivery."""

from __future__ import annotations

from hudex_engine.api.commands.base import Request


class RequestDelivery(Request, frozen=True, kw_only=True):
    """Ask for physical delivery of this many MW of a power position. 0 withdraws the request."""

    contract: str
    quantity: int


class ConfirmDelivery(Request, frozen=True, kw_only=True):
    """Confirm a request for physical delivery. Unconfirmed, the position settles in cash."""

    contract: str
