"""Plain messages and questions."""

from __future__ import annotations

from collections.abc import Iterable

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDialog, QLayout, QWidget

from hudex_desktop.client import Problem
from hudex_desktop.ui.widgets import button, label, row, stack


class Dialog(QDialog):
    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent.window() if parent else None)
        self.setWindowTitle(title)
        self.setWindowFlag(Qt.WindowType.WindowContextHelpButtonHint, False)

    def arrange(self, *parts: QWidget | QLayout, resizable: bool = False) -> None:
        layout = stack(self, *parts, margin=12)
        if not resizable:
            layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)

    def present(self) -> None:
        """Show it beside the window, which stays usable."""
        self.finished.connect(self.deleteLater)
        self.show()
        self.activateWindow()


class Message(Dialog):
    """With `yes`, it is a question."""

    def __init__(self, parent: QWidget | None, title: str, text: str, yes: str = "") -> None:
        super().__init__(parent, title)
        self.text = label(text, wrap=True)
        self.text.setFixedWidth(self.fontMetrics().averageCharWidth() * 68)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = [button(yes or "OK", self.accept, default=True)]
        if yes:
            buttons.append(button("Go back", self.reject))
        self.arrange(label(title, "title"), self.text, row(None, *buttons))


def explained(problems: Iterable[Problem]) -> str:
    return "\n".join(
        each.message + (f"\nRule: {each.rule}" if each.rule else "") for each in problems
    )
