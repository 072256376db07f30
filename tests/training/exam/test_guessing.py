"""Someone who knows nothing but how tests are made does little better than chance."""

from collections import Counter
from math import comb
from random import Random

import pytest
from msgspec.structs import replace

from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.question import Text, sizes_of
from hudex_desktop.training.exam.sitting import Settings
from hudex_engine.imports.rulebook_file import load_rulebook
from tests.training.exam.guessing import STRATEGIES, marks, papers, played

ENTRIES = list(Bank(load_rulebook("2021")).entries.values())
MARGIN = 0.10


@pytest.mark.parametrize("language", ["en", "hu"])
@pytest.mark.parametrize("name", STRATEGIES)
def test_no_strategy_does_much_better_than_chance(name, language):
    won, blind = played(STRATEGIES[name], language, papers())
    assert won < blind + MARGIN


def test_the_strategies_find_a_give_away():
    def padded(question):
        choices = list(question.choices)
        choices[question.right] = Text(choices[question.right].en * 9, "")
        return replace(question, choices=tuple(choices))

    won, blind = played(STRATEGIES["longest"], "en", [list(map(padded, papers()[0]))])
    assert won > blind + MARGIN


@pytest.mark.parametrize("language", ["en", "hu"])
def test_no_paper_is_passed_by_guessing(language):
    assert max(marks(language)) < Settings().pass_percent


@pytest.mark.parametrize("edition", ["2021", "2019"])
def test_the_right_number_can_have_any_rank(edition):
    chance = Random(1)
    for entry in Bank(load_rulebook(edition)).entries.values():
        if len(entry.wrong) >= 6 and sizes_of([entry.right, *entry.wrong]):
            ranks = Counter()
            for question in (entry.ask(chance) for _ in range(200)):
                sizes = sizes_of(question.choices)
                ranks[sum(each < sizes[question.right] for each in sizes)] += 1
            assert max(ranks.values()) < 200 * 0.6, entry.id


def test_true_is_as_often_right_as_false():
    answers = Counter(each.right.en for each in ENTRIES if each.place)
    assert abs(answers["True"] - answers["False"]) <= 2 < answers["True"]


def test_no_number_of_ticks_pays():
    """The best number of choices to tick at random, against ticking any set at all."""
    several = [each.ask(Random(1)) for each in ENTRIES if each.form == "several"]
    for ticks in range(1, 6):
        won = sum(1 / comb(len(q.choices), ticks) for q in several if len(q.rights) == ticks)
        blind = sum(1 / (2 ** len(each.choices) - 1) for each in several)
        assert (won - blind) / len(several) < MARGIN
