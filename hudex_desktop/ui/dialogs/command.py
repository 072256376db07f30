"""A dialog that sends one command, and shows a refusal in place, keeping what was typed."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal

from qtpy.QtCore import QDate, QDateTime, Qt
from qtpy.QtWidgets import QComboBox, QDateEdit, QDateTimeEdit, QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk
from hudex_desktop.ui.dialogs.faults import field_at_fault
from hudex_desktop.ui.dialogs.messages import Dialog, explained, labelled
from hudex_desktop.ui.numbers import Kind, NumberError, read_number
from hudex_desktop.ui.sheet.rows import in_sheet_order
from hudex_desktop.ui.widgets import NumberBox, button, point_at, row, say


class TypingError(Exception):
    """A field holds something that cannot be sent."""

    def __init__(self, field: QWidget, message: str) -> None:
        super().__init__(message)
        self.field = field


class CommandDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, title: str, verb: str = "") -> None:
        super().__init__(parent, title)
        self.desk = desk
        self.refusal = self.paragraph(tone="refusal")
        self.send_button = button(verb, self._send, default=True)
        self.close_button = button(tr("Close"), self.reject)
        self._sending = False

    async def deliver(self) -> hudex.Reply:
        """Raises TypingError."""
        raise NotImplementedError

    def sent(self, reply: hudex.Reply) -> None:
        self.accept()

    def refused(self, reply: hudex.Reply) -> None:
        say(self.refusal, explained(reply.problems))

    def point_at_fault(self, problem: hudex.Problem) -> None:
        if field := field_at_fault(self, problem):
            point_at(field)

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
            say(self.refusal, translate(str(error)))
            if isinstance(error, TypingError):
                point_at(error.field)
            return
        finally:
            self._sending = False
        self.answered(reply)
        if not reply.ok:
            self.point_at_fault(reply.problems[0])

    def answered(self, reply: hudex.Reply) -> None:
        if reply.ok:
            self.sent(reply)
        elif reply.status == "rejected":
            self.refused(reply)


class Form(CommandDialog):
    """Labelled fields. `compose` returns the command to send, or does the work itself."""

    def __init__(
        self,
        parent: QWidget,
        desk: Desk,
        texts: tuple[str, str, str],
        fields: Mapping[str, QWidget],
        compose: Callable[[], hudex.Command | None],
        client: hudex.Client | None = None,
    ) -> None:
        """`texts` are the title, the explanation and the verb. The operator sends by default."""
        super().__init__(parent, desk, texts[0], texts[2])
        self.fields, self._client, self._compose = fields, client or desk.operator, compose
        buttons = row(None, self.send_button, self.close_button)
        self.arrange(self.paragraph(texts[1], "faint"), labelled(fields), self.refusal, buttons)

    async def deliver(self) -> hudex.Reply:
        command = self._compose()
        return hudex.Reply(status="ok") if command is None else await self._client.send(command)

    def answered(self, reply: hudex.Reply) -> None:
        """A form has no popup, so a warning is shown like a refusal."""
        if reply.ok:
            self.accept()
        else:
            self.refused(reply)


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


def read_box(box: NumberBox, kind: Kind) -> Decimal:
    try:
        return read_number(box.text(), kind)
    except NumberError as error:
        raise TypingError(box, f"{box.accessibleName()}: {error}") from None


def read_price(box: NumberBox) -> Decimal:
    return read_box(box, "price")


def read_quantity(box: NumberBox) -> int:
    return int(read_box(box, "whole"))


def contract_choice(market: hudex.Market, chosen: str) -> QComboBox:
    return choice([each.name for each in in_sheet_order(market.contracts.values())], chosen)


def listed(box: QLineEdit) -> tuple[str, ...]:
    return tuple(filter(None, (each.strip() for each in box.text().split(","))))


def day_box(day: date) -> QDateEdit:
    box = QDateEdit(QDate(day.year, day.month, day.day))
    box.setDisplayFormat("yyyy-MM-dd")
    box.setCalendarPopup(True)
    return box


def day_of(box: QDateEdit) -> date:
    return date.fromisoformat(box.date().toString(Qt.DateFormat.ISODate))
