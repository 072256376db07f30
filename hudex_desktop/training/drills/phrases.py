"""A text in both languages, with blanks for figures that the exchange supplies."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Dict, Union

from msgspec import Struct


class Phrase(Struct, frozen=True, forbid_unknown_fields=True):
    en: str
    hu: str

    def in_language(self, language: str) -> str:
        return self.hu if language == "hu" else self.en


Fact = Union[str, int, Decimal, date, Phrase]
Facts = Dict[str, Fact]
