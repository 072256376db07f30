"""The study guide: a Markdown page for each topic and language, with the rulebook's figures."""

from __future__ import annotations

import re
from functools import lru_cache

from hudex_desktop.training.exam.figures import Figures, NotApplicableError
from hudex_desktop.training.exam.question import TOPICS, Text
from hudex_engine.model.rulebook import Rulebook
from hudex_engine.resources import RESOURCES

_FIGURE = re.compile(r"(\{[\w.]+\})(%?)")


@lru_cache(maxsize=1)
def chapters() -> dict[str, Text]:
    """Their headings, by keys such as "netting/variation-margin"."""
    found = {}
    for topic in TOPICS:
        headings = (re.findall(r"(?m)^## (.+)", _source(topic, each)) for each in ("en", "hu"))
        for title in map(Text, *headings):
            found[f"{topic}/{'-'.join(re.findall('[a-z]+', title.en.lower()))}"] = title
    return found


def _source(topic: str, language: str) -> str:
    return (RESOURCES / "study" / f"{topic}.{language}.md").read_text("utf-8")


def study_page(topic: str, language: str, rules: Rulebook) -> str:
    figures = Figures(rules)
    lines = (_filled(each, figures, language) for each in _source(topic, language).split("\n"))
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
