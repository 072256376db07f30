"""Which drills have been passed, kept in drills.json in the user's data folder."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Dict

import msgspec

from hudex_engine.files import in_turn, replace_file
from hudex_engine.imports.text import decode

_FORMAT = 1


class Homework(msgspec.Struct):
    """One account's, by drill. It is kept here because the server is off between lessons."""

    due: Dict[str, date] = {}
    passed: Dict[str, date] = {}


class _Stored(msgspec.Struct, omit_defaults=True):
    """Add fields with defaults; rename none."""

    format: int
    # The day on which each drill was first passed.
    passed: Dict[str, date] = {}
    # By account name, since learners take turns at a classroom's computers.
    homework: Dict[str, Homework] = {}


class _Version(msgspec.Struct):
    format: int


class LaterFormatError(OSError):
    """A later release wrote the file, so this one must leave it as it is."""


class Progress:
    def __init__(self, folder: Path) -> None:
        self.file = folder / "drills.json"

    def passed(self) -> dict[str, date]:
        return self._read_or_empty().passed

    def homework(self, account: str) -> Homework:
        return self._read_or_empty().homework.get(account.casefold(), Homework())

    def record(self, drill: str, day: date, account: str = "") -> None:
        """Raises OSError. With an account, the pass also counts as its homework."""
        with self._changing() as stored:
            stored.passed.setdefault(drill, day)
            if account:
                own = stored.homework.setdefault(account.casefold(), Homework())
                own.passed.setdefault(drill, day)

    def keep_homework(self, account: str, due: dict[str, date], passed: dict[str, date]) -> None:
        """What the exchange has set, and the passes that it knows. Raises OSError."""
        with self._changing() as stored:
            own = stored.homework.setdefault(account.casefold(), Homework())
            own.due, own.passed = due, {**passed, **own.passed}

    @contextmanager
    def _changing(self) -> Iterator[_Stored]:
        """The file is read afresh, since another window may have added to it."""
        with in_turn(self.file.parent):
            try:
                stored = self._read()
            except FileNotFoundError:
                stored = _Stored(_FORMAT)
            except (ValueError, msgspec.DecodeError):
                # Kept for whoever can mend it.
                self.file.replace(self.file.with_suffix(".damaged"))
                stored = _Stored(_FORMAT)
            yield stored
            replace_file(self.file, msgspec.json.format(msgspec.json.encode(stored)))

    def _read_or_empty(self) -> _Stored:
        try:
            return self._read()
        except (OSError, ValueError, msgspec.DecodeError):
            return _Stored(_FORMAT)

    def _read(self) -> _Stored:
        text = decode(self.file.read_bytes())
        if msgspec.json.decode(text, type=_Version).format > _FORMAT:
            raise LaterFormatError(self.file)
        return msgspec.json.decode(text, type=_Stored)
