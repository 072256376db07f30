"""The drills' texts and starting points, from resources/drills/."""

from __future__ import annotations

from functools import lru_cache
from typing import Dict, NamedTuple, Optional, Tuple

import msgspec

from hudex_desktop.training.drills.phrases import Fact, Filled, Phrase
from hudex_engine.resources import read_toml


class Step(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    task: Phrase
    hints: Tuple[Phrase, ...] = ()
    # The key, among the words, of the button with which the learner ends this step.
    button: str = ""
    # The panel to bring forward, by its key.
    panel: str = ""
    # What the learner is to send. A failure sets it against what they did send.
    wanted: Optional[Phrase] = None
    # What has just happened, for a learner who is given only the goal.
    news: Optional[Phrase] = None
    guided_only: bool = False

    @property
    def is_watched(self) -> bool:
        """The learner only waits: for their own press if guided, or else for the market's move."""
        return self.button == "continue"


class Drill(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    key: str
    title: Phrase
    rule: str
    steps: Tuple[Step, ...]
    debrief: Phrase
    # Without one, the first step's task is the goal.
    goal: Optional[Phrase] = None
    mistakes: Dict[str, Phrase] = {}
    # What the drill shows that HUDEX's documents leave open.
    assumption: Optional[Phrase] = None
    trader: str = "alfa1"
    # A product. The drill starts on the last trading day of one of its contracts.
    at_expiry_of: str = ""
    speed: int = 1

    def mistake(self, key: str) -> Phrase:
        return self.mistakes.get(key) or _common().mistakes[key]


class Form(NamedTuple):
    """A drill step by step in a still market, or with only its goal in a moving one."""

    drill: Drill
    guided: bool = True

    @property
    def key(self) -> str:
        """Its name in the record of passes."""
        return self.drill.key if self.guided else f"{self.drill.key}/goal"

    @property
    def steps(self) -> list[Step]:
        return [each for each in self.drill.steps if self.guided or not each.guided_only]


class _Common(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    words: Dict[str, Phrase]
    mistakes: Dict[str, Phrase]


@lru_cache(maxsize=1)
def drills() -> tuple[Drill, ...]:
    """In the order in which they are best done."""
    tables = [
        table
        for part in ("orders", "safeguards", "positions", "portfolio", "back_office", "membership")
        for table in read_toml(f"drills/{part}.toml")["drills"]
    ]
    return msgspec.convert(tables, Tuple[Drill, ...])  # type: ignore[no-any-return]


def forms() -> list[Form]:
    return [Form(each, guided) for each in drills() for guided in (True, False)]


def word(key: str, /, **facts: Fact) -> Filled:
    return Filled(_common().words[key], facts)


@lru_cache(maxsize=1)
def _common() -> _Common:
    return msgspec.convert(read_toml("drills/common.toml"), _Common)
