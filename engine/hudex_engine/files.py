"""Writes a file whole or not at all, in turn with other windows, and never over an exchange."""

from __future__ import annotations

import errno
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import get_ident

from hudex_engine.wording import cause_of, sentence

# SQLite's `application_id`, and its place in the file.
EXCHANGE_MARK, _MARK_AT = b"HUDX", 68
_TURN_SECONDS = 2


def is_exchange(path: Path) -> bool:
    """Whether an exchange's file or its log is there, under any name or behind a link."""
    with suppress(OSError, ValueError):
        if path.is_file():
            if path.resolve().suffix.lower() in (".hudex", ".hudex-wal"):
                return True
            with path.open("rb") as file:
                head = file.read(_MARK_AT + len(EXCHANGE_MARK))
            return head.startswith(b"SQLite") and head.endswith(EXCHANGE_MARK)
    return False


def spare_exchange(path: Path) -> None:
    """Call it before writing to a file that the user named. Raises OSError."""
    if is_exchange(path):
        raise OSError(
            errno.EEXIST, sentence("it holds an exchange, which would be lost"), str(path)
        )


@contextmanager
def in_turn(folder: Path) -> Iterator[None]:
    """For reading, changing and writing a file that other windows change too. Raises OSError."""
    folder.mkdir(parents=True, exist_ok=True)
    # SQLite's lock works on every system, and ends with its process.
    try:
        with closing(sqlite3.connect(str(folder / ".turn"), timeout=_TURN_SECONDS)) as turn:
            turn.execute("BEGIN EXCLUSIVE")
            yield
    except sqlite3.Error as error:
        raise OSError(errno.EBUSY, cause_of(error), str(folder)) from error


def replace_file(path: Path, data: bytes, mode: int = 0o666) -> None:
    """Raises an OSError that names `path`, and then an older file stays as it was."""
    spare_exchange(path)
    draft = path.parent / f".{os.getpid()}-{get_ident()}.part"
    try:
        with open(draft, "wb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        with suppress(OSError, ValueError):
            draft.unlink()


def write_privately(path: Path, data: bytes) -> None:
    """Readable by its owner alone. Raises OSError."""
    path.parent.mkdir(parents=True, exist_ok=True)
    replace_file(path, data, 0o600)
