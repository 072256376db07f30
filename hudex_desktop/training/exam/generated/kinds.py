"""The kinds of generated question. A kind, a seed and a rulebook always give the same one."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from hudex_desktop.training.exam.generated import cascading, checks, margin, matching, ratio, size
from hudex_desktop.training.exam.generated.situation import Situation, UnsuitableError
from hudex_desktop.training.exam.generated.wording import Draft
from hudex_desktop.training.exam.question import CHOICES, Entry, Question, Text, both, unlike
from hudex_engine.model.rulebook import Rulebook

_PREFIX = "generated"
_ATTEMPTS = 30


class Kind(NamedTuple):
    title: Text
    topic: str
    rule: str
    draft: Callable[[Rulebook, Random], Draft]


KINDS = {
    "matching": Kind(
        both("What trades against this book?"),
        "trading_system",
        "Market Rules III.6.3, III.7",
        matching.what_trades,
    ),
    "checks": Kind(
        both("Accepted, warned or refused?"),
        "trading_system",
        "Market Rules III.8.1, Technical Requirements 2.3",
        checks.order_check,
    ),
    "otr": Kind(
        both("The order-to-trade ratio"),
        "trading_system",
        "Market Rules III.8.4, Technical Requirements 2.8",
        ratio.this_otr,
    ),
    "error": Kind(
        both("An obvious error or not?"),
        "trading_system",
        "Market Rules III.9.1, Technical Requirements 2.5",
        checks.obvious_error,
    ),
    "size": Kind(
        both("Contract size and value"),
        "product_specifications",
        "Market Rules III.2.1, Technical Requirements 2.3",
        size.size_and_value,
    ),
    "cascading": Kind(
        both("The position after cascading"),
        "netting",
        "Market Rules IV.3, V.2",
        cascading.after_cascading,
    ),
    "margin": Kind(
        both("Variation margin"),
        "netting",
        "Market Rules III.15",
        margin.variation_margin,
    ),
}


class Generated(NamedTuple):
    question: Question
    situation: Situation


def generate(kind: str, seed: int, rules: Rulebook) -> Generated | None:
    """None if the rulebook allows no such question, as when it lists nothing that cascades."""
    _, topic, rule, draft = KINDS[kind]
    name = f"{_PREFIX}/{kind}/{seed}"
    chance = Random(name)
    for _attempt in range(_ATTEMPTS):
        try:
            text, right, mistakes, why, situation = draft(rules, chance)
        except UnsuitableError:
            continue
        wrong = unlike(right, mistakes)[: CHOICES - 1]
        if len(wrong) == CHOICES - 1:
            entry = Entry(name, topic, rule, text, right, wrong, why)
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
    return again.situation if again and again.question == question else None
