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
    QFormLayout,
    QLineEdit,
    QListWidget,
    QWidget,
)

from hudex_desktop.client import BUDAPEST, HudexError, PriceFile
from hudex_desktop.i18n import tr, translate
from hudex_desktop.settings.data_folder import DataFolder, name_problem
from hudex_desktop.settings.markets import DEFAULT_MARKET, about, describe_market, market_titles
from hudex_desktop.settings.preferences import FIRST_EXCHANGE
from hudex_desktop.settings.rulebooks import DEFAULT_EDITION, edition_titles
from hudex_desktop.ui.widgets.basics import button, label, row, say
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.fields import choice, day_box, day_of
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import Tasks


async def choose_rulebook(parent: QWidget, save_as: str = "") -> Path | None:
    return await choose_file(parent, tr("Rulebook"), tr("Rulebook") + " (*.toml)", save_as)


async def choose_price_file(parent: QWidget) -> Path | None:
    kinds = tr("Price files") + " (*.xlsx *.csv *.txt *.tsv)"
    return await choose_file(parent, tr("Choose a price file"), kinds)


class NewExchange(NamedTuple):
    name: str
    rules: str = DEFAULT_EDITION
    day: date | None = None
    simulated: bool = True
    prices: Mapping[str, Decimal] | None = None
    market: str = DEFAULT_MARKET
    # None leaves it to the rulebook.
    spreads: bool | None = None


class NewExchangeDialog(Dialog):
    """It stays open, with what was typed, until the exchange has really started."""

    def __init__(
        self,
        parent: QWidget,
        data_folder: DataFolder,
        tasks: Tasks,
        start: Callable[[NewExchange], Awaitable[None]],
        report: PriceFile | None = None,
    ) -> None:
        super().__init__(parent, tr("New exchange"))
        self._tasks, self._start = tasks, start
        self.name = QLineEdit(data_folder.free_name(FIRST_EXCHANGE))
        self.rules = choice(edition_titles())
        self.spreads = choice(
            {
                "": tr("As the rules say: on in 2019, off in 2021"),
                "on": tr("On: both legs trade, or neither"),
                "off": tr("Off: the legs are separate orders"),
            }
        )
        self._prices = report.settlement if report else None
        today = datetime.now(BUDAPEST).date()
        if report and report.day:
            today = report.day + timedelta(days=1)
            self.name.setText(data_folder.free_name(tr("Report of {day}", day=report.day)))
        self.day = day_box(today)
        self.day.setDateRange(QDate(2000, 1, 4), QDate(2069, 12, 31))
        self.simulated = QCheckBox(tr("Simulated members quote and trade"))
        self.simulated.setChecked(True)
        self.market, self.about_market = (
            choice(market_titles()),
            self.paragraph(about(DEFAULT_MARKET), "faint"),
        )
        self.history = button(tr("Follow a &history…"), lambda: tasks.start(self._choose_history()))
        self.market.activated.connect(
            lambda *_: tasks.start(self._use_market(self.market.currentData()))
        )
        for each in (self.market, self.history, self.about_market):
            self.simulated.toggled.connect(each.setEnabled)
        self.refusal = self.paragraph(tone="refusal")
        self.start_button = button(tr("Start"), lambda: tasks.start(self._try()), default=True)
        own = button(tr("My &own rulebook…"), lambda: tasks.start(self._choose_rulebook()))
        form = QFormLayout()
        form.addRow(tr("Name"), self.name)
        form.addRow(tr("Rules"), row(self.rules, own))
        form.addRow(tr("Spreads"), self.spreads)
        form.addRow("", self.simulated)
        form.addRow(tr("Market"), row(self.market, self.history))
        form.addRow(tr("First day"), row(self.day, label(tr("or the next trading day"), "faint")))
        kept = label(
            tr("The exchange that is open now is kept, under File > Open exchange."), "faint"
        )
        buttons = row(None, self.start_button, button(tr("Close"), self.reject))
        self.arrange(form, self.about_market, kept, self.refusal, buttons)
        self.name.selectAll()

    def use_rulebook(self, path: Path) -> None:
        self.rules.addItem(path.name[:40], str(path))
        self.rules.setCurrentIndex(self.rules.count() - 1)

    def reject(self) -> None:
        if self.start_button.isEnabled():
            super().reject()

    def choice(self) -> NewExchange:
        name, simulated = self.name.text().strip(), self.simulated.isChecked()
        market = self.market.currentData() if simulated else DEFAULT_MARKET
        rules, day = self.rules.currentData(), day_of(self.day)
        spreads = {"on": True, "off": False}.get(self.spreads.currentData())
        return NewExchange(name, rules, day, simulated, self._prices, market, spreads)

    async def _choose_history(self) -> None:
        if path := await choose_price_file(self):
            await self._use_market(str(path))

    async def _use_market(self, name_or_file: str) -> None:
        self.start_button.setEnabled(False)
        try:
            offer = await describe_market(name_or_file)
        except HudexError as error:
            say(self.refusal, translate(error))
            return
        finally:
            self.start_button.setEnabled(True)
        if self.market.findData(name_or_file) < 0:
            self.market.addItem(Path(name_or_file).name[:40], name_or_file)
        self.market.setCurrentIndex(self.market.findData(name_or_file))
        say(self.about_market, offer.text)
        say(self.refusal, "")
        # A daily report's prices belong to its own day.
        if not self._prices:
            start = offer.usual_start
            self.day.setDate(QDate(start.year, start.month, start.day))

    async def _choose_rulebook(self) -> None:
        if path := await choose_rulebook(self):
            self.use_rulebook(path)

    async def _try(self) -> None:
        chosen = self.choice()
        if problem := name_problem(chosen.name):
            say(self.refusal, problem)
            return
        self.start_button.setEnabled(False)
        try:
            await self._start(chosen)
        except HudexError as error:
            say(self.refusal, translate(error))
        except ValueError as error:
            say(self.refusal, tr("The exchange cannot start: {cause}.", cause=error))
        else:
            self.accept()
        finally:
            self.start_button.setEnabled(True)


class OpenExchangeDialog(Dialog):
    def __init__(self, parent: QWidget, data_folder: DataFolder) -> None:
        super().__init__(parent, tr("Open exchange"))
        self.names = QListWidget()
        self.names.setAccessibleName(tr("Exchanges"))
        self.names.addItems(data_folder.names())
        self.names.setCurrentRow(0)
        self.names.itemDoubleClicked.connect(self.accept)
        where = label(
            tr("Each is one file in {exchanges}", exchanges=data_folder.exchanges),
            "faint",
            wrap=True,
        )
        where.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        open_button = button(tr("Open"), self.accept, default=True)
        open_button.setEnabled(self.names.count() > 0)
        self.arrange(self.names, where, row(None, open_button, button(tr("Close"), self.reject)))
