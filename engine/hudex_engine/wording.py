"""What the exchange says: English text that remembers its message id and its facts.

A message id is the English sentence with its blanks, as gettext has it. A client can look it up
in its own catalogue and fill in the facts, so a name is never taken for a word.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from typing import Dict

from msgspec import Struct


class Wording(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A message id, and what stands in its blanks.

    `texts` are shown as they are, `numbers` are written as in English, and `parts` are messages.
    """

    id: str
    texts: Dict[str, str] = {}
    numbers: Dict[str, str] = {}
    parts: Dict[str, Wording] = {}
    # By language, for a text that no catalogue has, such as an instructor's.
    translations: Dict[str, str] = {}


class Sentence(str):
    """Joining or cutting it gives plain text, as does `str`, which a struct's field needs."""

    wording: Wording


class Figure(str):
    """A number that is already written out, as in English."""


def sentence(id: str, /, **facts: object) -> str:
    """A fact may be a number, another sentence, an error, or anything else as plain text."""
    shown = {k: cause_of(v) if isinstance(v, BaseException) else v for k, v in facts.items()}
    return _with(id.format_map({k: str(v) for k, v in shown.items()}), word(id, shown))


def word(id: str, facts: Mapping[str, object]) -> Wording:
    wording = Wording(id=id)
    for name, value in facts.items():
        if isinstance(value, Sentence):
            wording.parts[name] = value.wording
        elif isinstance(value, (int, Decimal, Figure)):
            wording.numbers[name] = str(value)
        else:
            wording.texts[name] = str(value)
    return wording


def term(text: str) -> str:
    """Text from elsewhere that the catalogue may know, such as a clearing house's name."""
    return text if isinstance(text, Sentence) else _with(text, Wording(id=text))


def grouped(number: int | Decimal) -> Figure:
    return Figure(f"{number:,}")


def joined(parts: Iterable[object], separator: str = " ") -> str:
    facts = {f"part{place}": part for place, part in enumerate(parts)}
    return sentence(separator.join(f"{{{name}}}" for name in facts), **facts)


def listed(names: Sequence[object], most: int) -> str:
    first = ", ".join(map(str, names[:most]))
    more = len(names) - most
    return sentence("{names} and {count} more", names=first, count=more) if more > 0 else first


def with_hint(cause: str, typed: str, known: Iterable[str]) -> str:
    close = get_close_matches(typed[:80], list(known), n=1)
    return sentence("{cause}; did you mean {word}?", cause=cause, word=close[0]) if close else cause


def cause_of(error: BaseException) -> str:
    """An error's text, as a sentence if it was raised with one or is the system's own."""
    if isinstance(error, OSError) and error.strerror:
        return term(error.strerror)
    return error.args[0] if error.args and isinstance(error.args[0], Sentence) else str(error)


def wording_of(text: str) -> Wording | None:
    return text.wording if isinstance(text, Sentence) else None


def heard(text: str, wording: Wording | None) -> str:
    """Puts together again what has come in two fields of a struct."""
    return text if wording is None else _with(text, wording)


def _with(text: str, wording: Wording) -> Sentence:
    made = Sentence(text)
    made.wording = wording
    return made
