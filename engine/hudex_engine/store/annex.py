"""What a transport keeps in an exchange's file. It is committed with the events, or not at all."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable
from typing import NamedTuple

_TABLE = """
CREATE TABLE IF NOT EXISTS annex (
    shelf TEXT NOT NULL, number INTEGER NOT NULL, value BLOB NOT NULL, PRIMARY KEY (shelf, number)
)"""


class Entry(NamedTuple):
    """It replaces the one of the same shelf and number. Without a value, it clears the shelf."""

    shelf: str
    number: int = 0
    value: bytes | None = None


def write(database: sqlite3.Connection, entries: Iterable[Entry]) -> None:
    database.execute(_TABLE)
    for each in entries:
        if each.value is None:
            database.execute("DELETE FROM annex WHERE shelf = ?", (each.shelf,))
        else:
            database.execute("INSERT OR REPLACE INTO annex VALUES (?, ?, ?)", each)


def read(
    database: sqlite3.Connection, shelf: str, first: int, last: int, most: int
) -> list[tuple[int, bytes]]:
    if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'annex'").fetchall():
        return []
    query = (
        "SELECT number, CAST(value AS BLOB) FROM annex WHERE shelf = ? AND number BETWEEN ? AND ?"
        " ORDER BY number LIMIT ?"
    )
    return database.execute(query, (shelf, first, last, most)).fetchall()
