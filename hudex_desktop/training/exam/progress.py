"""Every learner's answers and mock exams, in one SQLite file in the data folder."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from hudex_desktop.training.exam.history import Answer, History
from hudex_desktop.training.exam.question import Question
from hudex_desktop.training.exam.sitting import Settings, Sitting
from hudex_engine.wording import cause_of, sentence

FORMAT = 1
FILE_NAME = "progress.sqlite"
KEPT_ANSWERS, KEPT_EXAMS, LONGEST_NAME = 10_000, 100, 60
_BUSY_SECONDS = 2
# The first learner has no name until they give one. Ids are never used twice, because a second
# copy of the program may still hold a removed one.
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS learner (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS answer (
    id INTEGER PRIMARY KEY, learner INTEGER NOT NULL, question TEXT NOT NULL, topic TEXT NOT NULL,
    correct INTEGER NOT NULL, at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP);
CREATE INDEX IF NOT EXISTS answer_by_learner ON answer (learner, id);
CREATE TABLE IF NOT EXISTS exam (
    learner INTEGER NOT NULL, started TEXT NOT NULL, finished INTEGER NOT NULL, body TEXT NOT NULL,
    PRIMARY KEY (learner, started));
CREATE TABLE IF NOT EXISTS setting (name TEXT PRIMARY KEY, value TEXT NOT NULL);
PRAGMA user_version = {FORMAT};
COMMIT;
"""

_T = TypeVar("_T")


class Progress:
    """If the file fails, it is left as it is, `problem` says why, and work goes on in memory."""

    def __init__(self, folder: Path) -> None:
        self.path, self.problem = folder / FILE_NAME, ""
        self._db = sqlite3.connect(":memory:")
        self._db.executescript(_SCHEMA)
        try:
            stored = _opened(self.path)
        except (OSError, sqlite3.Error) as error:
            self.problem = cause_of(error)
        else:
            self._db.close()
            self._db = stored
        learners, last = self.learners(), self._setting("learner", int, 0)
        self.learner = last if last in learners else next(iter(learners))

    def close(self) -> None:
        self._db.close()

    def learners(self) -> dict[int, str]:
        found = dict(self._run("SELECT id, name FROM learner ORDER BY id"))
        if not found:
            self._run("INSERT INTO learner (name) VALUES ('')")
        return found or self.learners()

    def choose(self, learner: int) -> None:
        self.learner = learner
        self._store_setting("learner", learner)

    def add_learner(self, name: str) -> None:
        insert = "INSERT INTO learner (name) VALUES (?)"
        self.choose(self._safely(lambda db: db.execute(insert, (name,)).lastrowid or 0))

    def rename_learner(self, name: str) -> None:
        self._run("UPDATE learner SET name = ? WHERE id = ?", name, self.learner)

    def remove_learner(self) -> None:
        def remove(db: sqlite3.Connection) -> None:
            for rows in ("answer WHERE learner", "exam WHERE learner", "learner WHERE id"):
                db.execute(f"DELETE FROM {rows} = ?", (self.learner,))

        self._safely(remove)
        self.choose(next(iter(self.learners())))

    def settings(self) -> Settings:
        return self._setting("exam", Settings, Settings())

    def save_settings(self, settings: Settings) -> None:
        self._store_setting("exam", settings)

    def history(self) -> History:
        query = (
            "SELECT question, topic, correct, IFNULL(strftime('%s', at), 0) FROM answer"
            " WHERE learner = ? ORDER BY id"
        )
        return History(
            Answer(question, topic, bool(correct), datetime.fromtimestamp(int(at), timezone.utc))
            for question, topic, correct, at in self._run(query, self.learner)
        )

    def record(self, question: Question, correct: bool) -> None:
        self._safely(lambda db: self._add_answers(db, [(question, correct)]))

    def results(self) -> list[Sitting]:
        """The newest first."""
        return self._sittings(finished=True)

    def interrupted(self) -> Sitting | None:
        return next(iter(self._sittings(finished=False)), None)

    def save(self, sitting: Sitting) -> None:
        """A finished exam's answers join the history, once, and it never changes again."""
        key = (self.learner, sitting.started.isoformat())

        def write(db: sqlite3.Connection) -> None:
            db.execute("DELETE FROM exam WHERE learner = ? AND started = ? AND NOT finished", key)
            row = (*key, sitting.finished, msgspec.json.encode(sitting).decode())
            added = db.execute("INSERT OR IGNORE INTO exam VALUES (?, ?, ?, ?)", row).rowcount
            if added and sitting.finished:
                self._add_answers(db, zip(sitting.questions, sitting.marks))
                self._keep_latest(db, "exam", KEPT_EXAMS)

        self._safely(write)

    def discard_interrupted(self) -> None:
        self._run("DELETE FROM exam WHERE learner = ? AND NOT finished", self.learner)

    def _add_answers(self, db: sqlite3.Connection, marked: Iterable[tuple[Question, bool]]) -> None:
        db.executemany(
            "INSERT INTO answer (learner, question, topic, correct) VALUES (?, ?, ?, ?)",
            [(self.learner, each.id, each.topic, correct) for each, correct in marked],
        )
        self._keep_latest(db, "answer", KEPT_ANSWERS)

    def _keep_latest(self, db: sqlite3.Connection, table: str, most: int) -> None:
        older = f"SELECT rowid FROM {table} WHERE learner = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?"
        db.execute(f"DELETE FROM {table} WHERE rowid IN ({older})", (self.learner, most))

    def _sittings(self, *, finished: bool) -> list[Sitting]:
        query = "SELECT body FROM exam WHERE learner = ? AND finished = ? ORDER BY rowid DESC"
        found = (
            self._decoded(body, Sitting) for (body,) in self._run(query, self.learner, finished)
        )
        return [each for each in found if each]

    def _setting(self, name: str, kind: type[_T], default: _T) -> _T:
        rows = self._run("SELECT value FROM setting WHERE name = ?", name)
        return (self._decoded(rows[0][0], kind) if rows else None) or default

    def _store_setting(self, name: str, value: object) -> None:
        self._run("REPLACE INTO setting VALUES (?, ?)", name, msgspec.json.encode(value).decode())

    def _decoded(self, text: str, kind: type[_T]) -> _T | None:
        try:
            return msgspec.json.decode(text, type=kind)
        except msgspec.DecodeError:
            self._give_up(sentence("it is damaged"))
            return None

    def _run(self, statement: str, *values: object) -> list[Any]:
        return self._safely(lambda db: db.execute(statement, values).fetchall())

    def _safely(self, work: Callable[[sqlite3.Connection], _T]) -> _T:
        try:
            with self._db:
                return work(self._db)
        except sqlite3.DatabaseError as error:
            if self.problem:
                raise
            self._give_up(str(error))
        return self._safely(work)

    def _give_up(self, cause: str) -> None:
        if self.problem:
            return
        failed, self.problem = self._db, cause
        self._db = sqlite3.connect(":memory:")
        self._db.executescript(_SCHEMA)
        # Not with backup(), which waits for ever on a locked file.
        with suppress(sqlite3.Error), self._db:
            for table in ("learner", "answer", "exam", "setting"):
                for row in failed.execute(f"SELECT * FROM {table} ORDER BY rowid"):
                    self._db.execute(
                        f"INSERT INTO {table} VALUES ({','.join('?' * len(row))})", row
                    )
        failed.close()


def _opened(path: Path) -> sqlite3.Connection:
    path.parent.mkdir(parents=True, exist_ok=True)
    db = sqlite3.connect(path, timeout=_BUSY_SECONDS)
    try:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        if version > FORMAT:
            raise sqlite3.DatabaseError(sentence("it is from a newer release"))
        if db.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError(sentence("it is damaged"))
        if not version:
            db.executescript(_SCHEMA)
    except sqlite3.Error:
        db.close()
        raise
    return db
