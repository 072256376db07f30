"""An exchange's file: its events in SQLite, committed in groups, with snapshots as a cache."""

from __future__ import annotations

import os
import sqlite3
import threading
import uuid
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import msgspec

from hudex_engine.core.event import Event
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.market.events import ClockMoved, ExchangeCreated
from hudex_engine.core.state import State, first_state
from hudex_engine.errors import JournalError
from hudex_engine.files import EXCHANGE_MARK
from hudex_engine.schemas import bare
from hudex_engine.store import annex, lock
from hudex_engine.store.failures import DAMAGE, damaged, explained, foreign, reading
from hudex_engine.store.records import Record, pack, sortable
from hudex_engine.wording import sentence

# Raise it with any new event, field or value: an older program must say "newer", not "damaged".
FORMAT = 2
APPLICATION_ID = int.from_bytes(EXCHANGE_MARK, "big")

_SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT};
PRAGMA journal_mode = WAL;
CREATE TABLE event_groups (id INTEGER PRIMARY KEY, until TEXT NOT NULL, events BLOB NOT NULL);
CREATE TABLE snapshots (
    after_group INTEGER PRIMARY KEY,
    kept INTEGER NOT NULL, layout TEXT NOT NULL, state BLOB NOT NULL
);
"""
_KEEP_AFTER_BYTES = 3 * 2**20
# Reading goes in batches, so that it takes little memory and a commit never waits long.
_BATCH_RECORDS, _BATCH_BYTES = 500, 2**16


@lru_cache(maxsize=1)
def state_layout() -> str:
    """Changes with the state's fields, so that another release's snapshot is never trusted."""
    return f"{zlib.crc32(msgspec.json.encode(bare(msgspec.json.schema(State)))):08x}"


class Journal:
    """Holds the file's lock until closed. Any thread may read it while another writes."""

    _format: int = FORMAT

    def __init__(self, path: Path) -> None:
        self.path, self._turn = path, threading.Lock()
        if not path.is_file():
            raise JournalError(sentence("There is no exchange at {path}.", path=path))
        with ExitStack() as held, explained(path):
            if file_lock := lock.hold(path):
                held.enter_context(file_lock)
            self._database = held.enter_context(closing(_connect(path, bool(file_lock))))
            self._format = self._pragma("user_version")
            self._check_file()
            self.last_group = self._find_last_group()
            self._held = held.pop_all()

    @classmethod
    def create(cls, path: Path, events: Sequence[Event], until: datetime) -> Journal:
        """The file appears whole or not at all, and never replaces another."""
        draft = path.with_name(f"{uuid.uuid4().hex}.draft")
        try:
            with explained(path):
                if path.exists():
                    raise FileExistsError
                path.parent.mkdir(parents=True, exist_ok=True)
                with closing(_connect(draft)) as database:
                    database.executescript(_SCHEMA)
                    _insert(database, 1, events, until)
                    # Closing would do this too, but would hide a failure.
                    database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
                publish(draft, path)
        finally:
            discard(draft)
        return cls(path)

    def append(
        self, events: Sequence[Event], until: datetime, entries: Sequence[annex.Entry] = ()
    ) -> int:
        """Durable when it returns, with the number of the last group."""
        last = self.last_group + bool(events or not entries)
        with self._in_turn() as database:
            with database:
                database.execute("BEGIN")
                if self._format < FORMAT:
                    database.execute(f"PRAGMA user_version = {FORMAT}")
                if last > self.last_group:
                    _insert(database, last, events, until)
                if entries:
                    annex.write(database, entries)
            self._format, self.last_group = FORMAT, last
            return last

    def shelf(
        self, name: str, first: int = 0, last: int = 2**62, most: int = -1
    ) -> list[tuple[int, bytes]]:
        """The annex's entries with these numbers, in order."""
        with self._in_turn() as database:
            return annex.read(database, name, first, last, most)

    def add_snapshot(self, after_group: int, packed: bytes) -> None:
        """The last two serve recovery. Now and then one is kept, so that replays open fast."""
        with self._in_turn() as database, database:
            database.execute("BEGIN")
            database.execute(
                "DELETE FROM snapshots WHERE NOT kept"
                " AND after_group < (SELECT max(after_group) FROM snapshots)"
            )
            query = (
                "SELECT total(length(events)) FROM event_groups WHERE id <= ? AND id >"
                " (SELECT ifnull(max(after_group), 0) FROM snapshots WHERE kept)"
            )
            kept = database.execute(query, (after_group,)).fetchall()[0][0] >= _KEEP_AFTER_BYTES
            # The number again, because no checksum covers the column.
            row = (after_group, kept, state_layout(), b"%b%d" % (packed, after_group))
            database.execute("INSERT OR REPLACE INTO snapshots VALUES (?, ?, ?, ?)", row)

    def batch(self, after: int, last: int) -> list[Record]:
        """The next few records that are there, whole or not."""
        query = (
            "SELECT id, CAST(until AS BLOB), CAST(events AS BLOB) FROM event_groups"
            " WHERE id > ? AND id <= ? ORDER BY id LIMIT ?"
        )
        found, size = [], 0
        with self._in_turn() as database:
            with closing(database.execute(query, (after, last, _BATCH_RECORDS))) as rows:
                for number, until, packed in rows:
                    found.append(Record(number, until, packed))
                    if (size := size + len(packed or b"")) > _BATCH_BYTES:
                        break
            return found

    def records(self, after: int, last: int) -> Iterator[Record]:
        """Raises LookupError on coming to one that is missing."""
        while after < last:
            batch = self.batch(after, last)
            if not batch or batch[0].number != after + 1:
                raise LookupError(sentence("number {after} is missing", after=after + 1))
            for record in batch:
                if record.number != after + 1:
                    break
                after += 1
                yield record

    def state_before(self, instant: datetime | None) -> tuple[int, State]:
        """The newest state at hand from before then, and the group that it follows."""
        limit = self._first_group_reaching(instant) if instant else self.last_group + 1
        for group, text in self._snapshots(0, limit, state_layout()):
            with suppress(*DAMAGE):
                state = msgspec.json.decode(text, type=State)
                if instant is None or state.now < instant:
                    return group, state
        created = next(self.records(0, 1)).events()[0]
        if not isinstance(created, ExchangeCreated):
            raise LookupError(sentence("the first one is missing"))
        return 0, first_state(created)

    def recover(self) -> Ledger:
        """Applies the stored facts. It runs no rule, so a corrected rule changes no old trade."""
        with reading(self.path):
            group, state = self.state_before(None)
            ledger, events = Ledger(state), []
            for record in self.records(group, self.last_group):
                ledger.replay(events := record.events())
            if events and isinstance(last := events[-1], ClockMoved) and last.reserved:
                ledger.replay([ClockMoved(last.reserved)])
        return ledger

    def copy_to(self, target: Path) -> None:
        """Commits wait meanwhile."""
        with self._turn, explained(target):
            target.parent.mkdir(exist_ok=True)
            with closing(sqlite3.connect(str(target))) as copy:
                self._database.backup(copy)

    def close(self) -> None:
        with self._turn:
            self._held.close()

    @contextmanager
    def _in_turn(self) -> Iterator[sqlite3.Connection]:
        with self._turn, explained(self.path):
            yield self._database

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._in_turn() as database:
            return database.execute(query, values).fetchall()

    def _check_file(self) -> None:
        if self._pragma("application_id") != APPLICATION_ID:
            raise foreign(self.path)
        if self._format > FORMAT:
            raise JournalError(
                sentence(
                    "{path} was saved by a newer HUDEX Desktop (format {found}; this one reads"
                    " format {format}). Install the newer version to open it. The file is"
                    " unchanged.",
                    path=self.path,
                    found=self._format,
                    format=FORMAT,
                )
            )
        if self._format < 1 or self._pragma("quick_check(1)") != "ok":
            raise damaged(self.path, sentence("SQLite's integrity check failed"))
        # Takes the lock even if another tool has switched the file out of WAL mode.
        self._database.executescript("BEGIN EXCLUSIVE; COMMIT;")

    def _pragma(self, name: str) -> Any:
        return self._rows(f"PRAGMA {name}")[0][0]

    def _find_last_group(self) -> int:
        """A snapshot can show that the last groups are missing."""
        last = self._rows("SELECT ifnull(max(id), 1) FROM event_groups")[0][0]
        return int(next((group for group, _ in self._snapshots(last, 2**62, None)), last))

    def _first_group_reaching(self, instant: datetime) -> int:
        """By bisection, since the column has no index. Damage can mislead it."""
        query = "SELECT until < ? FROM event_groups WHERE id >= ? ORDER BY id LIMIT 1"
        low, high = 1, self.last_group
        while low < high:
            middle = (low + high) // 2
            if self._rows(query, sortable(instant), middle) == [(1,)]:
                low = middle + 1
            else:
                high = middle
        return low

    def _snapshots(
        self, after: int, before: int, layout: str | None
    ) -> Iterator[tuple[int, bytes]]:
        """Those of the newest three that are whole, unpacked."""
        query = (
            "SELECT after_group, CAST(state AS BLOB) FROM snapshots WHERE after_group > ?"
            " AND after_group < ? AND layout = ifnull(?, layout) ORDER BY 1 DESC LIMIT 3"
        )
        for group, packed in self._rows(query, after, before, layout):
            unpacker = zlib.decompressobj()
            try:
                text = unpacker.decompress(packed)
            except DAMAGE:
                continue
            if unpacker.eof and unpacker.unused_data in (b"", b"%d" % group):
                yield group, text


class MemoryJournal(Journal):
    """For a script, which needs reports but should leave no file and wait for no disk."""

    def __init__(self, events: Sequence[Event], until: datetime) -> None:
        self.path, self._turn, self._held = Path(":memory:"), threading.Lock(), ExitStack()
        self._database = self._held.enter_context(closing(_connect(self.path)))
        self._database.executescript(_SCHEMA)
        self.last_group = 0
        self.append(events, until)


def _connect(path: Path, is_locked: bool = False) -> sqlite3.Connection:
    # Our own lock would keep SQLite's out too.
    name = f"{path.absolute().as_uri()}?vfs=unix-none" if is_locked else str(path)
    database = sqlite3.connect(
        name, timeout=0, isolation_level=None, check_same_thread=False, uri=is_locked
    )
    try:
        database.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL;")
    except sqlite3.Error:
        database.close()
        raise
    return database


def _insert(
    database: sqlite3.Connection, number: int, events: Sequence[Event], until: datetime
) -> None:
    row = (number, sortable(until), pack(events))
    database.execute("INSERT INTO event_groups VALUES (?, ?, ?)", row)


def _log_of(path: Path) -> Path:
    return path.with_name(path.name + "-wal")


def discard(draft: Path) -> None:
    for leftover in (draft, _log_of(draft)):
        with suppress(OSError):
            leftover.unlink()


def publish(draft: Path, path: Path) -> None:
    """Gives a finished draft its name. Raises OSError."""
    log = _log_of(path)
    if log.exists() and not path.exists():
        # Left by a crashed exchange that was then moved. SQLite would apply it to the new one.
        log.replace(log.with_name(f"{log.name}.{draft.stem}"))
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:  # A file system without links.
        draft.rename(path)
