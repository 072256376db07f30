"""Loads a shipped edition of the rules, or a user's own rulebook file."""

from __future__ import annotations

import re
from datetime import date, time
from pathlib import Path
from typing import Any

from hudex_engine.errors import BadFileError
from hudex_engine.imports.text import read_text
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.model.rulebook_checks import RuleError, build_rulebook
from hudex_engine.resources import EDITIONS, edition_file, parse_toml
from hudex_engine.wording import cause_of, sentence

_MOST_MEGABYTES = 1
_LONGEST_CAUSE = 300


def load_rulebook(source: str | Path) -> Rulebook:
    path = edition_file(str(source)) if source in EDITIONS else Path(source)
    text = read_text(path, _MOST_MEGABYTES)
    try:
        return build_rulebook(_dates_as_text(parse_toml(text)))
    except RuleError as error:
        cause = cause_of(error)
    except ValueError as error:
        cause = _explain_syntax(text, cause_of(error))
    except RecursionError:
        cause = sentence("its brackets are nested too deeply")
    if len(cause) > _LONGEST_CAUSE:
        # It quotes a key or a value, and has the reason before or after that.
        cause = f"{cause[: _LONGEST_CAUSE // 2]}…{cause[-_LONGEST_CAUSE // 2 :]}"
    raise BadFileError(
        sentence("The rulebook {name} is wrong. {cause}", name=path.name, cause=cause)
    )


def _dates_as_text(value: Any) -> Any:
    """A date or time may be written with or without quotes."""
    if isinstance(value, dict):
        return {key: _dates_as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_dates_as_text(item) for item in value]
    if isinstance(value, time):
        return value.isoformat("seconds" if value.second else "minutes")
    return value.isoformat() if isinstance(value, date) else value


def _explain_syntax(text: str, cause: str) -> str:
    found = re.search(r" \(at line (\d+), column \d+\)", cause)
    if not found:
        return cause
    line = text.split("\n")[int(found[1]) - 1].strip()[:80]
    cause = cause[: found.start()]
    if re.search(r"=\s*\d+,\d", line):
        cause = sentence("write a decimal point, not a comma")
    elif re.search("[„“”]", line):
        cause = sentence('write straight quotes (")')
    return sentence("Line {found} ({line}): {cause}", found=found[1], line=line, cause=cause)
