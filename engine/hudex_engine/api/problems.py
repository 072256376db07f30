"""Refusals, warnings and notices, worded from resources/messages.toml."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, Dict, Optional

from msgspec import Struct
from msgspec.structs import replace

from hudex_engine.resources import read_toml
from hudex_engine.wording import Wording, cause_of, heard, joined, sentence, wording_of


class Problem(Struct, frozen=True, kw_only=True):
    """Why a command was refused, or needs confirming.

    `code` is stable, and so are a warning's `facts`. `reason` names the wording and may change.
    """

    code: str
    message: str
    rule: str
    reason: str
    facts: Dict[str, str]
    # The command's field that is at fault, where the reason alone does not tell.
    field: str = ""
    wording: Optional[Wording] = None


class RefusedError(Exception):
    """Raised by a check, before anything has changed."""

    def __init__(self, reason: str, *, blames: str = "", **facts: object) -> None:
        self.problem = replace(problem(reason, **facts), field=blames)
        super().__init__(in_words([self.problem]))


class UnconfirmedError(Exception):
    """Raised for an order with warnings that the trader has not confirmed."""

    def __init__(self, warnings: list[Problem]) -> None:
        self.warnings = warnings
        super().__init__(in_words(warnings))


_LONGEST_FACT = 500


@lru_cache(maxsize=1)
def _messages() -> dict[str, Any]:
    return read_toml("messages.toml")


def problem(reason: str, **facts: object) -> Problem:
    entry = _messages()["problems"][reason]
    shown = {name: _shortened(value) for name, value in facts.items()}
    text = entry["text"]
    message = sentence(text, **shown)
    return Problem(
        code=entry["code"],
        message=str(message),
        rule=entry.get("rule", ""),
        reason=reason,
        facts={name: str(value) for name, value in shown.items()},
        wording=wording_of(message),
    )


def _shortened(fact: object) -> object:
    value = cause_of(fact) if isinstance(fact, BaseException) else fact
    return str(value)[:_LONGEST_FACT] if len(str(value)) > _LONGEST_FACT else value


def in_words(problems: Iterable[Problem]) -> str:
    return joined(heard(each.message, each.wording) for each in problems)


def notice_text(kind: str, facts: Mapping[str, object]) -> str:
    text = _messages()["notices"][kind]
    return sentence(text, **facts)
