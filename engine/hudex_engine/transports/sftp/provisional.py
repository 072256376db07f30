"""The names and times of the files of a day that is not over."""

from __future__ import annotations

import hashlib
import re
from datetime import date, datetime

from hudex_engine.core.regulatory.records import revised
from hudex_engine.core.state import State

_MARK = "-provisional"


def provisional_name(name: str) -> str:
    """The mark follows the file's kind, so that no pattern for a final name matches it."""
    return re.sub(rf"^([^_]+_[^_.]+?)({_MARK})?(?=[_.])", rf"\1{_MARK}", name)


class Versions:
    """Such a file is made when it is asked for. Its time is when it first came out as it is."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._day: date | None = None
        self._seen: dict[str, tuple[bytes, datetime]] = {}

    def time_of(self, name: str, content: bytes) -> datetime:
        if self._day != self._state.day:
            self._day, self._seen = self._state.day, {}
        digest, now = hashlib.sha256(content).digest(), self._state.now
        before, at = self._seen.setdefault(name, (digest, now))
        if before != digest:
            self._seen[name] = digest, revised(at, now)
        return self._seen[name][1]
