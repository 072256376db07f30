"""The demo's running order and captions, from resources/demo/scenes.toml."""

from __future__ import annotations

from typing import Dict, List, Tuple

import msgspec

from hudex_desktop.training.drills.phrases import Phrase
from hudex_engine.resources import read_toml


class Scene(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    title: Phrase
    caption: Phrase
    seconds: int
    # The method of Show that opens the scene.
    action: str = ""
    # What is framed: "book", "dialog", "settlement", or an attribute of the workspace.
    frame: Tuple[str, ...] = ()
    # Seconds of the exchange's time for each one of the scene. 0 holds the prices still.
    pace: int = 10


class _Script(msgspec.Struct, forbid_unknown_fields=True):
    demo: List[str]
    tour: List[str]
    tour_seconds: int
    scenes: Dict[str, Scene]


def scenes(*, short: bool) -> list[Scene]:
    script = msgspec.convert(read_toml("demo/scenes.toml"), _Script)
    if not short:
        return [script.scenes[key] for key in script.demo]
    return [
        msgspec.structs.replace(script.scenes[key], seconds=script.tour_seconds)
        for key in script.tour
    ]
