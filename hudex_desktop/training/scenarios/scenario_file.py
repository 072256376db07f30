"""Opens a scenario's file, shipped or an instructor's, and says by line what is wrong in it."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from hudex_engine.imports.text import faults_in, read_text
from hudex_engine.model.scenarios.reading import ScenarioError, parse_scenario
from hudex_engine.model.scenarios.scenario import WHOLE_MARKET, Cue, Role, Scenario
from hudex_engine.resources import RESOURCES

__all__ = [
    "WHOLE_MARKET",
    "Cue",
    "Role",
    "Scenario",
    "ScenarioFile",
    "read_scenario",
    "shipped_files",
]

_MOST_MEGABYTES = 1


class ScenarioFile(NamedTuple):
    # What StartRound takes.
    text: str
    scenario: Scenario


def shipped_files() -> list[Path]:
    return sorted((RESOURCES / "class-scenarios").glob("*.toml"))


def read_scenario(path: Path) -> ScenarioFile:
    """Raises BadFileError, with a line for each fault."""
    text = read_text(path, _MOST_MEGABYTES)
    try:
        return ScenarioFile(text, parse_scenario(text))
    except ScenarioError as error:
        raise faults_in(path, ((each.line, each) for each in error.faults)) from None
