"""A text in both languages, with blanks for figures that the exchange supplies."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Dict, Union

from msgspec import Struct

from hudex_engine.model.phrases import Phrase as Phrase


class Filled(Struct, frozen=True):
    """A phrase with the facts for its blanks. It can be a fact of another."""

    phrase: Phrase
    facts: Facts


Fact = Union[str, int, Decimal, date, Phrase, Filled]
Facts = Dict[str, Fact]
