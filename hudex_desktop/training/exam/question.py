"""A question as it is put to a learner, in both languages."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from random import Random
from typing import Literal, Optional, Tuple

from msgspec import Struct

from hudex_desktop.i18n import local_number, look_up
from hudex_engine.model.questions import Form as Form
from hudex_engine.model.questions import Given as Given
from hudex_engine.model.questions import Question as Question
from hudex_engine.model.questions import Text as Text
from hudex_engine.model.questions import Typed as Typed
from hudex_engine.model.questions import places as places

CHOICES = 4
# What a question cites when its answer is in none of HUDEX's three rule documents.
GENERAL, PUBLISHED, EU_LAW = "General knowledge", "Published reports", "EU law: "

Kind = Literal["rule", "figure", "calculation"]

_NUMBER = re.compile(r"[−-]?\d[\d,]*(?:\.\d+)?")
_ABOUT_THE_OTHERS = re.compile(
    r"\b(all|none|both|neither|any)( \w+){0,3} (above|these|them|previous)\b"
    r"|^(all|none|both|neither)\W*$|\b(fentiek|előzőek|felsoroltak|fenti válasz)"
    r"|^(mind|mindegyik|mindkettő|mindhárom|egyik sem)( válasz)?( igaz| helyes)?\W*$",
    re.IGNORECASE,
)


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


class Entry(Struct, frozen=True):
    """A question before its answers are drawn. No two of its answers are alike."""

    id: str
    topic: str
    rule: str
    text: Text
    right: Text
    wrong: Tuple[Text, ...]
    why: Text
    form: Form = "one"
    also_right: Tuple[Text, ...] = ()
    typed: Optional[Typed] = None
    # If not 0, every answer is shown as written, with the right one at this place, from 1.
    place: int = 0
    kind: Kind = "rule"
    # "topic/heading" in the study guide.
    chapter: str = ""
    # Questions that share a group would give each other away.
    groups: Tuple[str, ...] = ()

    def ask(self, chance: Random) -> Question:
        if self.place:
            choices = [*self.wrong]
            choices.insert(self.place - 1, self.right)
        else:
            wrong = self.wrong if self.form == "several" else self._drawn(chance)
            choices = [self.right, *self.also_right, *wrong]
            chance.shuffle(choices)
            choices.sort(key=lateness)
        return Question(
            self.id,
            self.topic,
            self.rule,
            self.text,
            tuple(choices),
            choices.index(self.right),
            self.why,
            self.form,
            tuple(map(choices.index, self.also_right)),
            self.typed,
            self.chapter,
        )

    def _drawn(self, chance: Random) -> list[Text]:
        """Among numbers, the right one is as often the least or the greatest as any other."""
        count = min(len(self.wrong), CHOICES - 1)
        sizes = sizes_of([self.right, *self.wrong])
        if not sizes:
            return chance.sample(self.wrong, count)
        below = [each for each, size in zip(self.wrong, sizes[1:]) if size < sizes[0]]
        above = [each for each in self.wrong if each not in below]
        under = chance.randint(max(count - len(above), 0), min(count, len(below)))
        return chance.sample(below, under) + chance.sample(above, count - under)


def sizes_of(answers: Sequence[Text]) -> list[Decimal]:
    """Each answer's first number, if the answers differ in nothing but their numbers."""
    if len({_NUMBER.sub("0", each.en) for each in answers}) > 1:
        return []
    found = (_NUMBER.search(each.en) for each in answers)
    return [Decimal(each[0].replace(",", "").replace("−", "-")) for each in found if each]


def lateness(answer: Text) -> int:
    """After the plain answers comes "All of the above", and then "None of the above"."""
    if not any(map(_ABOUT_THE_OTHERS.search, (answer.en, answer.hu))):
        return 0
    return 2 if re.search(r"(?i)\b(none|neither|sem)\b", answer.en) else 1


def with_unit(answer: Text, unit: Text) -> Text:
    gap = "" if unit.en in ("", "%") else " "
    return Text(answer.en + gap + unit.en, answer.hu + gap + unit.hu)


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
