"""Plain messages and questions."""

from __future__ import annotations

from collections.abc import Iterable

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QDialog, QLabel, QLayout, QWidget

from hudex_desktop.client import Client, Command, Problem
from hudex_desktop.ui.desk import Desk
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

    @property
    def text_width(self) -> int:
        return self.fontMetrics().averageCharWidth() * 66

    def paragraph(self, text: str = "", tone: str = "") -> QLabel:
        """Wrapped text, which is hidden while it is empty."""
        made = label(text, tone, wrap=True)
        made.setFixedWidth(self.text_width)
        if not text:
            made.hide()
        return made

    def present(self) -> None:
        """Show it beside the window, which stays usable."""
        self.finished.connect(self.deleteLater)
        self.show()
        self.activateWindow()


class Message(Dialog):
    """With `yes`, it is a question."""

    def __init__(
        self, parent: QWidget | None, title: str, text: str, yes: str = "", no: str = "Go back"
    ) -> None:
        super().__init__(parent, title)
        self.text = self.paragraph(text)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = [button(yes or "OK", self.accept, default=True)]
        if yes:
            buttons.append(button(no, self.reject))
        self.arrange(label(title, "title"), self.text, row(None, *buttons))


def explained(problems: Iterable[Problem]) -> str:
    return "\n".join(
        each.message + (f"\nRule: {each.rule}" if each.rule else "") for each in problems
    )


def send_or_explain(parent: QWidget, desk: Desk, client: Client, command: Command) -> None:
    async def send() -> None:
        reply = await client.send(command)
        if not reply.ok:
            Message(parent, "Refused", explained(reply.problems)).present()

    desk.tasks.start(send())
