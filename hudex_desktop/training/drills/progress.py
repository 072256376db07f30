"""Which drills have been passed, kept in drills.json in the user's data folder."""

from __future__ import annotations

from datetime import date
from pathlib import Path
from typing import Dict

import msgspec

from hudex_engine.files import in_turn, replace_file
from hudex_engine.imports.text import decode

_FORMAT = 1


class _Stored(msgspec.Struct):
    """Add fields with defaults; rename none."""

    format: int
    # The day on which each drill was first passed.
    passed: Dict[str, date] = {}


class _Version(msgspec.Struct):
    format: int


class LaterFormatError(OSError):
    """A later release wrote the file, so this one must leave it as it is."""


class Progress:
    def __init__(self, folder: Path) -> None:
        self.file = folder / "drills.json"

    def passed(self) -> dict[str, date]:
        try:
            return self._read()
        except (OSError, ValueError, msgspec.DecodeError):
            return {}

    def record(self, drill: str, day: date) -> None:
        """Raises OSError. The file is read afresh, since another window may have added to it."""
        with in_turn(self.file.parent):
            self._add(drill, day)

    def _add(self, drill: str, day: date) -> None:
        try:
            passed = self._read()
        except FileNotFoundError:
            passed = {}
        except (ValueError, msgspec.DecodeError):
            # Kept for whoever can mend it.
            self.file.replace(self.file.with_suffix(".damaged"))
            passed = {}
        passed.setdefault(drill, day)
        replace_file(self.file, msgspec.json.format(msgspec.json.encode(_Stored(_FORMAT, passed))))

    def _read(self) -> dict[str, date]:
        text = decode(self.file.read_bytes())
        if msgspec.json.decode(text, type=_Version).format > _FORMAT:
            raise LaterFormatError(self.file)
        return msgspec.json.decode(text, type=_Stored).passed
