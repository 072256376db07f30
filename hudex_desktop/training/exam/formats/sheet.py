"""A spreadsheet with a question in each row, under headings in English or Hungarian."""

from __future__ import annotations

import difflib
import re
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from hudex_desktop.training.exam.formats.choices import chosen, labelled
from hudex_desktop.training.exam.template import FaultError, Written
from hudex_engine.imports import cells
from hudex_engine.imports.tables import Row, TableError, importing, readings_of
from hudex_engine.imports.words import words
from hudex_engine.wording import cause_of, sentence

# "Wrong answer 2" and "2. válasz" are numbered; "Option B" and "B" are lettered.
_LABEL = re.compile(r"^(\d{1,2}|[a-l])\b ?| ?((?<!\d)\d{1,2}|\b[a-l])$")
_SINGLE = ("text", "topic", "rule", "why", "unit", "tolerance")


def read_sheet(path: Path, data: bytes) -> list[Written]:
    """Every sheet that has the headings is read."""
    with importing(path):
        for sheets in readings_of(data):
            if found := [each for rows in sheets for each in _questions(rows)]:
                return found
        raise TableError(
            sentence('it has no questions under the headings "Question" and "Right answer"')
        )


def _questions(rows: list[Row]) -> list[Written]:
    for place, header in enumerate(rows):
        keys = [_key(each) for each in header.cells]
        if "text" in keys and "right" in keys:
            _check_headings(header, keys)
            below = (row for row in rows[place + 1 :] if row.cells != header.cells)
            return [_written(row, header, keys) for row in below]
    return []


def _key(title: Any) -> str:
    name = cells.heading(title)
    bare = _LABEL.sub("", name)
    headings = words()["questions"]["headings"]
    if name != bare and (bare in headings["choice"] or not bare):
        return "choice"
    return next((key for key, names in headings.items() if name in names or bare in names), "")


def _label(title: Any) -> str:
    found = _LABEL.search(cells.heading(title))
    return found[0].strip() if found else ""


def _check_headings(header: Row, keys: list[str]) -> None:
    """Other columns are left out, so a slip in a heading would lose its column unnoticed."""
    known = [name for names in words()["questions"]["headings"].values() for name in names]
    labels = [_label(title) for title, key in zip(header.cells, keys) if key == "choice"]
    for title, key in zip(header.cells, keys):
        is_twice = labels.count(_label(title)) > 1 if key == "choice" else keys.count(key) > 1
        if is_twice and key in (*_SINGLE, "choice"):
            cause = sentence('two columns are called "{title}"; keep one', title=str(title))
            raise TableError(cause, header)
        if not key and (close := difflib.get_close_matches(cells.heading(title), known, 1, 0.8)):
            cause = sentence('"{key}" is unknown; did you mean {text}?', key=title, text=close[0])
            raise TableError(cause, header)


def _written(row: Row, header: Row, keys: list[str]) -> Written:
    table: dict[str, Any] | str
    try:
        if len(row.cells) > len(header.cells):
            cause = sentence("it has more cells than the heading; a comma may have split a text")
            raise FaultError("", cause)
        table = _table(row, header, keys)
    except TableError as error:
        table = error.cause
    except FaultError as fault:
        table = cause_of(fault)
    return Written(table, lambda _: row.place)


def _table(row: Row, header: Row, keys: list[str]) -> dict[str, Any]:
    def under(key: str) -> list[str]:
        return [_text(row, column) for column, each in enumerate(keys) if each == key]

    table: dict[str, Any] = {key: text for key in _SINGLE for text in under(key) if text}
    right, wrong = ([each for each in under(key) if each] for key in ("right", "wrong"))
    labels = (_label(title) for title, key in zip(header.cells, keys) if key == "choice")
    choices = {label: text for label, text in zip(labels, under("choice")) if text}
    if "text" not in table or not right:
        raise FaultError("", sentence("the question or its right answer is missing"))
    if "tolerance" in table:
        table["tolerance"] = _number(row, keys.index("tolerance"), table["tolerance"])
    if choices:
        return {**table, **_among(choices, right)}
    if wrong or len(right) > 1:
        return {**table, **chosen([*right, *wrong], range(len(right))), "place": 0}
    for truth in (True, False):
        if cells.heading(right[0]) in words()["questions"][str(truth).lower()]:
            return {**table, "right": truth}
    if not re.fullmatch(r"[-−+]?[\d., ]+%?", right[0]):
        cause = sentence("without wrong answers, the right one must be a number, true or false")
        raise FaultError("", cause)
    column = next(c for c, key in enumerate(keys) if key == "right" and row.cell(c) != "")
    unit = {"unit": "%"} if right[0].endswith("%") else {}
    return {**unit, **table, "right": _number(row, column, right[0])}


def _among(choices: dict[str, str], right: list[str]) -> dict[str, Any]:
    """The right answer is named by the letter or number of its column, or written out."""
    labels = sorted(choices, key=lambda each: each.zfill(2))
    texts, answer = [choices[each] for each in labels], ", ".join(right)
    if not set(right) <= set(texts):
        return labelled(dict(zip(labels, texts)), answer)
    if choices.get(answer.lower(), answer) != answer:
        cause = sentence('"{text}" is both an answer and the label of another one', text=answer)
        raise FaultError("", cause)
    return chosen(texts, {texts.index(each) for each in right})


def _number(row: Row, column: int, text: str) -> str:
    if isinstance(row.cell(column), str) and re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}%?", text):
        cause = sentence('"{text}" can be read in two ways; leave out the separator', text=text)
        raise FaultError("", cause)
    value = cells.number(row._replace(cells=(text.rstrip("% "),)), 0, has_decimals=True)
    return "" if value is None else f"{value.normalize():f}"


def _text(row: Row, column: int) -> str:
    """As the spreadsheet shows it."""
    cell, suffix = row.cell(column), dict(row.suffixes).get(column, "")
    if isinstance(cell, (date, timedelta)):
        cause = sentence("the spreadsheet has made a date of a cell; format it as text")
        raise FaultError("", cause)
    if isinstance(cell, time):
        return f"{cell:%H:%M}"
    if type(cell) not in (int, float):
        return str(cell)
    value = (Decimal(f"{cell:.9f}") * (100 if suffix == "%" else 1)).normalize()
    return f"{value:f}%" if suffix == "%" else f"{value:f} {suffix}".strip()
