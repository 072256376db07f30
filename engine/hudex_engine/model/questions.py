"""An exam question as it is put to a learner, in both languages, and how it is marked."""

from __future__ import annotations

from decimal import Decimal
from typing import Literal, Optional, Tuple, Union

from msgspec import Struct
from msgspec.structs import replace

LENGTHS, MINUTES, PASS_MARKS = range(1, 121), range(1, 241), range(1, 101)

Form = Literal["one", "several", "number"]
# A choice's place, the places of several, or a typed number with a decimal point.
Given = Union[int, Tuple[int, ...], str]


class Text(Struct, frozen=True):
    """The same words in English and in Hungarian."""

    en: str
    hu: str

    def say(self, language: str) -> str:
        return self.hu if language == "hu" else self.en


class Typed(Struct, frozen=True):
    """The right answer of a question that asks for a number."""

    value: Decimal
    unit: Text = Text("", "")
    tolerance: Decimal = Decimal(0)


# Stored in journals and progress files: add fields with defaults, and rename none.
class Question(Struct, frozen=True):
    """One question of an exam."""

    id: str
    topic: str
    rule: str
    text: Text
    choices: Tuple[Text, ...]
    right: int
    why: Text
    form: Form = "one"
    also_right: Tuple[int, ...] = ()
    # The one choice of a typed number is its right answer, as it is shown afterwards.
    typed: Optional[Typed] = None
    chapter: str = ""

    @property
    def rights(self) -> tuple[int, ...]:
        return tuple(sorted((self.right, *self.also_right)))

    def accepts(self, given: Given | None) -> bool:
        """Of several right answers, all must be chosen, and no other."""
        if self.typed and isinstance(given, str):
            return abs(Decimal(given) - self.typed.value) <= self.typed.tolerance
        return not self.typed and places(given) == self.rights

    def sealed(self) -> Question:
        """Without its answer, and without the id, rule and chapter that would lead to it."""
        bare = Question("", self.topic, "", self.text, self.choices, -1, Text("", ""), self.form)
        if self.typed:
            return replace(bare, choices=(), typed=Typed(Decimal(0), self.typed.unit))
        return bare


def places(given: Given | None) -> tuple[int, ...]:
    return (given,) if isinstance(given, int) else given if isinstance(given, tuple) else ()


def percent_of(right: int, asked: int) -> int:
    """Rounded down, so that a near miss never reads as the pass mark."""
    return right * 100 // asked
