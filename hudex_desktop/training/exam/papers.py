"""Which questions each mode asks, and in what order."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from fractions import Fraction
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from random import Random
from typing import NamedTuple

from hudex_desktop.training.exam.bank import Bank, own_prefix
from hudex_desktop.training.exam.generated.kinds import KINDS, generate, kind_of
from hudex_desktop.training.exam.history import History
from hudex_desktop.training.exam.question import TOPICS, Entry, Kind, Question
from hudex_desktop.training.exam.sitting import Settings, Sitting
from hudex_engine.model.rulebook import Rulebook

# In a topic that has generated questions, every so many is one.
_GENERATED_EVERY = 3
# In a mock exam's draw, a kind of generated question stands for so many written ones.
_GENERATED_WEIGHT = 3
_SEEDS = 10**9
# Of a mock exam, rounded up. The rest is on rules.
SHARES: dict[Kind, Fraction] = {"calculation": Fraction(1, 5), "figure": Fraction(1, 4)}


def series(kinds: Sequence[str], seed: int, rules: Rulebook) -> Iterator[Question]:
    """Endless, unless the rulebook allows none of the kinds."""
    chance = Random(seed)
    while True:
        any_made = False
        for kind in chance.sample(kinds, len(kinds)):
            if made := generate(kind, chance.randrange(_SEEDS), rules):
                any_made = True
                yield made.question
        if not any_made:
            return


def practice(bank: Bank, topic: str, history: History, chance: Random) -> Iterator[Question]:
    """Endless. First what was never asked, then what was missed, then the rest."""
    entries = _shuffled(bank.of_topic(topic), chance)
    entries.sort(key=lambda each: (each.id in history.latest, history.latest.get(each.id, False)))
    while entries:
        yield from _mixed(entries, topic, bank.rules, chance)
        entries = _shuffled(entries, chance)


def own_practice(bank: Bank, path: Path, chance: Random) -> list[Question]:
    """In the order of the file."""
    prefix = own_prefix(path) + "/"
    return [each.ask(chance) for each in bank.entries.values() if each.id.startswith(prefix)]


def due(bank: Bank, history: History) -> list[str]:
    return [each for each in history.owed if each in bank.entries or kind_of(each)]


def revision(bank: Bank, history: History, chance: Random) -> list[Question]:
    """Each missed question once. A generated one comes back with new numbers."""
    questions: list[Question] = []
    for subject in due(bank, history):
        if kind := kind_of(subject):
            questions += islice(series([kind], chance.randrange(_SEEDS), bank.rules), 1)
        else:
            questions.append(bank.entries[subject].ask(chance))
    chance.shuffle(questions)
    return questions


def mock_exam(
    bank: Bank, settings: Settings, history: History, chance: Random, now: datetime
) -> Sitting:
    """Topics have equal shares while their questions last, and unseen questions come first."""
    pile, length = _candidates(bank, chance), settings.questions
    pile.sort(key=lambda each: history.has_seen(each.id, now))
    questions: list[Question] = []
    used: set[str] = set()

    def fill(kind: Kind, count: int, room: Counter[str]) -> None:
        wanted = min(len(questions) + count, length)
        for each in pile:
            marks = {each.id, *each.groups}
            fits = each.kind == kind and room[each.topic] > 0 and used.isdisjoint(marks)
            if fits and len(questions) < wanted and (question := each.ask()):
                questions.append(question)
                used.update(marks)
                room[each.topic] -= 1

    shares = Counter(islice(cycle(chance.sample(list(TOPICS), len(TOPICS))), length))
    for kind, share in SHARES.items():
        fill(kind, math.ceil(length * share), shares)
    for room in (shares, Counter(dict.fromkeys(TOPICS, length))):
        for kind in ("rule", *SHARES):
            fill(kind, length, room)
    chance.shuffle(questions)
    return Sitting(now, bank.rules.name, settings, questions, [None] * len(questions))


class _Candidate(NamedTuple):
    id: str
    topic: str
    kind: Kind
    groups: tuple[str, ...]
    ask: Callable[[], Question | None]


def _candidates(bank: Bank, chance: Random) -> list[_Candidate]:
    def made(name: str) -> Question | None:
        return next(series([name], chance.randrange(_SEEDS), bank.rules), None)

    found = [
        _Candidate(each.id, each.topic, each.kind, each.groups, partial(each.ask, chance))
        for each in bank.entries.values()
    ]
    found += _GENERATED_WEIGHT * [
        _Candidate(f"generated/{name}", kind.topic, "calculation", kind.groups, partial(made, name))
        for name, kind in KINDS.items()
    ]
    return chance.sample(found, len(found))


def _shuffled(entries: list[Entry], chance: Random) -> list[Entry]:
    return chance.sample(entries, len(entries))


def _mixed(entries: list[Entry], topic: str, rules: Rulebook, chance: Random) -> Iterator[Question]:
    kinds = [name for name, kind in KINDS.items() if kind.topic == topic]
    generated = series(kinds, chance.randrange(_SEEDS), rules)
    for place, entry in enumerate(entries, 1):
        yield entry.ask(chance)
        if place % (_GENERATED_EVERY - 1) == 0:
            yield from islice(generated, 1)
