"""What goes wrong with an exchange's file, in words for its user."""

from __future__ import annotations

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import msgspec

from hudex_engine.errors import BrokenInvariantError, JournalError
from hudex_engine.wording import cause_of, sentence

# What replaying a damaged or impossible record can raise.
DAMAGE = (zlib.error, msgspec.DecodeError, BrokenInvariantError, LookupError, TypeError)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise damaged(path, sentence("a record cannot be read: {cause}", cause=error)) from error


def foreign(path: Path) -> JournalError:
    return JournalError(
        sentence(
            "{path} is not a HUDEX Desktop exchange, or its beginning is damaged. It is unchanged.",
            path=path,
        )
    )


def damaged(path: Path, cause: str) -> JournalError:
    return JournalError(
        sentence(
            "{path} is damaged ({cause}). It has been left as it is. Restore a copy of"
            " it, or start a new exchange.",
            path=path,
            cause=cause,
        )
    )


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, OSError, UnicodeDecodeError) as error:
        raise _explain(path, error) from error


def _explain(path: Path, error: Exception) -> JournalError:
    # Python 3.8's sqlite3 gives no error codes, only SQLite's fixed English texts.
    text = cause_of(error)
    if isinstance(error, FileExistsError) and path.exists():
        return JournalError(
            sentence("{path} already exists. Open it, or choose another name.", path=path)
        )
    if isinstance(error, BlockingIOError) or "locked" in text:
        return JournalError(
            sentence(
                "{path} is in use by another HUDEX Desktop or program. Close that one, or"
                " open another exchange.",
                path=path,
            )
        )
    if "not a database" in text:
        return foreign(path)
    if isinstance(error, UnicodeDecodeError) or any(
        word in text for word in ("malformed", "no such", "unsupported file", "decode")
    ):
        return damaged(path, text)
    return JournalError(
        sentence(
            "Cannot write to {path} ({text}). The disk may be full, or the folder"
            " read-only. Everything that was confirmed is safe. Free some space, then"
            " open the exchange again.",
            path=path,
            text=text,
        )
    )
