"""The product's own data files: resources/ in a checkout, hudex_resources/ once installed."""

from __future__ import annotations

import re
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

from hudex_engine.wording import sentence

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_BESIDE = Path(__file__).resolve().parent.parent
_INSTALLED = _BESIDE / "hudex_resources"

RESOURCES = _INSTALLED if _INSTALLED.is_dir() else _BESIDE.parent / "resources"
EDITIONS = ("2021", "2019")
# Python refuses to convert or print such numbers, with errors that are meant for programmers.
_HUGE_NUMBER = re.compile(r"\b\d\w{400}|\d[eE][+-]?[\d_]{16}")
# Text that is pasted from a web page or a word processor brings these. Strings keep theirs.
_ODD_SPACE = re.compile(
    r'"""(?:\\.|[^\\])*?(?:"{3,5}|\Z)|"(?:\\.|[^"\\\n])*"?'
    r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|#[^\n]*"
    r"|([\u00a0\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff])",
    re.DOTALL,
)


def edition_file(edition: str) -> Path:
    return RESOURCES / "rulebooks" / f"{edition}.toml"


def parse_toml(text: str) -> dict[str, Any]:
    """Raises ValueError. Fractions are read as Decimal, so that 0.01 stays exact."""
    if found := _HUGE_NUMBER.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise ValueError(sentence("the number is too long (at line {line}, column 1)", line=line))
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError:
        spaced = _ODD_SPACE.sub(lambda found: " " if found[1] else found[0], text)
    return tomllib.loads(spaced, parse_float=Decimal)


def read_toml(name: str) -> dict[str, Any]:
    return parse_toml((RESOURCES / name).read_text(encoding="utf-8"))
