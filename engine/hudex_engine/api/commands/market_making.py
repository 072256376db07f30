"""The operator's commands on market makers' agreements."""

from __future__ import annotations

from typing import Optional

from hudex_engine.api.commands.base import Request
from hudex_engine.model.members import MakerScheme


class SetMakerScheme(Request, frozen=True, kw_only=True):
    """Operator: have a market maker's agreement judged at each close, or no longer."""

    member: str
    scheme: Optional[MakerScheme] = None


class RequestQuotes(Request, frozen=True, kw_only=True):
    """Operator: ask a market maker that quotes on request to quote a contract from now on."""

    member: str
    contract: str
    minutes: int
