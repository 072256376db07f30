"""Reads a list of people who are to get logins, from a spreadsheet as people keep them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from engine.errors import BadFileError
from engine.imports.cells import column_of, heading
from engine.imports.tables import Row, TableError, readings
from engine.model.members import NAME_PATTERN

MOST_PEOPLE = 500
_HEADINGS = {
    "user": "user,username,user name,login,account,account name,felhasznalo,felhasznalonev,fiok",
    "name": "name,full name,student,participant,trader,nev,teljes nev,resztvevo,hallgato",
    "surname": "surname,last name,family name,vezeteknev,csaladnev",
    "given": "first name,given name,keresztnev,utonev",
    "email": "email,e mail,email address,e mail address,email cim,e mail cim",
    "member": "member,team,tag,csapat",
    "password": "password,jelszo",
    "role": "role,szerep,szerepkor",
}
_ROLES = {"": False, "trader": False, "kereskedo": False, "vendor": True, "adatszolgaltato": True}
_ROWS_BEFORE_HEADING = 20


class Newcomer(NamedTuple):
    """With no member, a trader gets one of their own. With no password, one is made."""

    user: str
    member: str = ""
    password: str = ""
    vendor: bool = False
    name: str = ""


def read_class_list(path: Path) -> list[Newcomer]:
    try:
        candidates = [
            found for sheets in readings(path, or_one_column=True) for found in _headers(sheets)
        ]
        if not candidates:
            raise TableError('no row has a heading such as "User", "Name", "Felhasználó" or "Név"')
        return _people(*max(candidates, key=lambda each: len(each[2])))
    except TableError as error:
        raise BadFileError(f"Cannot import {path.name}: {error}.") from None


def _headers(sheets: list[list[Row]]) -> Iterator[tuple[list[Row], int, dict[str, int]]]:
    for rows in sheets:
        for place, row in enumerate(rows[:_ROWS_BEFORE_HEADING]):
            found = {key: column_of(row, names.split(",")) for key, names in _HEADINGS.items()}
            columns = {key: column for key, column in found.items() if column is not None}
            if columns.keys() & {"user", "name", "surname", "email"}:
                yield rows, place, columns


def _people(rows: list[Row], place: int, columns: dict[str, int]) -> list[Newcomer]:
    below = [row for row in rows[place + 1 :] if row.cells != rows[place].cells]
    if not 1 <= len(below) <= MOST_PEOPLE:
        raise TableError(f"a class list must have 1 to {MOST_PEOPLE} people")
    people: dict[str, Newcomer] = {}
    for row in below:
        if len(row.cells) > len(rows[place].cells):
            raise TableError("it has more cells than the heading", row)
        person = _person(row, {key: _text(row.cell(column)) for key, column in columns.items()})
        if people.setdefault(person.user.casefold(), person) is not person:
            raise TableError(f'the account name "{person.user}" comes twice', row)
    return list(people.values())


def _person(row: Row, cells: dict[str, str]) -> Newcomer:
    name = cells.get("name") or f"{cells.get('surname', '')} {cells.get('given', '')}".strip()
    # Made of plain letters, so that it can be typed on any keyboard.
    made = heading(name or cells.get("email", "").partition("@")[0]).replace(" ", ".")[:24]
    user, member = cells.get("user") or made, cells.get("member", "").replace(" ", "-")
    for each in (user, member or user):
        if not re.fullmatch(NAME_PATTERN, each):
            cause = (
                f'"{each[:40]}" must have 1 to 24 letters, digits, dots or hyphens, and no spaces'
            )
            raise TableError(cause, row)
    role = heading(cells.get("role", ""))
    if role not in _ROLES:
        raise TableError(f'the role must be "trader" or "vendor", not "{cells["role"][:40]}"', row)
    return Newcomer(user, member, cells.get("password", ""), _ROLES[role], name[:100])


def _text(cell: object) -> str:
    """A spreadsheet may have turned 12345678 into a number, and a Mac an é into two characters."""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    return "".join(filter(str.isprintable, unicodedata.normalize("NFC", text)))
