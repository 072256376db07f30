import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from datetime import datetime, timedelta, timezone
from itertools import islice
from random import Random

import pytest

from hudex_desktop.training.exam import papers
from hudex_desktop.training.exam import progress as store
from hudex_desktop.training.exam.bank import Bank
from hudex_desktop.training.exam.figures import default_rules
from hudex_desktop.training.exam.history import Answer, History
from hudex_desktop.training.exam.progress import FILE_NAME, Progress
from hudex_desktop.training.exam.sitting import Settings
from tests.support import CHECKOUT

BANK = Bank(default_rules())
NOW = datetime(2021, 7, 19, 9, tzinfo=timezone.utc)
RISKS = [each.ask(Random(1)) for each in BANK.of_topic("risks")]


@pytest.fixture
def opened(tmp_path):
    made = []
    yield lambda: made.append(Progress(tmp_path)) or made[-1]
    for each in made:
        each.close()


def right_answer(question):
    return str(question.typed.value) if question.typed else question.rights


def exam(right=0, settings=Settings(6), now=NOW):  # noqa: B008
    sitting = papers.mock_exam(BANK, settings, History([]), Random(1), now)
    sitting.answers[:right] = [right_answer(each) for each in sitting.questions[:right]]
    return sitting


def history(*answers):
    return History(Answer(question, "risks", correct, NOW) for question, correct in answers)


def test_every_form_of_answer_is_stored(opened):
    sitting = exam(60, Settings(60))
    assert {each.form for each in sitting.questions} == {"one", "several", "number"}
    opened().save(sitting)
    assert opened().interrupted() == sitting
    assert opened().interrupted().percent == 100


@pytest.mark.parametrize(
    ("right", "mark", "passed"), [(3, 50, True), (4, 66, True), (4, 67, False)]
)
def test_the_pass_mark_must_be_reached_without_rounding_up(right, mark, passed):
    assert exam(right, Settings(6, 10, mark)).passed == passed


def test_practice_asks_the_new_first_then_the_missed_and_never_ends():
    known = history((RISKS[0].id, True), (RISKS[1].id, False))
    asked = [q.id for q in islice(papers.practice(BANK, "risks", known, Random(1)), 2 * len(RISKS))]
    assert asked[len(RISKS) - 2 : len(RISKS)] == [RISKS[1].id, RISKS[0].id]
    assert Counter(asked) == {each.id: 2 for each in RISKS}


@pytest.mark.parametrize(
    ("marks", "due"), [("1", 0), ("0", 1), ("01", 1), ("011", 0), ("0101", 1), ("0110", 1)]
)
def test_a_missed_question_returns_until_it_is_right_twice_running(marks, due):
    known = history(*((RISKS[0].id, mark == "1") for mark in marks))
    assert [each.id for each in papers.revision(BANK, known, Random(1))] == [RISKS[0].id] * due


def test_a_missed_generated_question_returns_with_new_numbers_and_a_withdrawn_one_does_not():
    known = history(("generated/otr/1", False), ("generated/otr/2", False), ("own/gone/1", False))
    (again,) = papers.revision(BANK, known, Random(1))
    assert again.id.startswith("generated/otr/")
    assert again.id not in ("generated/otr/1", "generated/otr/2")


def test_the_trend_is_of_the_last_ten_answers():
    known = history(("a", False), *[("a", True)] * 10)
    assert known.trend("risks") == [0, 50, 66, 75, 80, 83, 85, 87, 88, 90, 100]


def test_each_learner_has_their_own_progress(opened):
    first = opened()
    first.record(RISKS[0], False)
    first.add_learner("Ő'; DROP TABLE answer")
    first.record(RISKS[1], True)
    first.save(exam())
    second = opened()
    assert list(second.learners().values()) == ["", "Ő'; DROP TABLE answer"]
    assert (second.history().latest, second.interrupted()) == ({RISKS[1].id: True}, exam())
    second.remove_learner()
    assert (second.history().latest, second.interrupted()) == ({RISKS[0].id: False}, None)
    second.remove_learner()
    assert (list(second.learners().values()), second.history().latest) == ([""], {})


def test_an_exam_counts_once_even_if_two_windows_hand_it_in(opened):
    first, second = opened(), opened()
    first.save(exam(2))
    sitting, copy = first.interrupted(), second.interrupted()
    assert first.history().latest == {}
    sitting.finished = True
    first.save(sitting)
    second.save(copy)
    second.save(sitting)
    assert (second.interrupted(), second.results()) == (None, [sitting])
    assert sorted(mark for marks in first.history().marks.values() for mark in marks) == [
        *[False] * 4,
        *[True] * 2,
    ]


def test_only_the_latest_answers_and_exams_are_kept(opened, monkeypatch):
    monkeypatch.setattr(store, "KEPT_ANSWERS", 8)
    monkeypatch.setattr(store, "KEPT_EXAMS", 2)
    progress = opened()
    for right in range(3):
        sitting = exam(right, now=NOW + timedelta(days=right))
        sitting.finished = True
        progress.save(sitting)
    assert [sum(each.marks) for each in progress.results()] == [2, 1]
    assert sum(map(len, progress.history().marks.values())) == 8


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("PRAGMA user_version = 2", "it is from a newer release"),
        ("UPDATE exam SET body = '{'", "it is damaged"),
        ("DROP TABLE answer", "no such table: answer"),
        (None, "file is not a database"),
    ],
)
def test_a_file_that_cannot_be_used_is_left_alone_and_practice_goes_on(
    opened, tmp_path, damage, cause
):
    path = tmp_path / FILE_NAME
    with closing(Progress(tmp_path)) as first:
        first.save(exam())
    if damage:
        with closing(sqlite3.connect(path)) as db, db:
            db.execute(damage)
    else:
        path.write_bytes(b"Not what it should be, and long enough to have a header." * 9)
    before, progress = path.read_bytes(), opened()
    progress.interrupted()
    progress.record(RISKS[0], True)
    assert (progress.problem, progress.history().latest) == (cause, {RISKS[0].id: True})
    assert path.read_bytes() == before


def test_a_locked_file_does_not_stop_practice(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(store, "_BUSY_SECONDS", 0)
    progress = opened()
    progress.record(RISKS[0], True)
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as other:
        other.execute("BEGIN IMMEDIATE")
        progress.record(RISKS[1], False)
    assert progress.problem == "database is locked"
    assert progress.history().marks["risks"] == [True, False]


def test_progress_of_format_1_opens_whole(opened, tmp_path):
    """The file is never regenerated: later code must open it as it is."""
    shutil.copy(CHECKOUT / "tests" / "stored" / "progress-1.sqlite", tmp_path / FILE_NAME)
    progress = opened()
    assert list(progress.learners().values()) == ["", "Tanuló Ő"]
    assert progress.settings() == Settings(questions=6, minutes=20, pass_percent=60)
    known = progress.history()
    assert sum(map(len, known.marks.values())) == 7
    assert known.owed["generated/margin"] == 2
    assert all(each.at.year > 2020 for each in known.unseen)
    (result,) = progress.results()
    assert (result.started, result.percent, result.passed, result.rules) == (NOW, 66, True, "2021")
    assert len(result.by_topic()) == 6
    waiting = progress.interrupted()
    assert (waiting.position, waiting.flagged, waiting.seconds_left) == (2, {1}, 1109.5)
    assert waiting.marks == [True, True, False, False, False, False]
    assert waiting.answers[2:] == [None] * 4
    assert all(q.text.hu and q.why.en and len(q.choices) == 4 for q in waiting.questions)
    progress.choose(1)
    assert progress.history().marks["risks"] == [True]
    assert progress.problem == ""
