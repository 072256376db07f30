"""What the formats that list their answers in order have in common."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from hudex_desktop.training.exam.question import Text, lateness
from hudex_desktop.training.exam.template import FaultError
from hudex_engine.wording import sentence

MOST_CHOICES = 12
_NAMES_LETTERS = re.compile(
    r"(?<![\w/])([A-L]|[a-l](?=\)))\)?(,| and| or| nor| és| vagy| &)( az?)? ([A-L]\b|[a-l]\))"
)


def labelled(choices: Mapping[str, str], answer: str) -> dict[str, Any]:
    """`answer` is a choice's letter or number, or several, such as "A, C"."""
    letters = re.split(r"(?:[\s,;.)+&]|\bAND\b|\bÉS\b)+", answer.upper().strip(" .)"))
    known = [each.upper() for each in choices]
    if not set(letters) <= set(known):
        cause = sentence(
            'the right answer "{answer}" is none of {letters}',
            answer=answer[:80],
            letters=", ".join(known),
        )
        raise FaultError("right", cause)
    return chosen(list(choices.values()), {known.index(each) for each in letters})


def chosen(
    choices: Sequence[str], rights: Collection[int], *, several: bool = False
) -> dict[str, Any]:
    if not 2 <= len(choices) <= MOST_CHOICES:
        cause = sentence("a question needs 2 to {most} answers to choose from", most=MOST_CHOICES)
        raise FaultError("wrong", cause)
    right = [each for place, each in enumerate(choices) if place in rights]
    wrong = [each for place, each in enumerate(choices) if place not in rights]
    if several or len(right) > 1:
        return {"right": right, "wrong": wrong}
    # "A and B", or "Both of the above" before another answer, means something else once shuffled.
    late = [lateness(Text(each, each)) > 0 for each in choices]
    is_fixed = late != sorted(late) or any(map(_NAMES_LETTERS.search, choices))
    place = min(rights) + 1 if is_fixed else 0
    return {"right": right[0], "wrong": wrong, "place": place}
