"""The study guide: a Markdown page for each topic and language, with the rulebook's figures."""

from __future__ import annotations

import re

from hudex_desktop.training.exam.figures import Figures, NotApplicableError
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.resources import RESOURCES

_FIGURE = re.compile(r"(\{[\w.]+\})(%?)")


def study_page(topic: str, language: str, rules: Rulebook) -> str:
    source = RESOURCES / "study" / f"{topic}.{language}.md"
    figures = Figures(rules)
    lines = (_filled(each, figures, language) for each in source.read_text("utf-8").split("\n"))
    return "\n".join(line for line in lines if line is not None)


def _filled(line: str, figures: Figures, language: str) -> str | None:
    """None if the rulebook lacks a figure in it. A table's row stays while it has any figure."""
    missing = []

    def figure(found: re.Match[str]) -> str:
        try:
            value = figures.fill(found[1], language)
        except NotApplicableError:
            missing.append(found[1])
            return "–"
        # A clearing house's name is the user's text, not markup.
        return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(value.splitlines())) + found[2]

    filled, count = _FIGURE.subn(figure, line)
    return filled if not missing or (line.startswith("|") and len(missing) < count) else None
