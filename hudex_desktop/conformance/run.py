"""What a test run has found so far, and the file that keeps it."""

from __future__ import annotations

import hashlib
import re
from datetime import datetime, timezone
from itertools import count
from pathlib import Path
from typing import Dict, List, Literal, Optional, Tuple

import msgspec
from msgspec import Struct

from hudex_engine.errors import BadFileError, HudexError
from hudex_engine.files import write_privately
from hudex_engine.model.identifiers import is_lei
from hudex_engine.model.vocabulary import SEGMENTS, FrontEnd, Segment
from hudex_engine.resources import EDITIONS
from hudex_engine.wording import sentence

JOULE_TRAITS = ("algorithmic", "clients", "market_making", "quoting")
TRAITS = (*JOULE_TRAITS, "back_office")
_FORMAT = 2
_LONGEST_TEXT = 100
_MOST_BYTES = 100 * 2**20


class Questionnaire(Struct, frozen=True, kw_only=True):
    """Only the `version` and the `tester` can change when a run is resumed."""

    member: str
    system: str
    version: str
    segments: Tuple[Segment, ...] = SEGMENTS
    front_end: FrontEnd = "joule"
    algorithmic: bool = False
    clients: bool = False
    market_making: bool = False
    # It has a market maker's agreement to keep.
    quoting: bool = False
    back_office: bool = False
    fix: bool = False
    lei: str = ""
    tester: str = ""

    @property
    def traits(self) -> set[str]:
        chosen = (each for each in TRAITS if getattr(self, each))
        return {*self.segments, self.front_end, *chosen, "fix" if self.fix else "own_protocol"}

    def check(self) -> None:
        """Raises HudexError."""
        texts = (self.member, self.system, self.version)
        if not all(
            each.strip() and len(each) <= _LONGEST_TEXT and each.isprintable() for each in texts
        ):
            raise HudexError(
                sentence(
                    "Name the member, the system and its version, in up to {most} characters each.",
                    most=_LONGEST_TEXT,
                )
            )
        if len(self.tester) > _LONGEST_TEXT or not self.tester.isprintable():
            raise HudexError(
                sentence("Name the tester in up to {most} characters.", most=_LONGEST_TEXT)
            )
        if self.lei and not is_lei(self.lei):
            raise HudexError(
                sentence(
                    "The LEI is wrong: it has 20 letters and digits, and ends in two check digits."
                )
            )
        if self.fix and self.front_end != "joule":
            raise HudexError(
                sentence("A system that speaks FIX is tested with the Joule front end.")
            )
        if not self.segments:
            raise HudexError(sentence("Choose at least one segment."))
        if self.front_end != "joule" and not self.traits.isdisjoint(JOULE_TRAITS):
            raise HudexError(
                sentence(
                    "Algorithmic trading, client business and market making need the Joule front"
                    " end (Technical Requirements 2.1.1)."
                )
            )


class Remark(Struct, frozen=True):
    """A sentence of resources/conformance/words.toml, so that it can be shown in any language."""

    key: str
    facts: Dict[str, str] = {}


class Evidence(Struct, frozen=True):
    at: datetime
    source: Literal["member", "exchange", "fault"]
    text: str


class Step(Struct):
    task: Remark
    evidence: List[Evidence] = []
    # What was expected, and then seen.
    met: List[Remark] = []


class Result(Struct, kw_only=True):
    """An attempt at a case. With a failure, it is the last step that failed."""

    attempt: int
    began: datetime
    ended: Optional[datetime] = None
    steps: List[Step] = []
    expected: Optional[Remark] = None
    seen: Optional[Remark] = None
    version: str = ""
    # The command that started the system, with a checksum of its files, if the test started it.
    program: str = ""
    tester: str = ""

    @property
    def build(self) -> str:
        return f"{self.version} ({self.program})" if self.program else self.version

    @property
    def passed(self) -> bool:
        return self.ended is not None and self.seen is None and bool(self.steps)


class Run(Struct, kw_only=True):
    """The file format. Add fields with defaults; rename none."""

    format: int = _FORMAT
    questionnaire: Questionnaire
    # An edition or a file, with its name and checksum once it has been loaded.
    rules: str = "2021"
    rules_name: str = ""
    rules_checksum: str = ""
    by_hand: bool = False
    began: datetime = msgspec.field(default_factory=lambda: now())
    # Each case's latest attempt that came to its end, and all its others.
    results: Dict[str, Result] = {}
    other_attempts: Dict[str, List[Result]] = {}
    # The person sits at another desktop.
    joined: bool = False

    @property
    def id(self) -> str:
        """Made from what never changes, so that a run of the first format has one too."""
        origin = (self.began, self.questionnaire.member, self.questionnaire.system)
        digits = hashlib.sha256(msgspec.json.encode(origin)).hexdigest()[:12].upper()
        return "-".join(digits[at : at + 4] for at in (0, 4, 8))

    def attempts(self, case: str) -> list[Result]:
        latest = [self.results[case]] if case in self.results else []
        return sorted([*self.other_attempts.get(case, ()), *latest], key=lambda each: each.attempt)


def now() -> datetime:
    return datetime.now(timezone.utc)


def rules_source(rules: str) -> str:
    """A run may be resumed from another folder."""
    return rules if rules in EDITIONS else str(Path(rules).absolute())


def stored_runs(folder: Path) -> list[Path]:
    """The newest first."""
    return sorted((folder / "conformance").glob("*.json"), key=lambda path: path.stem, reverse=True)


def new_path(folder: Path, run: Run) -> Path:
    name = re.sub(r"\W+", "-", run.questionnaire.system)[:40]
    stem = f"{run.began.astimezone():%Y-%m-%d %H%M%S} {name}"
    paths = (folder / "conformance" / f"{stem}{f' {n}' if n > 1 else ''}.json" for n in count(1))
    return next(each for each in paths if not each.exists())


def save(run: Run, path: Path) -> None:
    try:
        write_privately(path, msgspec.json.encode(run))
    except OSError as error:
        raise BadFileError(
            sentence("Cannot write {file}: {cause}.", file=path, cause=error)
        ) from None


class _Version(Struct):
    format: int


def load(path: Path) -> Run:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES)
        if msgspec.json.decode(data, type=_Version).format > _FORMAT:
            raise BadFileError(
                sentence("{file} is from a later version of the program.", file=path.name)
            )
        run = msgspec.json.decode(data, type=Run)
    except (OSError, ValueError, msgspec.DecodeError) as error:
        raise BadFileError(
            sentence("{file} cannot be read as a test run ({cause}).", file=path.name, cause=error)
        ) from None
    run.format = _FORMAT
    for each in run.results.values():
        each.version = each.version or run.questionnaire.version
    return run
