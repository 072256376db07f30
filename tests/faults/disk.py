"""Breaks commits of the real SQLite file, and keeps what a crash would leave of it."""

import sqlite3

from hudex_engine.errors import JournalError
from hudex_engine.store.journal import Journal
from tests.faults.checks import stored_exactly

CRASHES = ("crash before a commit", "crash inside a commit", "crash after a commit")
FAILURES = ("full disk", "failed write", "failed commit", "commit that only seems to fail")

APPEND, SNAPSHOT, _recover = Journal.append, Journal.add_snapshot, Journal.recover


class Disk:
    def __init__(self, path, random, history, crash):
        self.path, self._random, self._history, self._crash = path, random, history, crash
        self._log = path.with_name(path.name + "-wal")
        self.plan = None
        self.has_failed = False
        self._remains = None

    def commit(self, write, journal, *arguments):
        if self._remains:
            raise JournalError("This process has crashed.")
        plan, self.plan, database = self.plan, None, journal._database
        if plan in CRASHES:
            return self._crash_around(plan, write, journal, arguments)
        self._spoil(plan, database)
        try:
            group = write(journal, *arguments)
        except JournalError:
            # A snapshot and a commit can both be queued when the disk fails.
            assert plan or self.has_failed, "a write failed by itself"
            self.has_failed = True
            raise
        if plan == "commit that only seems to fail":
            self.has_failed = True
            self._history.in_doubt = True
            raise JournalError("The disk did not confirm the write.")
        if plan == "full disk":
            # This commit needed no new page. The next meets that fault, unless another replaces it.
            database.execute("PRAGMA max_page_count = 1000000000").fetchall()
        self.plan = plan
        self._history.follow(database)
        return group

    def recover(self, journal):
        ledger = _recover(journal)
        if journal.path == self.path:
            self._history.reopen(journal._database)
            with self._history.showing(self._history.latest):
                stored_exactly(ledger.state, self._history.state, "the recovered state")
        return ledger

    def freeze(self, files=None):
        """Whatever the crashed process still does is undone by `thaw`."""
        self._remains = self._remains or files or self._files()

    def thaw(self):
        if self._remains:
            for path in self._files():
                path.unlink()
            for path, content in self._remains.items():
                path.write_bytes(content)
        self.plan, self.has_failed, self._remains = None, False, None

    def _files(self):
        return {each: each.read_bytes() for each in self.path.parent.iterdir() if each.is_file()}

    def _spoil(self, plan, database):
        if plan == "full disk":
            database.execute("PRAGMA max_page_count = 1").fetchall()
        elif plan == "failed write":
            database.execute("PRAGMA query_only = ON")
        elif plan == "failed commit":
            database.set_authorizer(
                lambda _, what, *__: sqlite3.SQLITE_DENY if what == "COMMIT" else sqlite3.SQLITE_OK
            )

    def _crash_around(self, plan, write, journal, arguments):
        files = self._files()
        if plan != "crash before a commit":
            write(journal, *arguments)
        if plan == "crash after a commit":
            self._history.follow(journal._database)
            files = self._files()
        elif plan == "crash inside a commit":
            self._history.in_doubt = True
            files[self._log] = self._torn(files.get(self._log, b""), self._log.read_bytes())
        self.freeze(files)
        self._crash()
        raise JournalError("This process has crashed.")

    def _torn(self, before, after):
        """The log with only some of this commit's sectors: its first ones, or all but one."""
        changed = [
            at for at in range(0, len(after), 512) if after[at : at + 512] != before[at : at + 512]
        ]
        at = self._random.choice(changed)
        if self._random.random() < 0.5:
            return after[:at] + before[at:]
        return after[:at] + before[at : at + 512].ljust(512, b"\0") + after[at + 512 :]
