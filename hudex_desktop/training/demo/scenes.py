"""The demo's running order and captions, from resources/demo/scenes.toml."""

from __future__ import annotations

from collections.abc import Container, Iterable
from datetime import datetime
from typing import Dict, List, Tuple

import msgspec

from hudex_desktop.training.drills.phrases import Phrase
from hudex_engine.resources import read_toml


class Scene(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    key: str
    title: Phrase
    caption: Phrase
    seconds: int
    # The method of Show that opens the scene.
    action: str = ""
    # What is framed: a panel's key, or a name that the pointer knows.
    frame: Tuple[str, ...] = ()
    # Seconds of the exchange's time for each one of the scene. 0 holds the prices still.
    pace: int = 0

    @property
    def moves(self) -> int:
        """How often the exchange's clock is moved."""
        return self.seconds if self.pace else 0


class Chapter(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Scenes that build on each other, on an exchange of their own."""

    start: datetime
    contract: str
    scenes: Tuple[Scene, ...]


class Script(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    selections: Dict[str, List[str]]
    chapters: Tuple[Chapter, ...]

    @property
    def scenes(self) -> list[Scene]:
        return [scene for chapter in self.chapters for scene in chapter.scenes]

    def chapter_of(self, scene: Scene) -> Chapter:
        return next(each for each in self.chapters if scene in each.scenes)

    def select(self, keys: Container[str]) -> list[Scene]:
        """In the running order. A stored key that names no scene any more is passed over."""
        return [each for each in self.scenes if each.key in keys]

    def around(self, scene: Scene, selection: list[Scene]) -> tuple[list[Scene], list[Scene]]:
        """What the selection has before and after a scene, which need not belong to it."""
        scenes = self.scenes
        place = scenes.index(scene)
        before, after = scenes[:place], scenes[place + 1 :]
        return [e for e in before if e in selection], [e for e in after if e in selection]


def load_script() -> Script:
    return msgspec.convert(read_toml("demo/scenes.toml"), Script)


def length(scenes: Iterable[Scene]) -> int:
    return sum(each.seconds for each in scenes)
