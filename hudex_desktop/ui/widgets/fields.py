"""Fields for numbers, dates and choices, and how they are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from qtpy.QtCore import QDate, QDateTime, Qt
from qtpy.QtWidgets import QAbstractSpinBox, QComboBox, QDateEdit, QDateTimeEdit, QLineEdit, QWidget

from hudex_desktop.i18n import formats, local_number, tr
from hudex_desktop.i18n.numbers import Kind, NumberError, number_or_zero, read_number


class TypingError(Exception):
    """A field holds something that cannot be sent."""

    def __init__(self, field: QWidget, message: str) -> None:
        super().__init__(message)
        self.field = field


class NumberBox(QAbstractSpinBox):
    """Steps with the arrow keys but never corrects what was typed: the exchange judges that."""

    def __init__(self, step: Decimal, name: str, *, signed: bool = False) -> None:
        super().__init__()
        self._step, self._signed = step, signed
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 13))
        self.changed = self.lineEdit().textChanged

    def show_text(self, text: str) -> None:
        self.lineEdit().setText(text)

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        flags = QAbstractSpinBox.StepEnabledFlag
        return flags.StepUpEnabled | flags.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        try:
            value = read_number(self.text() or "0", "price" if self._step < 1 else "amount")
        except NumberError:
            return
        stepped = value + steps * self._step
        if value >= 0 >= stepped and not self._signed:
            stepped = self._step
        self.show_text(local_number(f"{stepped:f}"))
        self.selectAll()


class Figures:
    """Boxes for some of a record's numbers. Each is given by its name, its title and its kind."""

    def __init__(self, figures: Mapping[str, tuple[str, Kind]], record: object) -> None:
        self._kinds = {name: kind for name, (_, kind) in figures.items()}
        self.boxes = {
            name: NumberBox(Decimal(1), tr(title)) for name, (title, _) in figures.items()
        }
        self.fields: dict[str, QWidget] = {e.accessibleName(): e for e in self.boxes.values()}
        for name, box in self.boxes.items():
            write = formats.price if self._kinds[name] == "price" else formats.number
            box.show_text(write(getattr(record, name)))
            # A refusal finds its field by this name.
            box.setObjectName(name)

    def read(self) -> dict[str, Any]:
        """Those that are filled in. Raises TypingError."""
        typed = {
            n: read_box(box, self._kinds[n]) for n, box in self.boxes.items() if box.text().strip()
        }
        return {n: int(each) if self._kinds[n] == "whole" else each for n, each in typed.items()}


class RangeBox(NumberBox):
    """Qt's own spin box drops the keys that it dislikes, and so reads 7,5 as 75."""

    def __init__(self, name: str, allowed: range, value: int) -> None:
        super().__init__(Decimal(1), name)
        self._allowed = allowed
        self.show_text(str(value))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        low, high = formats.whole(allowed[0]), formats.whole(allowed[-1])
        self.setToolTip(tr("Type a whole number from {low} to {high}.", low=low, high=high))

    def value(self) -> int:
        return int(number_or_zero(self.text(), "whole"))

    def is_valid(self) -> bool:
        return self.value() in self._allowed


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


def listed(box: QLineEdit) -> tuple[str, ...]:
    return tuple(filter(None, (each.strip() for each in box.text().split(","))))


def day_box(day: date) -> QDateEdit:
    box = QDateEdit(QDate(day.year, day.month, day.day))
    box.setDisplayFormat("yyyy-MM-dd")
    box.setCalendarPopup(True)
    return box


def day_of(box: QDateEdit) -> date:
    return date.fromisoformat(box.date().toString(Qt.DateFormat.ISODate))
