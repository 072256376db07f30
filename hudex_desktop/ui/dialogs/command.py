"""A dialog that sends one command, and shows a refusal in place, keeping what was typed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from qtpy.QtCore import QDateTime, Qt
from qtpy.QtWidgets import QComboBox, QDateTimeEdit, QFormLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.messages import Dialog, explained
from hudex_desktop.ui.widgets import NumberBox, button, row, say


class TypingError(Exception):
    """A field holds something that is not a number at all."""

    def __init__(self, field: QWidget, message: str) -> None:
        super().__init__(message)
        self.field = field


class CommandDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, title: str, verb: str = "") -> None:
        super().__init__(parent, title)
        self.desk = desk
        self.refusal = self.paragraph(tone="refusal")
        self.send_button = button(verb, self._send, default=True)
        self.close_button = button("Close", self.reject)
        self._sending = False

    async def deliver(self) -> hudex.Reply:
        """Raises TypingError."""
        raise NotImplementedError

    def sent(self, reply: hudex.Reply) -> None:
        self.accept()

    def refused(self, reply: hudex.Reply) -> None:
        say(self.refusal, explained(reply.problems))

    def reject(self) -> None:
        # The reply, or the warning that it brings, needs this window.
        if not self._sending:
            super().reject()

    def _send(self) -> None:
        if not self._sending:
            self._sending = True
            self.desk.tasks.start(self._await_reply())

    async def _await_reply(self) -> None:
        say(self.refusal, "")
        try:
            reply = await self.deliver()
        except (TypingError, hudex.NotConnectedError) as error:
            say(self.refusal, str(error))
            if isinstance(error, TypingError):
                error.field.setFocus()
            return
        finally:
            self._sending = False
        if reply.ok:
            self.sent(reply)
        elif reply.status == "rejected":
            self.refused(reply)


class Form(CommandDialog):
    """Labelled fields, and a function that sends what they hold."""

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        client: hudex.Client,
        texts: tuple[str, str, str],
        fields: Mapping[str, QWidget],
        compose: Callable[[], hudex.Command],
    ) -> None:
        """`texts` are the title, the explanation and the button's verb."""
        super().__init__(parent, desk, texts[0], texts[2])
        self.fields, self._client, self._compose = fields, client, compose
        form = QFormLayout()
        for title, field in fields.items():
            form.addRow(title, field)
        buttons = row(None, self.send_button, self.close_button)
        self.arrange(self.paragraph(texts[1], "faint"), form, self.refusal, buttons)

    async def deliver(self) -> hudex.Reply:
        return await self._client.send(self._compose())

    def sent(self, reply: hudex.Reply) -> None:
        self.desk.reported.emit(f"{self.windowTitle()}: done.")
        self.accept()


class MomentBox(QDateTimeEdit):
    """Shows and takes Budapest time, whatever the computer's own zone."""

    def __init__(self, instant: datetime, pattern: str = "yyyy-MM-dd HH:mm") -> None:
        super().__init__()
        self.setDisplayFormat(pattern)
        self.show_moment(instant)

    def show_moment(self, instant: datetime) -> None:
        text = f"{formats.local(instant):%Y-%m-%dT%H:%M:%S}"
        self.setDateTime(QDateTime.fromString(text, Qt.DateFormat.ISODate))

    def moment(self) -> datetime:
        self.interpretText()
        return datetime.fromisoformat(self.dateTime().toString(self.displayFormat()))


def choice(options: Mapping[str, str] | Sequence[str], chosen: str = "") -> QComboBox:
    """Each entry's data is its key."""
    box = QComboBox()
    for key in options:
        box.addItem(options[key] if isinstance(options, Mapping) else key, key)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    return box


def read_price(box: NumberBox) -> Decimal:
    price = formats.typed_price(box.text())
    if price is None:
        raise TypingError(box, "Type the price as a number, such as 74.50 or 74,50.")
    return price


def read_quantity(box: NumberBox) -> int:
    quantity = formats.typed_quantity(box.text())
    if quantity is None:
        name = box.accessibleName().lower()
        raise TypingError(box, f"Type the {name} as a whole number of MW, such as 5.")
    return quantity
