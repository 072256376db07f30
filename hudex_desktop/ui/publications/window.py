"""The trading calendar, the product list and the end-of-day data, to read, print and save."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from qtpy.QtCore import QDate
from qtpy.QtWidgets import QSpinBox, QTabWidget, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.exports.end_of_day import results_of
from hudex_desktop.exports.publications import YEARS, Publications
from hudex_desktop.exports.tables import export
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.publications import pages
from hudex_desktop.ui.reports.window import ReportWindow, carry_out
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import choice, day_of
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.pdf import offer_to_print, write_pdf


class PublicationsWindow(ReportWindow):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, desk, tr("Calendar, products and end-of-day data"))
        self.days, self.expiries = pages.DaysPage(), pages.ExpiriesPage()
        self.products, self.contracts = pages.ProductsPage(), pages.ContractsPage()
        self.results, self.tabs = pages.ResultsPage(), QTabWidget()
        for page in (self.days, self.expiries, self.products, self.contracts, self.results):
            self.tabs.addTab(page, page.name)
        self._published: Publications | None = None
        self.year, self.which = QSpinBox(), choice(pages.product_choices())
        self.which.setCurrentIndex(0)
        self.year.setRange(YEARS[0], YEARS[-1])
        self.year.setValue(formats.local(desk.market.clock.now).year)
        self.year.setKeyboardTracking(False)
        self.day = self.day_chooser()
        if settled := [e.settled for e in desk.market.status.segments.values() if e.settled]:
            self.day.setDate(QDate(*max(settled).timetuple()[:3]))
        self.print_button = button(tr("Print…"), self._print)
        self.pdf_button = button(tr("Save as PDF…"), self._save_pdf)
        self.export_button = button(tr("Save for Excel…"), self._export)
        self.ics_button = button(tr("Save for a calendar app…"), self._save_icalendar)
        # The controls that only some pages have.
        self._of_pages: dict[QWidget, tuple[pages.Page, ...]] = {}
        for title, box, shown_on in (
            (tr("Year"), self.year, (self.days, self.expiries)),
            (tr("Products"), self.which, (self.expiries,)),
            (tr("Day"), self.day, (self.results,)),
        ):
            box.setAccessibleName(title)
            self._of_pages.update({label(title): shown_on, box: shown_on})
        choosers = QWidget()
        choosers.setLayout(bar := row(*self._of_pages))
        bar.setContentsMargins(0, 0, 0, 2)
        self.tabs.setCornerWidget(choosers)
        self._of_pages[self.ics_button] = self.days, self.expiries
        self._savers = self.print_button, self.pdf_button, self.export_button, self.ics_button
        self.arrange(
            self.tabs,
            label(_origin(), "faint", wrap=True),
            self.failure,
            row(*self._savers, self.progress, self.state, None, button(tr("Close"), self.reject)),
            resizable=True,
        )
        self.resize(1100, 620)
        for changed in (
            self.tabs.currentChanged,
            self.year.valueChanged,
            self.which.currentIndexChanged,
            self.day.dateChanged,
        ):
            changed.connect(self._load)

    @property
    def page(self) -> pages.Page:
        shown = self.tabs.currentWidget()
        assert isinstance(shown, pages.Page)
        return shown

    def turn_to(self, page: str) -> None:
        self.tabs.setCurrentWidget(getattr(self, page))
        self._load()

    def follow(self, frame: Frame) -> None:
        super().follow(frame)
        if frame.has(hudex.Status, hudex.NewDay):
            self._load()

    def _load(self, *_: object) -> None:
        for control, shown_on in self._of_pages.items():
            control.setVisible(self.page in shown_on)
        for each in self._savers:
            each.setEnabled(False)
        self.work(tr("Reading…"), self._show_page)

    async def _show_page(self) -> None:
        client, page, year = self.desk.trader, self.page, self.year.value()
        rules, now = (await carry_out(client, hudex.DescribeRules())).rules, client.market.clock.now
        assert rules is not None
        if self._published is None or self._published.rules != rules:
            self._published = Publications(rules)
        if page is self.days:
            self.days.show_year(self._published, year)
        elif page is self.expiries:
            self.expiries.show_year(self._published.expiries(year), year, self.which.currentData())
        elif page is self.products:
            self.products.show_products(self._published, now)
        elif page is self.contracts:
            self.contracts.show_listed(self._published, now)
        else:
            # If the day is refused, another day's figures must not stay in its place.
            self.results.show_day(day := day_of(self.day), ())
            self.results.show_day(day, await results_of(client, day))
        for each in self._savers:
            each.setEnabled(page is self.days or bool(page.table.records))

    def _print(self) -> None:
        offer_to_print(self, _html(self.page), self.page.title)

    def _save_pdf(self) -> None:
        html, title = _html(self.page), self.page.title
        self._save("PDF (*.pdf)", ".pdf", lambda path: write_pdf(path, html, title))

    def _export(self) -> None:
        rows = self.page.table.contents(selected_only=False)
        self._save("Excel (*.xlsx);;CSV (*.csv)", ".xlsx", lambda path: export(rows, path))

    def _save_icalendar(self) -> None:
        """It holds the holidays, and the expiries that their page shows."""
        published, year = self._published, self.year.value()
        assert published is not None
        self.expiries.show_year(published.expiries(year), year, self.which.currentData())
        write = partial(published.save_icalendar, year, self.expiries.table.records)
        name = tr("Trading calendar {year}", year=str(year))
        self._save("iCalendar (*.ics)", ".ics", write, name)

    def _save(self, kinds: str, suffix: str, write: Callable[[Path], None], name: str = "") -> None:
        async def save() -> None:
            offered = (name or self.page.title).rstrip(".") + suffix
            if not (path := await choose_file(self, tr("Save"), kinds, offered)):
                return
            try:
                write(path)
            except OSError as error:
                cause = tr("Cannot write {path}: {cause}", path=path, cause=error)
                Message(self, tr("Nothing was saved"), cause).present()
            else:
                self.state.setText(tr("Saved {name}.", name=path.name))

        self.tasks.start(save())


def _origin() -> str:
    return tr("This is the simulator's own data. For real trading, use what HUDEX publishes.")


def _html(page: pages.Page) -> str:
    """The rows as the screen has them filtered and sorted."""
    body, table = Element("body"), page.table
    SubElement(body, "h2").text = page.title
    for line in (*page.note.text().splitlines(), _origin()):
        SubElement(body, "p").text = line
    style = "border-collapse:collapse;font-size:8pt;margin-top:10px"
    grid = SubElement(body, "table", border="1", cellpadding="3", width="100%", style=style)
    # Qt repeats a table's head on each page.
    head = SubElement(SubElement(grid, "thead"), "tr")
    sides = ["right" if each.is_number else "left" for each in table.columns]
    for title, side in zip(table.titles, sides):
        SubElement(head, "th", align=side).text = tr(title)
    for texts in table.texts():
        cells = SubElement(grid, "tr")
        for text, side in zip(texts.values(), sides):
            SubElement(cells, "td", align=side).text = text
    return tostring(body, "unicode", "html")
