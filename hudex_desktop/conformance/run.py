"""What a test run has found so far, and the file that keeps it."""

from __future__ import annotations

import re
from datetime import datetime, timezone
from itertools import count
from pathlib import Path
from typing import Dict, List, Literal, Optional, Tuple

import msgspec
from msgspec import Struct

from hudex_engine.errors import BadFileError, HudexError
from hudex_engine.files import write_privately
from hudex_engine.model.vocabulary import SEGMENTS, FrontEnd, Segment
from hudex_engine.resources import EDITIONS
from hudex_engine.wording import sentence

_LONGEST_TEXT = 100
_MOST_BYTES = 20 * 2**20


class Questionnaire(Struct, frozen=True, kw_only=True):
    member: str
    system: str
    version: str
    segments: Tuple[Segment, ...] = SEGMENTS
    front_end: FrontEnd = "joule"
    algorithmic: bool = False
    clients: bool = False
    market_making: bool = False

    @property
    def traits(self) -> set[str]:
        chosen = (
            each for each in ("algorithmic", "clients", "market_making") if getattr(self, each)
        )
        return {*self.segments, self.front_end, *chosen}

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
        if not self.segments:
            raise HudexError(sentence("Choose at least one segment."))
        if self.front_end != "joule" and (self.algorithmic or self.clients or self.market_making):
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


class Result(Struct, kw_only=True):
    """The latest attempt at a case. With a failure, it is the last step that failed."""

    attempt: int
    began: datetime
    ended: Optional[datetime] = None
    steps: List[Step] = []
    expected: Optional[Remark] = None
    seen: Optional[Remark] = None

    @property
    def passed(self) -> bool:
        return self.ended is not None and self.seen is None and bool(self.steps)


class Run(Struct, kw_only=True):
    """The file format. Add fields with defaults; rename none."""

    format: int = 1
    questionnaire: Questionnaire
    # An edition or a file, with its name and checksum once it has been loaded.
    rules: str = "2021"
    rules_name: str = ""
    rules_checksum: str = ""
    by_hand: bool = False
    began: datetime = msgspec.field(default_factory=lambda: now())
    results: Dict[str, Result] = {}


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
        if msgspec.json.decode(data, type=_Version).format > 1:
            raise BadFileError(
                sentence("{file} is from a later version of the program.", file=path.name)
            )
        return msgspec.json.decode(data, type=Run)
    except (OSError, ValueError, msgspec.DecodeError) as error:
        raise BadFileError(
            sentence("{file} cannot be read as a test run ({cause}).", file=path.name, cause=error)
        ) from None
