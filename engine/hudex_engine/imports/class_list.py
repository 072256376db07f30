"""Reads a list of people who are to get logins, as course and meeting tools export it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii

from hudex_engine.imports.cells import heading
from hudex_engine.imports.tables import MOST_COLUMNS, Row, TableError, importing, readings
from hudex_engine.imports.words import words
from hudex_engine.model.members import NAME_PATTERN
from hudex_engine.model.vocabulary import Role
from hudex_engine.wording import sentence

MOST_PEOPLE = 500
LONGEST_NAME = 24
# A meeting's report has a row for each time that someone joined.
_MOST_ROWS = 10_000
_ROWS_BEFORE_HEADING = 20
_MOST_WORDS_IN_A_NAME = 7
_NAMING = {"user", "name", "surname", "email"}
_ADDRESS = re.compile(r"[^@\s,;]{1,64}@[^@\s,;]+")
_WRONG_SIZE = sentence("a class list must have 1 to {most} people", most=MOST_PEOPLE)


_OTHER_ROLES: tuple[Role, ...] = ("vendor", "back_office")


class Newcomer(NamedTuple):
    """With no member, a trader gets one of their own. With no password, one is made."""

    user: str
    member: str = ""
    password: str = ""
    role: Role = "trader"
    name: str = ""
    # Why the row is left out.
    problem: str = ""
    is_person: bool = True


class _Entry(NamedTuple):
    row: Row
    header: Row
    cells: dict[str, str]

    def get(self, key: str) -> str:
        return self.cells.get(key, "")

    @property
    def name(self) -> str:
        return self.get("name") or f"{self.get('surname')} {self.get('given')}".strip()

    @property
    def address(self) -> str:
        given = (self.get("email"), self.get("user"), self.name)
        return next(filter(_ADDRESS.fullmatch, given), "").lower()

    @property
    def mark(self) -> str:
        """What tells namesakes apart."""
        return self.address or self.get("id") or self.get("member")


def read_class_list(path: Path) -> list[Newcomer]:
    """Raises BadFileError only if the file as a whole is no class list."""
    with importing(path):
        tables = max(
            (list(_tables(sheets)) for sheets in readings(path, or_one_column=True)),
            key=lambda found: max((len(_columns(rows[0])) for rows in found), default=0),
        )
        if not tables:
            raise TableError(
                sentence('no row has a heading such as "User", "Name", "Felhasználó" or "Név"')
            )
        is_short = sum(map(len, tables)) <= _MOST_ROWS
        entries = [each for rows in tables for each in _entries(rows)] if is_short else []
        people = list(_people(entries))
        if not 1 <= sum(each.is_person for each in people) <= MOST_PEOPLE:
            raise TableError(_WRONG_SIZE)
    return people


def free_name(wanted: str, taken: Container[str], longest: int = LONGEST_NAME) -> str:
    """It is cut to fit, and numbered if need be. `taken` is in folded case."""
    endings = (str(number) if number > 1 else "" for number in count(1))
    names = (wanted[: longest - len(each)].rstrip(".-") + each for each in endings)
    return next(each for each in names if each.casefold() not in taken)


def _tables(sheets: list[list[Row]]) -> Iterator[list[Row]]:
    """Each sheet's rows, from its best heading on."""
    for rows in sheets:
        known = [len(_columns(row)) for row in rows[:_ROWS_BEFORE_HEADING]]
        if any(known):
            yield rows[known.index(max(known)) :]


def _columns(row: Row) -> dict[str, int]:
    """Empty unless the row could be a heading."""
    # A separator at its end shows that the line was not split as it was meant to be.
    cells = (str(each) for each in row.cells[:MOST_COLUMNS])
    titles = ["" if each.endswith((";", ",")) else heading(each) for each in cells]
    columns = {
        key: titles.index(found)
        for key, names in words()["class_list"]["headings"].items()
        if (found := next((name for name in names if name in titles), None))
    }
    return columns if columns.keys() & _NAMING else {}


def _entries(rows: list[Row]) -> Iterator[_Entry]:
    """A meeting's report has several sections, each with a title and a heading of its own."""
    header, columns = rows[0], _columns(rows[0])
    for row in rows[1:]:
        if row.cells == header.cells or _is_new_heading(row, columns):
            header, columns = row, _columns(row)
        elif not (len(row.cells) == 1 and len(header.cells) > 1 and _is_section(row)):
            yield _Entry(row, header, {key: _text(row.cell(at)) for key, at in columns.items()})


def _is_new_heading(row: Row, columns: dict[str, int]) -> bool:
    """A word like "Student" is a heading only where a name would stand, and not as a role."""
    old, new = ({each[key] for key in each.keys() & _NAMING} for each in (columns, _columns(row)))
    has_address = any(_ADDRESS.fullmatch(str(each)) for each in row.cells)
    return bool(old & new) and len(columns) > 1 and len(row.cells) > 2 and not has_address


def _is_section(row: Row) -> bool:
    return bool(re.fullmatch(r"(?i)\d\. \D+|\w+ details", str(row.cells[0])))


def _people(entries: list[_Entry]) -> Iterator[Newcomer]:
    accounts = {each.get("user").casefold() for each in entries}
    seen: dict[str, dict[str, _Entry]] = {}
    teams: dict[str, str] = {}
    for entry in entries:
        given = entry.get("user")
        if left_out := _left_out(entry):
            yield left_out
            continue
        namesakes = seen.setdefault((given or entry.name or entry.address).casefold(), {})
        mark = "" if given else entry.mark
        if first := namesakes.get(mark) if mark else next(iter(namesakes.values()), None):
            yield from _repeat(entry, first)
            continue
        if len(accounts) > 2 * MOST_PEOPLE:
            raise TableError(_WRONG_SIZE)
        name = f"{entry.name} ({mark})" if namesakes and entry.name else entry.name
        namesakes[mark] = entry
        is_usable = re.fullmatch(NAME_PATTERN, given)
        user = given if is_usable else free_name(_account(entry), accounts)
        accounts.add(user.casefold())
        listed = (e for e in _OTHER_ROLES if heading(entry.get("role")) in words()["class_list"][e])
        role: Role = next(listed, "trader")
        member = _team(entry.get("member"), teams)
        yield Newcomer(user, member, entry.get("password"), role, name[:100])


def _left_out(entry: _Entry) -> Newcomer | None:
    row, name = entry.row, entry.name or entry.get("user")
    is_sentence = name.endswith(":") or ": " in name or len(name.split()) > _MOST_WORDS_IN_A_NAME
    is_note = is_sentence or heading(name) in words()["class_list"]["nobody"]
    if len(row.cells) > len(entry.header.cells):
        return _without_login(entry, sentence("it has more cells than the heading"))
    if not entry.address and (is_note or not (entry.get("user") or _has_letters(name))):
        return _without_login(entry, sentence("it names no person"))._replace(is_person=False)
    if not entry.address and "@" in name:
        return _without_login(entry, sentence("the name and the e-mail address are in one cell"))
    if not _account(entry) and not re.fullmatch(NAME_PATTERN, entry.get("user")):
        return _without_login(entry, sentence("no account name can be made from it"))
    return None


def _repeat(entry: _Entry, first: _Entry) -> Iterator[Newcomer]:
    """The same person again needs no word, unless it could be someone else."""
    number = first.row.number
    if entry.get("user") and entry.cells != first.cells:
        yield _without_login(
            entry, sentence("row {number} has this account name already", number=number)
        )
    elif not (entry.get("user") or entry.address or entry.get("id")) and (
        entry.header is first.header
    ):
        cause = sentence(
            "the name is in row {number} too; if they are two people, add e-mail addresses",
            number=number,
        )
        yield _without_login(entry, cause)._replace(is_person=False)


def _without_login(entry: _Entry, cause: str) -> Newcomer:
    shown = entry.name or entry.get("user") or " ".join(map(_text, entry.row.cells)).strip()
    return Newcomer("", name=shown[:100], problem=str(TableError(cause, entry.row)))


def _account(entry: _Entry) -> str:
    """Made of plain letters, so that it can be typed on any keyboard."""
    mailbox = entry.address.partition("@")[0]
    is_latin = all("LATIN" in unicodedata.name(each, "") for each in entry.name if each.isalpha())
    # People know their own address better than our spelling of another script.
    sources = (entry.get("user"), entry.name if is_latin else mailbox, entry.name, mailbox)
    return next(filter(None, (_dotted(each.partition("@")[0]) for each in sources)), "")


def _dotted(text: str) -> str:
    """Without a remark such as "(Guest)"."""
    text = re.sub(r"\(.*?\)|\[.*?\]", " ", text[:200])
    spelled = (re.sub(r"\W", "", anyascii(each)) if _is_letter(each) else " " for each in text)
    return ".".join("".join(spelled).lower().split())


def _is_letter(sign: str) -> bool:
    """Some scripts write their vowels as marks."""
    return unicodedata.category(sign)[0] in "LMN"


def _has_letters(text: str) -> bool:
    return any(map(str.isalpha, text))


def _team(text: str, teams: dict[str, str]) -> str:
    """Two long names that start alike stay two members."""
    wanted = re.sub(r"[^\w.-]+", "-", text).strip(".-")
    if wanted and wanted.casefold() not in teams:
        teams[wanted.casefold()] = free_name(wanted, {each.casefold() for each in teams.values()})
    return wanted and teams[wanted.casefold()]


def _text(cell: object) -> str:
    """A spreadsheet may have turned 12345678 into a number, and a Mac an é into two characters."""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
    return "".join(filter(str.isprintable, unicodedata.normalize("NFC", text)))
