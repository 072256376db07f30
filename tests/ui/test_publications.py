import shutil
import subprocess
from datetime import date, datetime, timezone

import pytest
from icalendar import Calendar
from openpyxl import load_workbook
from qtpy.QtPrintSupport import QPrintDialog
from qtpy.QtWidgets import QLineEdit

from hudex_desktop import client as hudex
from hudex_desktop.ui.publications.window import PublicationsWindow
from tests.support import AUG, at, order


def open_page(seat, entry):
    seat.choose(seat.shell.menus["reports"], entry)
    return loaded(seat, seat.shown(PublicationsWindow))


def loaded(seat, window):
    seat.until(lambda: not window.tasks)
    assert not window.failure.text()
    return window


def save(seat, window, button, path):
    seat.press(button)
    seat.pick_file(path)
    seat.until(lambda: window.state.text().endswith(f"{path.name}.") or window.failure.text())


def text_of(pdf):
    assert pdf.read_bytes().startswith(b"%PDF")
    if not shutil.which("pdftotext"):
        pytest.skip("reading the PDF needs pdftotext")
    return " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())


def row_of(page, contract):
    return next(list(e.values()) for e in page.table.texts() if e["Contract"] == contract)


def test_the_calendar_follows_the_year_and_new_hours(seat):
    window = open_page(seat, "Trading calendar")
    # 2021 has 261 weekdays. Gas alone closes on 15 March, Whit Monday, 20 August and 1 November.
    assert [each[-4:] for each in window.days.note.text().splitlines()] == ["256.", "252."]
    assert {"Holiday": "Fri 20 Aug 2021", "Power": "Trading day", "Gas": "No trading"} in (
        window.days.table.texts()
    )
    seat.send("operator", hudex.SetTradingHours(segment="gas", opens="07:30", closes="16:00"))
    seat.until(lambda: "from 07:30 to 16:00" in window.days.note.text())
    window.year.setValue(2024)
    assert loaded(seat, window).days.table.texts()[2]["Holiday"] == "Fri 29 Mar 2024"


def test_the_calendar_is_saved_for_a_calendar_app_for_excel_and_on_paper(seat, tmp_path):
    window = open_page(seat, "Trading calendar")
    save(seat, window, window.ics_button, tmp_path / "year.ics")
    events = Calendar.from_ical((tmp_path / "year.ics").read_bytes()).walk("VEVENT")
    starts = {(str(each["summary"]), each.decoded("dtstart")) for each in events}
    closing = seat.market.status.segments["power"].next_change.time()
    expiry = datetime.combine(date(2021, 7, 29), closing, timezone.utc)
    assert ("BL Aug-21 expires (simulator)", expiry) in starts
    assert ("HUDEX's gas segment is closed (simulator)", date(2021, 8, 20)) in starts
    assert len({each["uid"] for each in events}) == len(events)
    window.turn_to("expiries")
    window.which.setCurrentText("Base load months")
    loaded(seat, window)
    save(seat, window, window.export_button, tmp_path / "months.xlsx")
    rows = list(load_workbook(tmp_path / "months.xlsx").active.values)
    assert (len(rows), rows[7][0], rows[7][3].date(), rows[7][6]) == (13, AUG, expiry.date(), 744)
    save(seat, window, window.pdf_button, tmp_path / "months.pdf")
    assert "BL Aug-21" in text_of(tmp_path / "months.pdf")


def test_the_product_list_is_printed(seat, tmp_path):
    window = open_page(seat, "Product list")
    products = {each["Product"]: each for each in window.products.table.texts()}
    assert [products[each]["After expiry"] for each in ("Base load months", "Gas months")] == [
        "In cash, or physical on request",
        "Physical",
    ]
    assert sum(int(each["Listed now"]) for each in products.values()) == len(seat.market.contracts)
    seat.press(window.print_button)
    dialog = seat.shown(QPrintDialog)
    if not (name := dialog.findChild(QLineEdit, "filename")) or not name.isEnabled():
        dialog.reject()
        pytest.skip("this computer has a real printer")
    name.setText(str(tmp_path / "printed.pdf"))
    dialog.accept()
    printed = text_of(tmp_path / "printed.pdf")
    assert "Product list of 19 Jul 2021" in printed
    assert "Gas seasons" in printed


def test_end_of_day_data_come_with_the_close(seat):
    seat.send("alfa1", order("buy", 2, "70.10"))
    window = open_page(seat, "End-of-day data")
    assert (window.results.table.records, window.print_button.isEnabled()) == ([], False)
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T18:30")))
    seat.until(
        lambda: any(each["Contract"] == "Gas Aug-21" for each in window.results.table.texts())
    )
    price = f"{seat.market.contracts[AUG].settlement:.2f}"
    assert row_of(window.results, AUG) == [AUG, "69.90", "70.10", price, "2", "0", "2"]
