"""The strip above the stage's trading screen, and the wording of what it says."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from datetime import date, datetime
from decimal import Decimal

from qtpy.QtGui import QMouseEvent
from qtpy.QtWidgets import QFrame, QLabel, QPushButton

from hudex_desktop.i18n import formats, language, local_number
from hudex_desktop.training.drills.phrases import Fact, Filled, Phrase
from hudex_desktop.ui.widgets.basics import label

# A heading with buttons, two lines of large text, and two of advice.
_RESERVED_LINES = 7.5


class Strip(QFrame):
    """Keeps room for its longest words, so that the sheet's rows below it keep still."""

    def __init__(self, lines: float = _RESERVED_LINES) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.setMinimumHeight(round(self.fontMetrics().height() * lines))


class OnceButton(QPushButton):
    """A double click is one press, or it would skip a step unread."""

    def __init__(self, text: str, pressed: Callable[[], object]) -> None:
        super().__init__(text)
        self.clicked.connect(lambda *_: pressed())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pass


def large_text(points: int) -> QLabel:
    made = label(wrap=True)
    made.setStyleSheet(f"font-size:{points}pt")
    # The accents of capitals rise above the first line, and would outlast a change of text.
    made.setMargin(1)
    return made


def worded(phrase: Phrase, facts: Mapping[str, Fact] | None = None) -> str:
    shown = {name: written(fact) for name, fact in (facts or {}).items()}
    return phrase.in_language(language()).format_map(shown)


def written(fact: Fact) -> str:
    if isinstance(fact, Filled):
        return worded(fact.phrase, fact.facts)
    if isinstance(fact, Phrase):
        return fact.in_language(language())
    if isinstance(fact, datetime):
        return formats.clock(fact)
    if isinstance(fact, date):
        return formats.day(fact)
    if isinstance(fact, Decimal):
        return local_number(f"{fact:,f}")
    return formats.whole(fact) if isinstance(fact, int) else fact
