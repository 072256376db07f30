"""Puts the cases' titles, instructions and findings into English or Hungarian."""

from __future__ import annotations

import re
from datetime import datetime
from functools import lru_cache
from string import Formatter
from typing import Any

from hudex_desktop.conformance.run import Remark
from hudex_desktop.i18n import local_number, look_up
from hudex_engine.model.times import local
from hudex_engine.resources import read_toml

_PRICES = ("price", "right", "ratio", "spread", "low", "high", "energy")
_TIMES = ("until", "after")
_KEYWORDS = ("side", "type", "validity", "purpose", "right", "answer")


@lru_cache(maxsize=None)
def _table(name: str) -> dict[str, Any]:
    return read_toml(f"conformance/{name}.toml")


def word(key: str, language: str) -> str:
    """A key that only another version knows is shown as it is."""
    return look_up(_table("words").get(key, key), language, "acceptance")


def title(case: str, language: str) -> str:
    """A case that only another version knows is shown by its key."""
    known = _table("cases").get(case)
    return look_up(known["title"], language, "acceptance") if known else case


def rule(case: str, language: str) -> str:
    documents = {"MR": word("market_rules", language), "TR": word("requirements", language)}
    return re.sub(r"\b[MT]R\b", lambda found: documents[found[0]], _table("cases")[case]["rule"])


def sentence(wording: Remark, language: str) -> str:
    """The facts for which the sentence has no blank are listed after it."""
    template = word(wording.key, language)
    blanks = {name: "?" for _, name, *_ in Formatter().parse(template) if name}
    shown = {name: _value(name, text, language) for name, text in wording.facts.items()}
    rest = [
        f"{word(f'field_{name}', language)}: {text.rstrip('.')}."
        for name, text in shown.items()
        if name not in blanks and f"field_{name}" in _table("words")
    ]
    return " ".join([template.format_map({**blanks, **shown}), *rest])


def value(text: str, language: str) -> str:
    return word(f"is_{text}", language) if f"is_{text}" in _table("words") else text


def _value(name: str, text: str, language: str) -> str:
    if name in _TIMES:
        return f"{local(datetime.fromisoformat(text)):%Y-%m-%d %H:%M:%S}"
    if name in _PRICES:
        text = local_number(text, language)
    if name == "type":
        return word(f"type_{text}", language)
    return value(text, language) if name in _KEYWORDS or text in ("true", "false") else text
