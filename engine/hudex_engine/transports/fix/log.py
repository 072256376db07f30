"""The latest FIX messages of a server, with why any was refused. Passwords are blotted out."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timezone
from itertools import count
from typing import Literal, NamedTuple

from hudex_engine.transports.fix import wire
from hudex_engine.transports.fix.dictionary import BY_TAG, MESSAGE_NAMES

MOST_ENTRIES = 2_000
_SECRETS = re.compile(rb"((?<![0-9])(?:554|925|96)=)[^\x01]+")
_ENVELOPE = (8, 9, 10, 35, 49, 52, 56)


class Decoded(NamedTuple):
    tag: int
    name: str
    value: str
    meaning: str


class LogEntry(NamedTuple):
    """A message that came in or went out, or a `note` on what went before."""

    number: int
    at: datetime
    user: str
    kind: Literal["in", "out", "note"]
    frame: bytes = b""
    note: str = ""
    # What it tells of broke the rules of engagement, and never reached the exchange.
    is_fault: bool = False

    def fields(self) -> list[Decoded]:
        """As far as it can be read."""
        found = []
        with suppress(wire.GarbledError):
            for tag, value in wire.fields_of(self.frame):
                field = BY_TAG.get(tag)
                meanings = MESSAGE_NAMES if tag in (35, 372) else field.values if field else {}
                found.append(
                    Decoded(tag, field.name if field else "", value, meanings.get(value, ""))
                )
        return found

    def value(self, tag: int) -> str:
        found = re.search(rb"\x01%d=([^\x01]*)" % tag, self.frame)
        return found[1].decode("utf-8", "replace") if found else ""

    @property
    def title(self) -> str:
        return MESSAGE_NAMES.get(self.value(35), self.value(35))

    @property
    def summary(self) -> str:
        """One line, with the fields' names and the values' meanings."""
        shown = (each for each in self.fields() if each.tag not in _ENVELOPE)
        parts = [self.title, *(f"{e.name or e.tag}={e.meaning or e.value}" for e in shown)]
        text = self.note or " ".join(parts).strip() or self.frame.decode("utf-8", "replace")
        return _printable(text)

    @property
    def line(self) -> str:
        at = self.at.isoformat(timespec="milliseconds")
        return f"{at} {_printable(self.user) or '-'} {self.kind} {self.summary}"


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else "?" for each in text)


class MessageLog:
    def __init__(self) -> None:
        self.entries: deque[LogEntry] = deque(maxlen=MOST_ENTRIES)
        # Each hears an incoming message before it is acted on.
        self.listeners: list[Callable[[LogEntry], None]] = []
        self._numbers = count(1)

    def pair(self, entry: LogEntry) -> tuple[LogEntry | None, LogEntry | None]:
        """Given a message or a note, both: what came in, and why it was refused."""
        heard = [each for each in self.entries if each.user == entry.user and each.kind != "out"]
        if entry.kind == "note":
            before = (e for e in reversed(heard) if e.number < entry.number and e.kind == "in")
            return next(before, None), entry
        after = next((each for each in heard if each.number > entry.number), None)
        return entry, after if entry.kind == "in" and after and after.note else None

    def add(
        self,
        user: str,
        kind: Literal["in", "out", "note"],
        frame: bytes = b"",
        note: str = "",
        is_fault: bool = False,
    ) -> None:
        shown = _SECRETS.sub(rb"\1***", frame[: wire.MOST_BYTES]) if kind == "in" else frame
        now = datetime.now(timezone.utc)
        self.entries.append(LogEntry(next(self._numbers), now, user, kind, shown, note, is_fault))
        for each in self.listeners:
            each(self.entries[-1])
