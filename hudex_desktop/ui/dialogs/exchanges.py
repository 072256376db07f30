"""Starting a new exchange, and choosing a stored one."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from qtpy.QtCore import QDate, Qt
from qtpy.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QWidget,
)

from hudex_desktop.client import BUDAPEST, HudexError, PriceFile
from hudex_desktop.shipped import EDITIONS
from hudex_desktop.ui.dialogs.files import choose_file
from hudex_desktop.ui.dialogs.messages import Dialog
from hudex_desktop.ui.library import FIRST_EXCHANGE, Library, name_problem
from hudex_desktop.ui.tasks import Tasks
from hudex_desktop.ui.widgets import button, label, row, say

RULEBOOK_FILES = "Rulebooks (*.toml)"


class NewExchange(NamedTuple):
    name: str
    rules: str = EDITIONS[0]
    day: date | None = None
    simulated: bool = True
    prices: Mapping[str, Decimal] | None = None


class NewExchangeDialog(Dialog):
    """It stays open, with what was typed, until the exchange has really started."""

    def __init__(
        self,
        parent: QWidget,
        library: Library,
        tasks: Tasks,
        start: Callable[[NewExchange], Awaitable[None]],
        report: PriceFile | None = None,
    ) -> None:
        super().__init__(parent, "New exchange")
        self._tasks, self._start = tasks, start
        self.name = QLineEdit(library.free_name(FIRST_EXCHANGE))
        self.rules = QComboBox()
        for edition in EDITIONS:
            self.rules.addItem(f"Edition {edition}", edition)
        self._prices = report.settlement if report else None
        today = datetime.now(BUDAPEST).date()
        if report and report.day:
            today = report.day + timedelta(days=1)
            self.name.setText(library.free_name(f"Report of {report.day}"))
        self.day = QDateEdit(QDate(today.year, today.month, today.day))
        self.day.setDisplayFormat("yyyy-MM-dd")
        self.day.setDateRange(QDate(2000, 1, 1), QDate(2069, 12, 31))
        self.day.setCalendarPopup(True)
        self.simulated = QCheckBox("Simulated members quote and trade")
        self.simulated.setChecked(True)
        self.refusal = self.paragraph(tone="refusal")
        self.start_button = button("Start", lambda: tasks.start(self._try()), default=True)
        own = button("My &own rulebook…", lambda: tasks.start(self._choose_rulebook()))
        form = QFormLayout()
        form.addRow("Name", self.name)
        form.addRow("Rules", row(self.rules, own))
        form.addRow("First day", row(self.day, label("or the next trading day", "faint")))
        form.addRow("", self.simulated)
        kept = label("The exchange that is open now is kept, under File > Open exchange.", "faint")
        buttons = row(None, self.start_button, button("Cancel", self.reject))
        self.arrange(form, kept, self.refusal, buttons)
        self.name.selectAll()

    def use_rulebook(self, path: Path) -> None:
        self.rules.addItem(path.name[:40], str(path))
        self.rules.setCurrentIndex(self.rules.count() - 1)

    def reject(self) -> None:
        if self.start_button.isEnabled():
            super().reject()

    def choice(self) -> NewExchange:
        day = date.fromisoformat(self.day.date().toString(Qt.DateFormat.ISODate))
        name = self.name.text().strip()
        return NewExchange(
            name, self.rules.currentData(), day, self.simulated.isChecked(), self._prices
        )

    async def _choose_rulebook(self) -> None:
        if path := await choose_file(self, "Choose a rulebook", RULEBOOK_FILES):
            self.use_rulebook(path)

    async def _try(self) -> None:
        choice = self.choice()
        if problem := name_problem(choice.name):
            say(self.refusal, problem)
            return
        self.start_button.setEnabled(False)
        try:
            await self._start(choice)
        except HudexError as error:
            say(self.refusal, str(error))
        else:
            self.accept()
        finally:
            self.start_button.setEnabled(True)


class OpenExchangeDialog(Dialog):
    def __init__(self, parent: QWidget, library: Library) -> None:
        super().__init__(parent, "Open exchange")
        self.names = QListWidget()
        self.names.addItems(library.names())
        self.names.setCurrentRow(0)
        self.names.itemDoubleClicked.connect(self.accept)
        where = label(f"Each is one file in {library.exchanges}", "faint", wrap=True)
        where.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        open_button = button("Open", self.accept, default=True)
        open_button.setEnabled(self.names.count() > 0)
        self.arrange(self.names, where, row(None, open_button, button("Cancel", self.reject)))
