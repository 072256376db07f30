"""Which questions each mode asks, and in what order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path
from random import Random

from hudex_desktop.training.exam.bank import Bank, own_prefix
from hudex_desktop.training.exam.generated.kinds import KINDS, generate, kind_of
from hudex_desktop.training.exam.history import History
from hudex_desktop.training.exam.question import TOPICS, Entry, Question
from hudex_desktop.training.exam.sitting import Settings, Sitting
from hudex_engine.model.rulebook import Rulebook

# In a topic that has generated questions, every so many is one.
_GENERATED_EVERY = 3
_SEEDS = 10**9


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


def mock_exam(bank: Bank, settings: Settings, chance: Random, now: datetime) -> Sitting:
    """The topics take turns, so that they have equal shares. No question comes twice."""
    piles = [
        _mixed(_shuffled(bank.of_topic(topic), chance), topic, bank.rules, chance)
        for topic in chance.sample(list(TOPICS), len(TOPICS))
    ]
    questions: list[Question] = []
    while piles and len(questions) < settings.questions:
        pile = piles.pop(0)
        if question := next(pile, None):
            questions.append(question)
            piles.append(pile)
    chance.shuffle(questions)
    return Sitting(now, bank.rules.name, settings, questions, [None] * len(questions))


def _shuffled(entries: list[Entry], chance: Random) -> list[Entry]:
    return chance.sample(entries, len(entries))


def _mixed(entries: list[Entry], topic: str, rules: Rulebook, chance: Random) -> Iterator[Question]:
    kinds = [name for name, kind in KINDS.items() if kind.topic == topic]
    generated = series(kinds, chance.randrange(_SEEDS), rules)
    for place, entry in enumerate(entries, 1):
        yield entry.ask(chance)
        if place % (_GENERATED_EVERY - 1) == 0:
            yield from islice(generated, 1)
