"""Commands of an acceptance test. Only the exchange of `hudex conformance` takes them."""

from __future__ import annotations

from typing import Literal

from hudex_engine.api.commands.base import Request


class AnswerStep(Request, frozen=True, kw_only=True):
    """Answer the question of this step. The reply does not say whether it was right."""

    step: int
    answer: str


class FetchRecord(Request, frozen=True, kw_only=True):
    """Ask for the test's record so far, as HTML. Only its member and the operator get it."""

    language: Literal["en", "hu"] = "en"
