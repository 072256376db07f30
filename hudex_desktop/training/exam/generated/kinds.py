"""The kinds of generated question. A kind, a seed and a rulebook always give the same one."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from hudex_desktop.training.exam.generated import cascading, checks, margin, matching, ratio, size
from hudex_desktop.training.exam.generated.situation import Situation, UnsuitableError
from hudex_desktop.training.exam.generated.wording import Draft
from hudex_desktop.training.exam.question import (
    CHOICES,
    GENERAL,
    PUBLISHED,
    Entry,
    Question,
    Text,
    both,
    sizes_of,
    unlike,
)
from hudex_engine.model.rulebook import Rulebook

_PREFIX = "generated"
_ATTEMPTS = 30


class Kind(NamedTuple):
    title: Text
    topic: str
    rule: str
    draft: Callable[[Rulebook, Random], Draft]
    chapter: str
    groups: tuple[str, ...]


KINDS = {
    "matching": Kind(
        both("What trades against this book?"),
        "trading_system",
        "Market Rules III.6.3, III.7",
        matching.what_trades,
        "trading_system/the-order-book",
        ("matching", "order-types"),
    ),
    "checks": Kind(
        both("Accepted, warned or refused?"),
        "trading_system",
        "Market Rules III.8.1, Technical Requirements 2.3",
        checks.order_check,
        "trading_system/warnings-and-refusals",
        ("collar",),
    ),
    "otr": Kind(
        both("The order-to-trade ratio"),
        "trading_system",
        "Market Rules III.8.4, Technical Requirements 2.8",
        ratio.this_otr,
        "trading_system/the-order-to-trade-ratio",
        ("otr-formula",),
    ),
    "error": Kind(
        both("An obvious error or not?"),
        "trading_system",
        "Market Rules III.9.1, Technical Requirements 2.5",
        checks.obvious_error,
        "trading_system/cancelling-a-trade",
        ("obvious-error",),
    ),
    "size": Kind(
        both("Contract size and value"),
        "product_specifications",
        PUBLISHED,
        size.size_and_value,
        "product_specifications/size-and-value",
        ("size",),
    ),
    "cascading": Kind(
        both("The position after cascading"),
        "netting",
        "Market Rules IV.3, V.2",
        cascading.after_cascading,
        "netting/cascading",
        ("cascading",),
    ),
    "margin": Kind(
        both("Variation margin"),
        "netting",
        GENERAL,
        margin.variation_margin,
        "netting/variation-margin",
        ("variation-margin",),
    ),
}


class Generated(NamedTuple):
    question: Question
    situation: Situation


def generate(kind: str, seed: int, rules: Rulebook) -> Generated | None:
    """None if the rulebook allows no such question, as when it lists nothing that cascades."""
    _, topic, rule, draft, chapter, _ = KINDS[kind]
    name = f"{_PREFIX}/{kind}/{seed}"
    chance = Random(name)
    for _attempt in range(_ATTEMPTS):
        try:
            text, right, mistakes, why, situation, typed = draft(rules, chance)
        except UnsuitableError:
            continue
        wrong = unlike(right, mistakes)
        if not sizes_of([right, *wrong]):
            wrong = wrong[: CHOICES - 1]
        if typed or len(wrong) >= CHOICES - 1:
            entry = Entry(name, topic, rule, text, right, wrong, why, chapter=chapter)
            if typed:
                entry = replace(entry, form="number", typed=typed)
            return Generated(entry.ask(chance), situation)
    return None


def kind_of(question_id: str) -> str | None:
    prefix, kind, *_ = [*question_id.split("/"), ""]
    return kind if prefix == _PREFIX and kind in KINDS else None


def subject_of(question_id: str) -> str:
    """What revision keeps track of: a written question, or a whole kind of generated ones."""
    return question_id.rpartition("/")[0] if kind_of(question_id) else question_id


def situation_of(question: Question, rules: Rulebook) -> Situation | None:
    """None if it has none, or if these rules would no longer bear its answer out."""
    kind = kind_of(question.id)
    again = generate(kind, int(question.id.rpartition("/")[2]), rules) if kind else None
    return again.situation if again and _gist(again.question) == _gist(question) else None


def _gist(question: Question) -> tuple[Text, Text]:
    """An earlier release may have drawn other wrong answers."""
    return question.text, question.choices[question.right]
