"""Reads a file of questions, shipped or an instructor's, and says where it is wrong."""

from __future__ import annotations

import re
from pathlib import Path

from hudex_desktop.training.exam.figures import Figures, default_rules
from hudex_desktop.training.exam.formats import aiken, gift, sheet, toml
from hudex_desktop.training.exam.template import FaultError, Template, Written, template_of
from hudex_engine.errors import BadFileError
from hudex_engine.imports.text import read_bytes, read_text
from hudex_engine.wording import cause_of, joined, sentence

MOST_MEGABYTES = 1
_TEXTS, _SHEETS = (".txt", ".gift", ".aiken"), (".xlsx", ".csv", ".tsv")
SUFFIXES = (".toml", *_TEXTS, *_SHEETS)
_MOST_REPORTED = 10


def read_questions(path: Path, prefix: str = "") -> list[Template]:
    """All of them, or a BadFileError with a line for each fault."""
    figures = Figures(default_rules())
    templates: dict[str, Template] = {}
    faults = []
    for written in _written(path):
        try:
            made = template_of(written, prefix, figures)
            if templates.setdefault(made.entry.id, made) is not made:
                key = "id" if "id" in written.table else "text"
                raise FaultError(key, sentence('an earlier question has the same "{key}"', key=key))
        except FaultError as fault:
            place = joined([path.name, written.place(fault.key)], ", ")
            faults.append(joined([place, cause_of(fault)], ": "))
            if len(faults) == _MOST_REPORTED:
                break
    if faults:
        raise BadFileError(joined(faults, "\n"))
    if not templates:
        raise BadFileError(sentence("{name} has no question in it.", name=path.name))
    return list(templates.values())


def kept_name(source: Path) -> str:
    """Its name in the data folder, where the suffix must say how it is read."""
    # Notepad saves "class.toml" as "class.toml.txt".
    name = re.sub(r"(?i)(?<=\.toml)\.txt$", "", source.name).lstrip(".~")
    stem, suffix = Path(name).stem or "questions", Path(name).suffix.lower()
    return stem + suffix if suffix in SUFFIXES else f"{name or stem}.toml"


def _written(path: Path) -> list[Written]:
    suffix = Path(kept_name(path)).suffix
    if suffix in _SHEETS or path.suffix.lower() in (".xls", ".ods"):
        return sheet.read_sheet(path, read_bytes(path, MOST_MEGABYTES))
    text = read_text(path, MOST_MEGABYTES)
    if suffix == ".toml" or toml.is_toml(text):
        return toml.read_toml(text)
    # Moodle's two formats, and a spreadsheet's "Unicode text", all end in .txt.
    if suffix == ".gift" or (gift.is_gift(text) and not aiken.is_aiken(text)):
        return gift.read_gift(text)
    if not aiken.is_aiken(text) and re.search(r"\S\t", text):
        return sheet.read_sheet(path, text.encode())
    return aiken.read_aiken(text)
