"""No row moves unless the user moves it."""

import pytest
from qtpy.QtCore import QPoint, Qt
from qtpy.QtTest import QTest

from hudex_desktop import client as hudex
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from tests.support import AUG, at, order
from tests.ui.seat import LEFT, PLAIN


def places(seat):
    """Where each row is in the window."""
    QTest.qWait(60)
    sheet = seat.screen.part(SheetTabs).segments["power"]
    top = sheet.viewport().mapTo(seat.window, QPoint(0, 0)).y()
    return {
        (row.period.title, row.level): top + sheet.rowViewportPosition(number)
        for number, row in enumerate(sheet.sheet.rows)
        if row.period
    }


@pytest.mark.parametrize("scrolled", [False, True])
def test_orders_and_banners_move_no_row(seat, scrolled):
    sheet, _ = seat.cell(AUG, "Bid")
    sheet.scrollToTop()
    seat.send("operator", hudex.HaltTrading(segment="gas"))
    seat.until(seat.screen.part(Banners).halt.isVisible)
    places(seat)
    if scrolled:
        sheet.scrollToBottom()
    before, orders_at = places(seat), seat.screen.panel("orders").mapTo(seat.window, QPoint(0, 0))
    seat.send("alfa1", order("buy", 1, "70", "BL Wk30-21"))
    for _ in range(7):
        seat.send("gamma1", order("buy", 1, "69"))
    assert places(seat) == before
    seat.send("operator", hudex.ResumeTrading(segment="gas"))
    seat.until(seat.screen.part(Banners).halt.isHidden)
    assert places(seat) == before
    seat.send("operator", hudex.HaltTrading())
    seat.until(seat.screen.part(Banners).halt.isVisible)
    assert places(seat) == before
    assert seat.screen.panel("orders").mapTo(seat.window, QPoint(0, 0)) == orders_at


def test_a_book_that_outgrows_its_rows_says_so_and_opens_further(seat):
    for _ in range(7):
        seat.send("gamma1", order("buy", 1, "69"))
    sheet, index = seat.cell(AUG, "Bid", 4)
    more = sheet.sheet.index(index.row(), 0)
    seat.until(lambda: more.data() == "3 more")
    QTest.mouseClick(sheet.viewport(), LEFT, PLAIN, sheet.visualRect(more).center())
    assert [seat.text(AUG, "Bid", level) for level in (7, 8)] == ["69.00", ""]


def test_an_opened_book_has_one_free_row_and_f5_fits_it_again(seat):
    def levels(title):
        return sum(each[0] == title for each in places(seat))

    seat.send("gamma1", order("buy", 1, "69", "BL Sep-21"))
    sheet, index = seat.cell("BL Sep-21", "Bid")
    sheet.setCurrentIndex(index)
    QTest.keyClick(sheet, Qt.Key.Key_Space)
    assert (levels("Aug-21"), levels("Sep-21")) == (5, 2)
    QTest.keyClick(sheet, Qt.Key.Key_F5)
    assert (levels("Aug-21"), levels("Sep-21")) == (3, 2)


def test_expired_and_new_contracts_move_no_row_until_asked(bare_seat):
    seat = bare_seat
    seat.open_quiet_market(at("2021-07-19T16:59:30"))
    sheet, _ = seat.cell(AUG, "Bid")
    before, listed = places(seat), set(seat.market.contracts)
    seat.send("operator", hudex.SetClockSpeed(speed=600))
    seat.until(lambda: listed - set(seat.market.contracts))
    seat.send("operator", hudex.SetClockSpeed(speed=0))
    assert places(seat).items() >= before.items()
    assert "Expired" in [look.text for look in sheet.sheet.looks(1)]
    QTest.keyClick(sheet, Qt.Key.Key_F5)
    assert next(iter(before)) not in places(seat)


def test_someone_elses_move_of_the_clock_puts_new_contracts_last(seat, monkeypatch):
    sheet, _ = seat.cell(AUG, "Bid")
    before = places(seat)
    with monkeypatch.context() as patch:
        patch.setattr(type(seat.screen.desk), "operates", False)
        seat.send("operator", hudex.MoveClock(to=at("2021-07-21T09:00")))
        assert places(seat).items() > before.items()
    assert sheet.sheet.rows[-1].group == "Newly listed"
    seat.send("operator", hudex.MoveClock(to=at("2021-07-22T09:00")))
    seat.until(lambda: sheet.sheet.rows[-1].group == "Years")


def test_a_table_keeps_its_rows_under_the_pointer(seat):
    table = seat.screen.panel("orders").table
    low, high = (seat.send("alfa1", order("buy", 1, p)).order.id for p in ("69.00", "70.00"))
    seat.until(lambda: len(table.records) == 2)
    seat.point_at(table)
    seat.send("gamma1", order("sell", 1, "70.00"))
    new = seat.send("alfa2", order("buy", 1, "68.00")).order.id
    seat.until(lambda: [each.id for each in table.records] == [high, low, new])
    assert table.itemDelegate().cell(0, 0).struck
    table.selectRow(0)
    assert not seat.screen.panel("orders").buttons["cancel"].isEnabled()
    table.selectRow(1)
    seat.point_at(seat.screen.part(SheetTabs))
    assert [each.id for each in table.records] == [new, low]
    assert [each.id for each in table.selected()] == [low]
