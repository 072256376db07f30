"""Refusals, warnings and notices, worded from resources/messages.toml."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, Dict

from msgspec import Struct

from hudex_engine.resources import read_toml


class Problem(Struct, frozen=True, kw_only=True):
    """Why a command was refused, or needs confirming.

    `code` is stable, and so are a warning's `facts`. `reason` names the wording and may change.
    """

    code: str
    message: str
    rule: str
    reason: str
    facts: Dict[str, str]


class RefusedError(Exception):
    """Raised by a check, before anything has changed."""

    def __init__(self, reason: str, **facts: object) -> None:
        self.problem = problem(reason, **facts)
        super().__init__(self.problem.message)


class UnconfirmedError(Exception):
    """Raised for an order with warnings that the trader has not confirmed."""

    def __init__(self, warnings: list[Problem]) -> None:
        self.warnings = warnings
        super().__init__(" ".join(warning.message for warning in warnings))


_LONGEST_FACT = 500


@lru_cache(maxsize=1)
def _messages() -> dict[str, Any]:
    return read_toml("messages.toml")


def problem(reason: str, **facts: object) -> Problem:
    entry = _messages()["problems"][reason]
    texts = {name: str(value)[:_LONGEST_FACT] for name, value in facts.items()}
    return Problem(
        code=entry["code"],
        message=entry["text"].format_map(texts),
        rule=entry.get("rule", ""),
        reason=reason,
        facts=texts,
    )


def notice_text(kind: str, facts: dict[str, str]) -> str:
    return str(_messages()["notices"][kind]).format_map(facts)
