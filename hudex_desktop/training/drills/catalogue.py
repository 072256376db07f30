"""The drills' texts and starting points, from resources/drills/."""

from __future__ import annotations

from datetime import datetime
from functools import lru_cache
from typing import Dict, Optional, Tuple

import msgspec

from hudex_desktop.training.drills.phrases import Phrase
from hudex_engine.resources import read_toml


class Step(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    task: Phrase
    hints: Tuple[Phrase, ...] = ()
    # The key, among the words, of the button with which the learner ends this step.
    button: str = ""
    # The panel to bring forward, by its key.
    panel: str = ""


class Drill(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    key: str
    title: Phrase
    rule: str
    steps: Tuple[Step, ...]
    debrief: Phrase
    mistakes: Dict[str, Phrase] = {}
    # What the drill shows that HUDEX's documents leave open.
    assumption: Optional[Phrase] = None
    trader: str = "alfa1"
    starts: datetime = datetime(2021, 7, 19, 10)
    speed: int = 1

    def mistake(self, key: str) -> Phrase:
        return self.mistakes.get(key) or _common().mistakes[key]


class _Common(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    words: Dict[str, Phrase]
    mistakes: Dict[str, Phrase]


@lru_cache(maxsize=1)
def drills() -> tuple[Drill, ...]:
    """In the order in which they are best done."""
    tables = [
        table
        for part in ("orders", "safeguards", "positions")
        for table in read_toml(f"drills/{part}.toml")["drills"]
    ]
    return msgspec.convert(tables, Tuple[Drill, ...])  # type: ignore[no-any-return]


def word(key: str) -> Phrase:
    return _common().words[key]


@lru_cache(maxsize=1)
def _common() -> _Common:
    return msgspec.convert(read_toml("drills/common.toml"), _Common)
