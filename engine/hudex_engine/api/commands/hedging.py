"""A trader's commands on their member's hedge book, which nobody else can see."""

from __future__ import annotations

from hudex_engine.api.commands.base import Request
from hudex_engine.model.hedging import Exposure


class SaveExposure(Request, frozen=True, kw_only=True):
    """Enter a sale or a production into the hedge book. It replaces one of the same name."""

    exposure: Exposure


class RemoveExposure(Request, frozen=True, kw_only=True):
    """Take an entry out of the hedge book."""

    name: str
