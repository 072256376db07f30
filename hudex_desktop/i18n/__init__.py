"""English and Hungarian. The English text is the key into resources/translations/hu/."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache
from string import Formatter

from hudex_engine.resources import RESOURCES, read_toml

LANGUAGES = {"en": "English", "hu": "Magyar"}

_language = "en"


def language() -> str:
    return _language


def use_language(code: str) -> None:
    global _language
    _language = code if code in LANGUAGES else "en"


def N_(text: str) -> str:
    """Marks a constant that `tr` will translate when it is shown."""
    return text


def tr(text: str, /, **facts: object) -> str:
    template = _catalogue("screen").get(text, text) if _language == "hu" else text
    if not facts:
        return template
    shown = {k: local_number(f"{v:f}") if isinstance(v, Decimal) else v for k, v in facts.items()}
    return template.format_map(shown)


def local_number(english: str) -> str:
    return english.replace(",", "\u00a0").replace(".", ",") if _language == "hu" else english


def translate(text: str) -> str:
    """Translates what the exchange said. It speaks English, whoever is connected to it."""
    return _told(text) if _language == "hu" else text


@lru_cache(maxsize=2)
def _catalogue(section: str) -> dict[str, str]:
    return {
        english: hungarian
        for table in hungarian_tables()
        for english, hungarian in table.get(section, {}).items()
    }


@lru_cache(maxsize=1)
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """Those with the most fixed text first, so that the closest fit wins."""
    found = []
    for english, hungarian in _catalogue("exchange").items():
        parts = list(Formatter().parse(english))
        pattern = ""
        for fixed, name, *_ in parts:
            group = f"(?P={name})" if f"<{name}>" in pattern else f"(?P<{name}>.*?)"
            pattern += re.escape(fixed) + (group if name else "")
        weight = sum(len(part[0]) for part in parts)
        found.append((weight, re.compile(pattern, re.DOTALL), hungarian))
    return [
        (pattern, hungarian) for _, pattern, hungarian in sorted(found, key=lambda each: -each[0])
    ]


@lru_cache(maxsize=1024)
def _told(text: str) -> str:
    if re.fullmatch(r"[+-]?\d{1,3}(,\d{3})*(\.\d+)?%?|[+-]?\d+\.\d+%?", text):
        return local_number(text)
    for pattern, hungarian in _patterns():
        if found := pattern.fullmatch(text):
            # What stands in quotes, and a notice's own text, is the user's and stays as it is.
            return hungarian.format_map(
                {
                    name: part
                    if name == "text" or text[: found.start(name)].endswith('"')
                    else _told(part)
                    for name, part in found.groupdict().items()
                }
            )
    return text


def hungarian_tables() -> list[dict[str, dict[str, str]]]:
    files = sorted((RESOURCES / "translations" / "hu").glob("*.toml"))
    return [read_toml(f"translations/hu/{each.name}") for each in files]
