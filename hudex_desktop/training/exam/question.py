"""A question as it is put to a learner, in both languages."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from random import Random
from typing import Tuple

from msgspec import Struct

from hudex_desktop.i18n import local_number, look_up

CHOICES = 4


class Text(Struct, frozen=True):
    en: str
    hu: str

    def say(self, language: str) -> str:
        return self.hu if language == "hu" else self.en


def number(value: int | Decimal) -> Text:
    english = f"{Decimal(value):,f}".replace("-", "−")
    return Text(english, local_number(english, "hu"))


def both(id: str, /, **facts: Text | Decimal | int | str) -> Text:
    """A message of the catalogue, in both languages."""
    texts = {k: number(v) if isinstance(v, (int, Decimal)) else v for k, v in facts.items()}

    def said(language: str) -> str:
        shown = {k: v if isinstance(v, str) else v.say(language) for k, v in texts.items()}
        return look_up(id, language, "exam").format_map(shown)

    return Text(said("en"), said("hu"))


TOPICS = {
    "market_structure": both("Market structure"),
    "product_specifications": both("Product specifications"),
    "trading_system": both("Use of the trading system"),
    "netting": both("Netting"),
    "physical_delivery": both("Physical delivery"),
    "risks": both("Risks"),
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
