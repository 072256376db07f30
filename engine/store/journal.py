"""An exchange's file: its events in SQLite, committed in groups, with snapshots as a cache."""

from __future__ import annotations

import os
import sqlite3
import uuid
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path
from typing import List, NamedTuple, cast

import msgspec

from engine.errors import BrokenInvariantError, JournalError
from engine.model.events import ClockMoved, Event, ExchangeCreated
from engine.model.times import ONE_DAY, at_local
from engine.trading.ledger import Ledger
from engine.trading.state import State, first_state

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"HUDX", "big")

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
_EVENTS = msgspec.json.Decoder(List[Event])
# What replaying a damaged or impossible record can raise.
_DAMAGE = (zlib.error, msgspec.DecodeError, BrokenInvariantError, LookupError, TypeError)


@lru_cache(maxsize=1)
def state_layout() -> str:
    """Changes with the state's fields, so that another release's snapshot is never trusted."""
    return f"{zlib.crc32(msgspec.json.encode(msgspec.json.schema(State))):08x}"


class StoredDay(NamedTuple):
    path: Path
    day: date
    state: State | None
    groups: list[bytes]

    def unpack(self) -> tuple[State, list[Event]]:
        """The state as the day began, and its events. Slow, so it is for a worker thread."""
        start, end = at_local(self.day), at_local(self.day + ONE_DAY)
        try:
            events = (
                each for packed in self.groups for each in _EVENTS.decode(zlib.decompress(packed))
            )
            created = None if self.state else next(events)
            ledger = Ledger(self.state or first_state(cast(ExchangeCreated, created)))
            during: list[Event] = []
            for event in events:
                moves_to = event.to if isinstance(event, ClockMoved) else None
                if moves_to and moves_to >= end:
                    break
                if during or ledger.state.now >= start or (moves_to and moves_to >= start):
                    during.append(event)
                else:
                    ledger.replay([event])
        except _DAMAGE as error:
            raise _damaged(self.path, f"a record cannot be read: {error}") from error
        return ledger.state, during


class StoredSpan(NamedTuple):
    path: Path
    groups: list[tuple[str, bytes]]

    def find(self, *kinds: type) -> Iterator[tuple[datetime, Event]]:
        """Events of these kinds with their times. It decodes only the groups that name one."""
        names = [kind.__name__.encode() for kind in kinds]
        now = datetime.fromisoformat(self.groups[0][0])
        try:
            for until, packed in self.groups:
                text = zlib.decompress(packed)
                for event in _EVENTS.decode(text) if any(each in text for each in names) else ():
                    if isinstance(event, ClockMoved):
                        now = event.to
                    elif isinstance(event, kinds):
                        yield now, event
                now = datetime.fromisoformat(until)
        except _DAMAGE as error:
            raise _damaged(self.path, f"a record cannot be read: {error}") from error


class Journal:
    """Holds the file's lock until closed. Use it from one thread at a time."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise JournalError(f"There is no exchange at {path}.")
        with _explained(path):
            self._database = _connect(path)
        try:
            with _explained(path):
                self._check_file()
        except JournalError:
            self._database.close()
            raise

    @classmethod
    def create(cls, path: Path, events: Sequence[Event], until: datetime) -> Journal:
        """The file appears whole or not at all, and never replaces another."""
        draft = path.with_name(f"{uuid.uuid4().hex}.draft")
        try:
            with _explained(path):
                if path.exists():
                    raise FileExistsError
                path.parent.mkdir(parents=True, exist_ok=True)
                with closing(_connect(draft)) as database:
                    database.executescript(_SCHEMA)
                    _insert(database, events, until)
                    # Closing would do this too, but would hide a failure.
                    database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
                _publish(draft, path)
        finally:
            for leftover in (draft, _log_of(draft)):
                with suppress(OSError):
                    leftover.unlink()
        return cls(path)

    def append(self, events: Sequence[Event], until: datetime) -> int:
        """Durable when it returns, with the number of the new group."""
        with _explained(self.path), self._database as database:
            database.execute("BEGIN")
            return _insert(database, events, until)

    def add_snapshot(self, after_group: int, packed: bytes) -> None:
        """The last two serve recovery. Now and then one is kept, so that replays open fast."""
        with _explained(self.path), self._database as database:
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
            row = (after_group, kept, state_layout(), packed)
            database.execute("INSERT INTO snapshots VALUES (?, ?, ?, ?)", row)

    def day(self, day: date) -> StoredDay:
        """The still packed records that cover a day, from the last snapshot before it."""
        start, end = (_sortable(at_local(each)) for each in (day, day + ONE_DAY))
        with _explained(self.path):
            first, last = (self._first_group_reaching(each) for each in (start, end))
            group, state = self._newest_snapshot(before=first)
            query = "SELECT events FROM event_groups WHERE id > ? AND id <= ? ORDER BY id"
            rows = self._database.execute(query, (group, last)).fetchall()
        return StoredDay(self.path, day, state, [packed for (packed,) in rows])

    def span(self, first: date, last: date) -> StoredSpan:
        """The still packed records that cover these days, and perhaps a little more."""
        start, end = (_sortable(at_local(each)) for each in (first, last + ONE_DAY))
        with _explained(self.path):
            groups = self._first_group_reaching(start) - 1, self._first_group_reaching(end)
            query = "SELECT until, events FROM event_groups WHERE id >= ? AND id <= ? ORDER BY id"
            return StoredSpan(self.path, self._database.execute(query, groups).fetchall())

    def recover(self) -> Ledger:
        """Applies the stored facts. It runs no rule, so a corrected rule changes no old trade."""
        with _explained(self.path):
            group, state = self._newest_snapshot()
            try:
                ledger = Ledger(state or self._first_state())
                for events in self._groups_after(group):
                    ledger.replay(events)
            except _DAMAGE as error:
                raise _damaged(self.path, f"a record cannot be read: {error}") from error
        return ledger

    def back_up(self, target: Path) -> None:
        """The copy appears whole or not at all."""
        draft = target.with_suffix(".draft")
        try:
            with _explained(target):
                target.parent.mkdir(exist_ok=True)
                with closing(sqlite3.connect(str(draft))) as copy:
                    self._database.backup(copy)
                _publish(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()

    def close(self) -> None:
        self._database.close()

    def _check_file(self) -> None:
        if self._pragma("application_id") != APPLICATION_ID:
            raise _foreign(self.path)
        if (found := self._pragma("user_version")) != FORMAT:
            raise JournalError(
                f"{self.path} was saved by a newer HUDEX Desktop (format {found}; this one reads"
                f" format {FORMAT}). Install the newer version to open it. The file is unchanged."
            )
        if self._pragma("quick_check(1)") != "ok":
            raise _damaged(self.path, "SQLite's integrity check failed")
        # Takes the lock even if another tool has switched the file out of WAL mode.
        self._database.executescript("BEGIN EXCLUSIVE; COMMIT;")

    def _pragma(self, name: str) -> object:
        return self._database.execute(f"PRAGMA {name}").fetchall()[0][0]

    def _first_group_reaching(self, instant: str) -> int:
        """By bisection, since the clock never moves back and the column has no index."""
        execute = self._database.execute
        low, high = 1, execute("SELECT max(id) FROM event_groups").fetchall()[0][0]
        while low < high:
            middle = (low + high) // 2
            if execute(
                "SELECT 1 FROM event_groups WHERE id = ? AND until < ?", (middle, instant)
            ).fetchall():
                low = middle + 1
            else:
                high = middle
        return low

    def _newest_snapshot(self, before: int = 2**62) -> tuple[int, State | None]:
        query = (
            "SELECT after_group, state FROM snapshots WHERE layout = ? AND after_group < ?"
            " ORDER BY 1 DESC LIMIT 3"
        )
        for group, packed in self._database.execute(query, (state_layout(), before)).fetchall():
            with suppress(*_DAMAGE):
                return group, msgspec.json.decode(zlib.decompress(packed), type=State)
        return 0, None

    def _first_state(self) -> State:
        created = next(self._groups_after(0), [None])[0]
        if not isinstance(created, ExchangeCreated):
            raise LookupError("the first one is missing")
        return first_state(created)

    def _groups_after(self, group: int) -> Iterator[list[Event]]:
        query = "SELECT id, events FROM event_groups WHERE id > ? ORDER BY id"
        with closing(self._database.execute(query, (group,))) as rows:
            for expected, (found, packed) in enumerate(rows, group + 1):
                if found != expected:
                    raise LookupError(f"number {expected} is missing")
                yield _EVENTS.decode(zlib.decompress(packed))


class MemoryJournal(Journal):
    """For a script, which needs reports but should leave no file and wait for no disk."""

    def __init__(self, events: Sequence[Event], until: datetime) -> None:
        self.path = Path(":memory:")
        self._database = _connect(self.path)
        self._database.executescript(_SCHEMA)
        _insert(self._database, events, until)


def _connect(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(str(path), timeout=0, isolation_level=None, check_same_thread=False)
    try:
        database.executescript("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL;")
    except sqlite3.Error:
        database.close()
        raise
    return database


def _insert(database: sqlite3.Connection, events: Sequence[Event], until: datetime) -> int:
    # zlib's checksum also catches damage inside a row, which SQLite does not look for.
    row = (_sortable(until), _packed(msgspec.json.encode(events)))
    inserted = database.execute("INSERT INTO event_groups (until, events) VALUES (?, ?)", row)
    return cast(int, inserted.lastrowid)


def _packed(text: bytes) -> bytes:
    """For a few events, setting up zlib's full tables would be nine tenths of the work."""
    bits = min(max(len(text).bit_length(), 10), zlib.MAX_WBITS)
    packer = zlib.compressobj(wbits=bits, memLevel=bits - 7)
    return packer.compress(text) + packer.flush()


def _sortable(instant: datetime) -> str:
    return instant.isoformat(timespec="microseconds")


def _log_of(path: Path) -> Path:
    return path.with_name(path.name + "-wal")


def _publish(draft: Path, path: Path) -> None:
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


def _foreign(path: Path) -> JournalError:
    return JournalError(
        f"{path} is not a HUDEX Desktop exchange, or its beginning is damaged. It is unchanged."
    )


def _damaged(path: Path, cause: str) -> JournalError:
    return JournalError(
        f"{path} is damaged ({cause}). It has been left as it is. Restore a copy of it, or start"
        " a new exchange."
    )


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
        raise _explain(path, error) from error


def _explain(path: Path, error: Exception) -> JournalError:
    # Python 3.8's sqlite3 gives no error codes, only SQLite's fixed English texts.
    text = str(getattr(error, "strerror", None) or error)
    if isinstance(error, FileExistsError) and path.exists():
        return JournalError(f"{path} already exists. Open it, or choose another name.")
    if "locked" in text:
        return JournalError(
            f"{path} is in use by another HUDEX Desktop or program. Close that one, or open"
            " another exchange."
        )
    if "not a database" in text:
        return _foreign(path)
    if isinstance(error, UnicodeDecodeError) or any(
        word in text for word in ("malformed", "no such", "unsupported file", "decode")
    ):
        return _damaged(path, text)
    return JournalError(
        f"Cannot write to {path} ({text}). The disk may be full, or the folder read-only."
        " Everything that was confirmed is safe. Free some space, then open the exchange again."
    )
