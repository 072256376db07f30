from collections import Counter
from datetime import timedelta
from random import Random

import pytest

from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.training.exam.generated.kinds import KINDS, kind_of
from hudex_desktop.training.exam.history import Answer, History
from hudex_desktop.training.exam.papers import mock_exam
from hudex_desktop.training.exam.question import TOPICS
from hudex_desktop.training.exam.readiness import Advice, advice, readiness
from hudex_desktop.training.exam.sitting import LENGTHS, Settings
from tests.training.exam.guessing import NOW, papers

BANK = Bank(default_rules())


def paper(length, answers=()):
    return mock_exam(BANK, Settings(length), History(answers), Random(1), NOW).questions


def kind(question):
    return "calculation" if kind_of(question.id) else BANK.entries[question.id].kind


def test_a_paper_has_equal_topics_and_its_set_shares():
    for questions in papers():
        assert Counter(each.topic for each in questions) == dict.fromkeys(TOPICS, 5)
        assert Counter(map(kind, questions)) == {"figure": 8, "calculation": 6, "rule": 16}


def test_no_question_is_in_most_papers():
    ((_, count),) = Counter(each.id for questions in papers() for each in questions).most_common(1)
    assert count < len(papers()) / 2


@pytest.mark.parametrize("length", [LENGTHS[0], 31, LENGTHS[-1]])
def test_a_paper_has_its_length_and_no_two_questions_of_a_group(length):
    questions = paper(length)
    groups = [g for q in questions for g in (KINDS.get(kind_of(q.id)) or BANK.entries[q.id]).groups]
    assert len({each.id for each in questions}) == len(questions) == length
    assert len(set(groups)) == len(groups) > 0


def test_a_second_paper_asks_unseen_questions():
    first = paper(30)
    second = paper(30, [Answer(each.id, each.topic, True, NOW) for each in first])
    assert not {q.id for q in first} & {q.id for q in second if not kind_of(q.id)}


def answers(topic, marks, days_ago=0, chapter=""):
    entries = sorted(BANK.of_topic(topic), key=lambda each: each.chapter != chapter)
    at = NOW - timedelta(days=days_ago)
    return [Answer(e.id, topic, mark == "1", at) for e, mark in zip(entries, marks)]


def judged(given, drills=()):
    history = History(given)
    topics = readiness(BANK, history, 75, NOW)
    return topics[-1].verdict, advice(topics, BANK, history, drills)


@pytest.mark.parametrize(
    ("marks", "verdict"),
    [("1" * 9, "unknown"), ("0011111111", "ready"), ("000", "weak"), ("000" + "1" * 8, "ready")],
)
def test_readiness_is_of_the_last_ten_unseen_questions(marks, verdict):
    assert judged(answers("risks", marks))[0] == verdict


def test_repeats_and_old_answers_make_nobody_ready():
    missed = answers("risks", "0" * 10, days_ago=1)
    assert judged([*missed, *answers("risks", "1" * 10)])[0] == "weak"
    assert judged(answers("risks", "1" * 10, days_ago=31))[0] == "unknown"


def test_a_question_is_unseen_again_after_two_weeks():
    assert judged([*answers("risks", "0" * 10, 14), *answers("risks", "1" * 10)])[0] == "ready"


def test_the_advice_leads_from_the_chapter_to_the_exam():
    chapter = "risks/position-reports-and-limits"
    poor, fair = (answers("risks", each, chapter=chapter) for each in ("0001", "0001111111"))
    assert judged([])[1] == Advice("chapter", "market_structure")
    assert judged(answers("risks", "1"))[1] == Advice("practice", "risks")
    assert judged(poor)[1] == Advice("chapter", "risks", chapter)
    assert judged(fair, ["position-report"])[1] == Advice("drill", "risks", "position-report")
    assert judged(fair, ["kill"])[1] == Advice("revision", "risks")
    revised = answers("risks", "111", chapter=chapter) * 2
    assert judged([*poor, *revised])[1] == Advice("practice", "risks")
    assert judged([a for topic in TOPICS for a in answers(topic, "1" * 10)])[1] == Advice("exam")
