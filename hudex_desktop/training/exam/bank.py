"""The shipped questions and the user's own, with the figures of one rulebook."""

from __future__ import annotations

import errno
import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec
from msgspec.structs import replace

from hudex_desktop.training.exam.figures import Figures, NotApplicableError
from hudex_desktop.training.exam.question import TOPICS, Entry
from hudex_desktop.training.exam.question_file import SUFFIXES, kept_name, read_questions
from hudex_desktop.training.exam.template import Template
from hudex_engine.errors import BadFileError
from hudex_engine.files import replace_file
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.resources import RESOURCES
from hudex_engine.wording import cause_of

EXAMPLE = RESOURCES / "study" / "own-questions.toml"
SHEET_EXAMPLE = EXAMPLE.with_suffix(".csv")


class OwnFile(NamedTuple):
    path: Path
    questions: int
    problem: str = ""
    # Whether some of its questions name no topic, and so take that of its folder.
    lacks_topics: bool = False

    @property
    def topic(self) -> str:
        return self.path.parent.name if self.path.parent.name in TOPICS else ""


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
                file = OwnFile(path, len(entries), "", not all(e.topic for e in entries.values()))
                self.files.append(file)
                for name, entry in entries.items():
                    self.entries[name] = replace(entry, topic=entry.topic or file.topic)

    def is_current(self, rules: Rulebook) -> bool:
        return rules == self.rules and _stamps(self._data) == self._stamps

    def of_topic(self, topic: str) -> list[Entry]:
        return [entry for entry in self.entries.values() if entry.topic == topic]

    def as_json(self) -> str:
        items = msgspec.to_builtins(list(self.entries.values()))
        return json.dumps(items, ensure_ascii=False, indent=2) + "\n"


def entries_in(path: Path, rules: Rulebook) -> list[Entry]:
    """Those of a file that need not be in the data folder. Raises BadFileError."""
    return list(_filled(read_questions(path, own_prefix(path)), Figures(rules)).values())


def own_folder(data: Path) -> Path:
    return data / "questions"


def own_prefix(path: Path) -> str:
    return f"own/{path.stem if path.suffix.lower() == '.toml' else path.name}"


def add_own_file(source: Path, data: Path) -> None:
    """Replaces a file of the same name. Raises BadFileError or OSError, and then adds nothing."""
    read_questions(source)
    target = own_target(source, data)
    target.parent.mkdir(parents=True, exist_ok=True)
    replace_file(target, source.read_bytes())


def own_target(source: Path, data: Path) -> Path:
    name = kept_name(source)
    return next((each for each in own_files(data) if each.name == name), own_folder(data) / name)


def file_under(path: Path, topic: str, data: Path) -> None:
    """Gives a topic, or none, to the file's questions that name none. Raises OSError."""
    target = own_folder(data) / topic / path.name
    if target.exists():
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
    target.parent.mkdir(exist_ok=True)
    path.rename(target)


def _stamps(data: Path | None) -> list[tuple[Path, int, int]]:
    stamps = []
    for path in own_files(data) if data else ():
        with suppress(OSError):
            stamps.append((path, path.stat().st_mtime_ns, path.stat().st_size))
    return stamps


def own_files(data: Path) -> list[Path]:
    # A leading dot or tilde marks an editor's or a file system's own file.
    found = (path for each in ("", *TOPICS) for path in (own_folder(data) / each).glob("[!.~]*"))
    return sorted((each for each in found if each.suffix.lower() in SUFFIXES), key=lambda p: p.name)


@lru_cache(maxsize=1)
def _shipped() -> list[Template]:
    files = (RESOURCES / "questions" / f"{topic}.toml" for topic in TOPICS)
    return [template for path in files for template in read_questions(path)]


def _filled(templates: Iterable[Template], figures: Figures) -> dict[str, Entry]:
    entries = {}
    for template in templates:
        try:
            entries[template.entry.id] = template.filled(figures)
        except NotApplicableError:
            continue
    return entries
