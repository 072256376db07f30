"""What the exam window's pages share."""

from __future__ import annotations

import re

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QFrame, QLabel, QLayout, QScrollArea, QWidget

from hudex_desktop.i18n import language, tr, translate_rule
from hudex_desktop.training.exam.question import EU_LAW, GENERAL, PUBLISHED, TOPICS, Text
from hudex_desktop.ui.widgets.basics import label, stack

MARGIN = 14


class Page(QWidget):
    def title(self) -> str:
        return tr("Exam practice")

    def redraw(self) -> None:
        """Show the present state, in the present language."""
        raise NotImplementedError

    def leave(self) -> None:
        """The page is about to go."""

    def arrange(self, *parts: QWidget | QLayout, grows: int | None = None) -> None:
        """Replaces the contents. The part at place `grows` takes the spare height."""
        outer = self.layout() or stack(self)
        if (item := outer.takeAt(0)) and (old := item.widget()):
            old.hide()
            old.deleteLater()
        body = QWidget()
        layout = stack(body, *parts, margin=MARGIN)
        if grows is None:
            layout.addStretch()
        else:
            layout.setStretch(grows, 1)
        outer.addWidget(body)
        body.show()


def said(text: Text) -> str:
    return text.say(language())


def topic_title(topic: str) -> str:
    return said(TOPICS[topic]) if topic in TOPICS else tr("Own questions")


def source_of(rule: str) -> str:
    """Where a question's answer comes from."""
    if rule == GENERAL:
        return tr("General knowledge of futures, not a rule of HUDEX")
    if rule == PUBLISHED:
        return tr("From HUDEX's published reports; its rules leave this to the product list")
    if law := re.fullmatch(EU_LAW + r"(\w+) (\d+)", rule):
        return tr("EU law, not a rule of HUDEX: {act}, Article {number}", act=law[1], number=law[2])
    return rule and tr("Rule: {rule}", rule=translate_rule(rule))


def reading(text: str, tone: str = "", points: int = 11, *, wrap: bool = True) -> QLabel:
    """Text larger than on the trading screen."""
    made = label(text, tone, wrap=wrap)
    made.setStyleSheet(f"font-size: {points}pt")
    return made


def boxed(fill: str, edge: str) -> str:
    return f"background:{fill};border-style:solid;border-width:1px;border-color:{edge};"


def scrolled(*parts: QWidget | QLayout) -> QScrollArea:
    area, content = QScrollArea(), QWidget()
    layout = stack(content, *parts)
    layout.setSpacing(8)
    layout.addStretch()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def disclaimer() -> str:
    return tr(
        "The real exam's questions, length and pass mark are not public. This program's questions"
        " and study guide were written by an AI model, not by HUDEX, and a result here is no"
        " qualification."
    )


def learner_title(name: str) -> str:
    return name or tr("Guest")


def score(marks: list[bool]) -> str:
    return tr("{right} of {asked} right", right=sum(marks), asked=len(marks))


def minutes_and_seconds(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}"
