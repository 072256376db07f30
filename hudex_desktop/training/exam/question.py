"""A question as it is put to a learner, in both languages."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from random import Random
from typing import Tuple

from msgspec import Struct

CHOICES = 4


class Text(Struct, frozen=True):
    en: str
    hu: str

    def say(self, language: str) -> str:
        return self.hu if language == "hu" else self.en


TOPICS = {
    "market_structure": Text("Market structure", "Piaci szerkezet"),
    "product_specifications": Text("Product specifications", "Termékspecifikációk"),
    "trading_system": Text("Use of the trading system", "A kereskedési rendszer használata"),
    "netting": Text("Netting", "Nettósítás"),
    "physical_delivery": Text("Physical delivery", "Fizikai leszállítás"),
    "risks": Text("Risks", "Kockázatok"),
}


class Question(Struct, frozen=True):
    """Stored in progress files: add fields with defaults, and rename none."""

    id: str
    topic: str
    rule: str
    text: Text
    choices: Tuple[Text, ...]
    right: int
    why: Text


class Entry(Struct, frozen=True):
    """A question before its answers are drawn. No two of its answers are alike."""

    id: str
    topic: str
    rule: str
    text: Text
    right: Text
    wrong: Tuple[Text, ...]
    why: Text

    def ask(self, chance: Random) -> Question:
        choices = [self.right, *chance.sample(self.wrong, min(len(self.wrong), CHOICES - 1))]
        chance.shuffle(choices)
        right = choices.index(self.right)
        return Question(self.id, self.topic, self.rule, self.text, tuple(choices), right, self.why)


def number(value: int | Decimal) -> Text:
    english = f"{Decimal(value):,f}".replace("-", "−")
    return Text(english, english.replace(",", "\u00a0").replace(".", ","))


def unlike(right: Text, candidates: Iterable[Text]) -> tuple[Text, ...]:
    """Those that differ, in both languages, from the right answer and from each other."""
    kept = [right]
    for each in candidates:
        if all(_gist(each.en) != _gist(k.en) and _gist(each.hu) != _gist(k.hu) for k in kept):
            kept.append(each)
    return tuple(kept[1:])


def _gist(answer: str) -> str:
    """0.10 is the same answer as 0.1, and 20.0% as 20%."""
    bare = re.sub(r"(\d[.,]\d*?)0+(?![\d,.])", _without_zeros, answer)
    return " ".join(bare.casefold().split())


def _without_zeros(found: re.Match[str]) -> str:
    # Three digits may be a group of thousands.
    return found[0] if len(found[0]) == len("1,000") else found[1].rstrip(".,")
