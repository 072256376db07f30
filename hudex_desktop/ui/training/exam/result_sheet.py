"""An exam's result in words, and as the HTML of its PDF."""

from __future__ import annotations

from datetime import datetime
from xml.etree.ElementTree import Element, SubElement, tostring

from hudex_desktop.i18n import formats, tr
from hudex_desktop.training.exam.question import Given, Question
from hudex_desktop.training.exam.sitting import Sitting
from hudex_desktop.ui.training.exam.card import answers_in_words, verdict
from hudex_desktop.ui.training.exam.parts import (
    disclaimer,
    minutes_and_seconds,
    said,
    score,
    source_of,
    topic_title,
)
from hudex_desktop.ui.widgets.pdf import add_text
from hudex_desktop.ui.widgets.theme import THEMES

_PAPER = THEMES["light"]
_FAINT, _INDENTED = f"color:{_PAPER.faint}", "margin:2px;margin-left:14px;"


def passed_or_not(passed: bool) -> str:
    return tr("Pass mark reached") if passed else tr("Below the pass mark")


def outcome(sitting: Sitting) -> str:
    return f"{passed_or_not(sitting.passed)}: {sitting.percent}% ({score(sitting.marks)})"


def started(instant: datetime) -> str:
    """In the computer's own zone: this is the learner's time, not the exchange's."""
    local = instant.astimezone()
    return f"{formats.day(local)} {local:%H:%M}"


def conditions(sitting: Sitting) -> str:
    allowed = sitting.settings.minutes * 60
    words = tr(
        "Started: {when}. Pass mark: {percent}%. Time used: {used} of {allowed}. Rules: {rules}.",
        when=started(sitting.started),
        percent=sitting.settings.pass_percent,
        used=minutes_and_seconds(allowed - sitting.seconds_left),
        allowed=minutes_and_seconds(allowed),
        rules=sitting.rules,
    )
    return words if sitting.seconds_left else words + " " + tr("The time ran out.")


def result_html(sitting: Sitting, learner: str, title: str) -> str:
    page = Element("body")
    add_text(page, "h1", title)
    add_text(page, "h2", learner)
    add_text(page, "h2", outcome(sitting), _ink(sitting.passed))
    add_text(page, "p", conditions(sitting))
    add_text(page, "p", disclaimer(), _FAINT)
    table = SubElement(page, "table", cellpadding="3")
    for topic, marks in sitting.by_topic().items():
        line = SubElement(table, "tr")
        for cell in (topic_title(topic), score(marks)):
            add_text(line, "td", cell)
    for number, (question, given) in enumerate(zip(sitting.questions, sitting.answers), 1):
        _add_question(page, number, question, given)
    return tostring(page, "unicode", "html")


def _add_question(page: Element, number: int, question: Question, given: Given | None) -> None:
    right = question.accepts(given)
    heading = f"{number}. {topic_title(question.topic)} – {verdict(question, given)}"
    add_text(page, "p", heading, "font-weight:bold;margin-bottom:2px;" + _ink(right))
    add_text(page, "p", said(question.text).replace("\n\n", "\n"), _INDENTED)
    for title, answer in answers_in_words(question, given).items():
        add_text(add_text(page, "p", "", _INDENTED), "b", title + ": ").tail = answer
    source = source_of(question.rule)
    add_text(page, "p", said(question.why) + (source and f" ({source})"), _INDENTED + _FAINT)


def _ink(good: bool) -> str:
    return f"color:{_PAPER.good if good else _PAPER.red}"
