"""The shipped questions and the user's own, with the figures of one rulebook."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec

from hudex_desktop.training.exam.figures import Figures, NotApplicableError
from hudex_desktop.training.exam.question import TOPICS, Entry, Text, unlike
from hudex_desktop.training.exam.question_file import Template, as_answer, read_questions
from hudex_engine.errors import BadFileError
from hudex_engine.files import replace_file
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.resources import RESOURCES
from hudex_engine.wording import cause_of

EXAMPLE = RESOURCES / "study" / "own-questions.toml"


class OwnFile(NamedTuple):
    path: Path
    questions: int
    problem: str = ""


class Bank:
    def __init__(self, rules: Rulebook, data: Path | None = None) -> None:
        """A wrong file in the data folder is left out whole, and noted in `files`."""
        self.rules, self._data, self._stamps = rules, data, _stamps(data)
        self.files: list[OwnFile] = []
        figures = Figures(rules)
        self.entries = _filled(_shipped(), figures)
        for path in own_files(data) if data else ():
            try:
                entries = _filled(read_questions(path, own_prefix(path)), figures)
            except BadFileError as error:
                self.files.append(OwnFile(path, 0, cause_of(error)))
            else:
                self.files.append(OwnFile(path, len(entries)))
                self.entries.update(entries)

    def is_current(self, rules: Rulebook) -> bool:
        return rules == self.rules and _stamps(self._data) == self._stamps

    def of_topic(self, topic: str) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.topic == topic]

    def as_json(self) -> str:
        items = msgspec.to_builtins(list(self.entries.values()))
        return json.dumps(items, ensure_ascii=False, indent=2) + "\n"


def own_folder(data: Path) -> Path:
    return data / "questions"


def own_prefix(path: Path) -> str:
    return f"own/{path.stem}"


def add_own_file(source: Path, data: Path) -> None:
    """Replaces a file of the same name. Raises BadFileError or OSError, and then adds nothing."""
    read_questions(source)
    target = own_target(source, data)
    target.parent.mkdir(parents=True, exist_ok=True)
    replace_file(target, source.read_bytes())


def own_target(source: Path, data: Path) -> Path:
    # Notepad saves "class.toml" as "class.toml.txt".
    stem = re.sub(r"(\.toml)?(\.txt)?$", "", source.name, flags=re.IGNORECASE).lstrip(".~")
    return own_folder(data) / f"{stem or 'questions'}.toml"


def _stamps(data: Path | None) -> list[tuple[Path, int, int]]:
    stamps = []
    for path in own_files(data) if data else ():
        with suppress(OSError):
            stamps.append((path, path.stat().st_mtime_ns, path.stat().st_size))
    return stamps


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
