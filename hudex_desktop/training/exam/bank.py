"""The shipped questions and the user's own, with the figures of one rulebook."""

from __future__ import annotations

import json
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec

from engine.errors import BadFileError
from engine.model.rulebook import Rulebook
from engine.resources import RESOURCES
from hudex_desktop.training.exam.figures import Figures, NotApplicableError
from hudex_desktop.training.exam.question import TOPICS, Entry, Text, unlike
from hudex_desktop.training.exam.question_file import Template, as_answer, read_questions


class OwnFile(NamedTuple):
    path: Path
    questions: int
    problem: str = ""


class Bank:
    def __init__(self, rules: Rulebook, data: Path | None = None) -> None:
        """A wrong file in the data folder is left out whole, and noted in `files`."""
        self.rules = rules
        self.files: list[OwnFile] = []
        figures = Figures(rules)
        self.entries = _filled(_shipped(), figures)
        for path in own_files(data) if data else ():
            try:
                entries = _filled(read_questions(path, f"own/{path.stem}"), figures)
            except BadFileError as error:
                self.files.append(OwnFile(path, 0, str(error)))
            else:
                self.files.append(OwnFile(path, len(entries)))
                self.entries.update(entries)

    def of_topic(self, topic: str) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.topic == topic]

    def as_json(self) -> str:
        items = msgspec.to_builtins(list(self.entries.values()))
        return json.dumps(items, ensure_ascii=False, indent=2) + "\n"


def own_folder(data: Path) -> Path:
    return data / "questions"


def own_files(data: Path) -> list[Path]:
    # A leading dot or tilde marks an editor's or a file system's own file.
    found = own_folder(data).glob("[!.~]*")
    return sorted(path for path in found if path.suffix.lower() == ".toml")


@lru_cache(maxsize=1)
def _shipped() -> list[Template]:
    files = (RESOURCES / "questions" / f"{topic}.toml" for topic in TOPICS)
    return [template for path in files for template in read_questions(path)]


def _filled(templates: Iterable[Template], figures: Figures) -> dict[str, Entry]:
    entries = {}
    for template in templates:
        try:
            entries[template.entry.id] = _fill(template, figures)
        except NotApplicableError:
            continue
    return entries


def _fill(template: Template, figures: Figures) -> Entry:
    entry, unit, needs = template

    def answer(written: Text) -> Text:
        bare, after = figures.fill_both(as_answer(written)), figures.fill_both(unit)
        gap = "" if after.en in ("", "%") else " "
        return Text(bare.en + gap + after.en, bare.hu + gap + after.hu)

    right = answer(entry.right)
    wrong = unlike(right, map(answer, entry.wrong))
    if not wrong or not all(map(figures.value, needs)):
        raise NotApplicableError(entry.id)
    text, why = figures.fill_both(entry.text), figures.fill_both(entry.why)
    return Entry(entry.id, entry.topic, entry.rule, text, right, wrong, why)
