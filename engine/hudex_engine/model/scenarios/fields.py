"""Takes checked values from a TOML table, and knows on which line each one stands."""

from __future__ import annotations

import difflib
import re
from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from hudex_engine.model.phrases import Phrase
from hudex_engine.wording import sentence

# The exchange's limit on a notice is 500 characters.
LONGEST_TEXT = 450
MOST_MEGAWATTS = 10_000
_LONGEST_QUOTED = 60


class FaultError(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class Fields:
    """The table's own text begins at index `start` of the file's `lines`."""

    def __init__(self, table: dict[str, Any], lines: Sequence[str], start: int = 0) -> None:
        self._table, self._lines, self._start = table, lines, start

    def __contains__(self, key: str) -> bool:
        return key in self._table

    def fault(self, key: str, cause: str) -> FaultError:
        """On the key's line, or on the table's first if the key is missing."""
        pattern = re.compile(rf"\s*\[*\s*(\w+\.)?\"?{re.escape(key)}\"?\s*[.=\]]")
        places = range(self._start, len(self._lines)) if key in self._table else ()
        found = next((n for n in places if pattern.match(self._lines[n])), self._start)
        return FaultError(found + 1, cause)

    def missing(self, key: str) -> FaultError:
        return self.fault(key, sentence('a line with "{key}" is needed', key=key))

    def allow_only(self, keys: Collection[str]) -> None:
        for key in self._table:
            if key not in keys:
                raise self.unknown(key, key, keys)

    def unknown(self, key: str, word: str, known: Collection[str]) -> FaultError:
        word = word[:_LONGEST_QUOTED]
        spelt = {each.lower(): each for each in known}
        if close := difflib.get_close_matches(word.lower(), spelt, 1, 0.75):
            meant = spelt[close[0]]
            return self.fault(
                key,
                sentence(
                    '"{word}" is not known here; perhaps you mean "{meant}"', word=word, meant=meant
                ),
            )
        return self.fault(
            key,
            sentence(
                '"{word}" is not known here; choose from "{known}"',
                word=word,
                known=", ".join(known),
            ),
        )

    def tables(self, key: str, most: int) -> list[Fields]:
        tables = self._table.get(key, [])
        if not isinstance(tables, list) or not all(isinstance(each, dict) for each in tables):
            raise self.fault(
                key, sentence('begin each one with "[[{key}]]", in double brackets', key=key)
            )
        if len(tables) > most:
            raise self.fault(
                key, sentence('a scenario has at most {most} of "[[{key}]]"', most=most, key=key)
            )
        header = re.compile(rf"\s*\[\[\s*(\w+\.)?{key}\s*\]\]")
        places = range(self._start, len(self._lines)) if tables else ()
        starts = [n for n in places if header.match(self._lines[n])]
        if len(starts) < len(tables):
            # They are written inline.
            starts = [self.fault(key, "").line - 1] * len(tables)
        return [Fields(table, self._lines, start) for table, start in zip(tables, starts)]

    def word(self, key: str) -> str:
        return self._text(key, self._given(key), _LONGEST_QUOTED)

    def words(self, key: str, most: int) -> list[str]:
        """A single word needs no brackets."""
        given = self._table.get(key, [])
        values = given if isinstance(given, list) else [given]
        if len(values) > most:
            raise self.fault(key, sentence('"{key}" takes at most {most}', key=key, most=most))
        return [self._text(key, each, _LONGEST_QUOTED) for each in values]

    def day(self, key: str) -> date:
        value = self._given(key)
        if type(value) is not date:
            cause = sentence('"{key}" takes a date such as 2022-08-22, without quotes', key=key)
            raise self.fault(key, cause)
        return value

    def one_of(self, key: str, known: Collection[str]) -> Any:
        word = self.word(key)
        if word.lower() not in known:
            raise self.unknown(key, word, known)
        return word.lower()

    def phrase(self, key: str, longest: int) -> Phrase:
        """One language, or a text with none, serves for both."""
        value = self._given(key)
        texts = value if isinstance(value, dict) and value else {"en": value}
        for language in texts:
            if language not in ("en", "hu"):
                raise self.unknown(key, language, ("en", "hu"))
        both = (texts.get(language, next(iter(texts.values()))) for language in ("en", "hu"))
        return Phrase(*(self._text(key, each, longest) for each in both))

    def whole(self, key: str, least: int, most: int, default: int | None = None) -> int:
        value = self._number(key, default)
        if value is None or not least <= value <= most or value % 1:
            raise self.fault(
                key,
                sentence(
                    '"{key}" takes a whole number from {least} to {most}',
                    key=key,
                    least=least,
                    most=most,
                ),
            )
        return int(value)

    def decimal(self, key: str, least: int, most: int, default: int | None = None) -> Decimal:
        value = self._number(key, default)
        if value is None or not least <= value <= most or value != round(value, 2):
            cause = sentence(
                '"{key}" takes a number from {least} to {most}, with two decimals at most',
                key=key,
                least=least,
                most=most,
            )
            raise self.fault(key, cause)
        return value

    def _number(self, key: str, default: int | None) -> Decimal | None:
        value = self._given(key) if default is None else self._table.get(key, default)
        if isinstance(value, str):
            raise self.fault(key, sentence('"{key}" takes a number, without quotes', key=key))
        if isinstance(value, bool) or not isinstance(value, (int, Decimal)):
            return None
        return Decimal(value) if Decimal(value).is_finite() else None

    def _given(self, key: str) -> Any:
        if key not in self._table:
            raise self.missing(key)
        return self._table[key]

    def _text(self, key: str, value: Any, longest: int) -> str:
        text = " ".join(value.split()) if isinstance(value, str) else ""
        # Pasted text brings invisible characters, which the exchange refuses in a notice.
        text = "".join(filter(str.isprintable, text))
        if not 1 <= len(text.strip()) <= longest:
            raise self.fault(
                key,
                sentence(
                    '"{key}" takes a text of 1 to {longest} characters, in quotes',
                    key=key,
                    longest=longest,
                ),
            )
        return text
