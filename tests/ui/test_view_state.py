"""What the user has set up survives a change of language or of trader."""

from math import isnan

import pytest
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QPushButton

from hudex_desktop import client as hudex
from hudex_desktop.ui.operator.console.window import Console
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.replay.window import DayDialog, ReplayWindow
from hudex_desktop.ui.trading.sheet.rows import Row, Sorting
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.toolbar import TradingBar
from tests.support import AUG, at, order


def switch_to_hungarian(seat):
    old = seat.screen
    seat.choose(seat.shell.menus["view"], "Magyar")
    seat.until(lambda: seat.screen not in (None, old) and seat.screen.isVisible())


def record_a_morning(seat):
    seat.send("alfa1", order("buy", 1, "70.10"))
    for minute in (10, 20):
        seat.send("operator", hudex.MoveClock(to=at(f"2021-07-19T09:{minute}")))
        seat.until(
            lambda minute=minute: f"09:{minute}" in seat.screen.part(TradingBar).clock.text()
        )


def drawn_lines(chart):
    chart.redraw()
    curves = [each for each in chart.canvas.getPlotItem().items if hasattr(each, "yData")]
    return [[round(float(y), 2) for y in each.yData if not isnan(y)] for each in curves]


def test_the_charts_keep_their_lines_options_and_zoom(seat):
    record_a_morning(seat)
    seat.click(AUG, "Last")
    seat.screen.panel("prices").candles = True
    profit, prices = (
        drawn_lines(seat.screen.panel("profit")),
        drawn_lines(seat.screen.panel("prices")),
    )
    assert (profit, prices) == (
        [[0, -74.4, -74.4, -74.4]],
        [[69.9, 69.9], [70.1, 70.1]],
    )
    seat.screen.panel("prices").zoom(0.5)
    view = seat.screen.panel("prices").canvas.viewRange()
    switch_to_hungarian(seat)
    assert (drawn_lines(seat.screen.panel("profit")), drawn_lines(seat.screen.panel("prices"))) == (
        profit,
        prices,
    )
    assert seat.screen.panel("prices").canvas.viewRange() == [pytest.approx(each) for each in view]


def test_another_member_keeps_the_markets_lines_but_not_the_profit(seat):
    record_a_morning(seat)
    seat.click(AUG, "Last")
    prices = drawn_lines(seat.screen.panel("prices"))
    seat.run(seat.shell.rebuild("gamma1"))
    assert (drawn_lines(seat.screen.panel("profit")), drawn_lines(seat.screen.panel("prices"))) == (
        [[0, 0]],
        prices,
    )
    assert "You bought" not in [each["Event"] for each in seat.screen.panel("activity").texts()]


def test_a_paused_clock_runs_on_at_its_speed(seat):
    seat.send("operator", hudex.SetClockSpeed(speed=10))
    seat.until(lambda: seat.screen.part(OperatorControls).speed.currentText() == "10×")
    seat.send("operator", hudex.SetClockSpeed(speed=0))
    switch_to_hungarian(seat)
    assert seat.screen.part(OperatorControls).speed.currentText() == "10×"
    seat.press_tool("Indítás")
    seat.until(lambda: seat.market.clock.speed == 10)


def test_the_sheets_and_tables_stay_as_they_were(seat):
    def look():
        power, orders = (
            seat.screen.part(SheetTabs).segments["power"],
            seat.screen.panel("orders").table,
        )
        return (
            [(row.period and row.period.contracts, row.level) for row in power.sheet.rows],
            seat.screen.part(SheetTabs).currentIndex(),
            (seat.screen.panel("prices").contract, seat.screen.part(SheetTabs).chosen_contract()),
            [each.price for each in orders.records],
            [each.price for each in orders.selected()],
            len(seat.screen.panel("activity").records),
        )

    for terms in (("buy", 1, "69.10"), ("buy", 1, "69.50"), ("buy", 1, "68.00")):
        seat.send("alfa1", order(*terms))
    orders, power = seat.screen.panel("orders").table, seat.screen.part(SheetTabs).segments["power"]
    seat.until(lambda: len(orders.records) == 3 and seat.screen.panel("activity").records)
    orders.show_filter("69")
    orders.horizontalHeader().setSortIndicator(
        orders.titles.index("Price"), Qt.SortOrder.AscendingOrder
    )
    orders.selectRow(1)
    power.sheet.sort_by(Sorting(2, descending=True))
    power.sheet.toggle(Row("Weeks"))
    power.sheet.toggle(power.sheet.rows[1])
    power.sheet.toggle(power.sheet.rows[-1])
    seat.until(lambda: power.verticalScrollBar().maximum() > 3 * power.rowHeight(0))
    power.verticalScrollBar().setValue(3 * power.rowHeight(0))
    seat.click("Sep-21", "Last")
    before = look()
    assert before[1:3] == (1, ("Sep-21", "Sep-21"))
    switch_to_hungarian(seat)
    assert look() == before
    seat.screen.part(SheetTabs).setCurrentIndex(0)
    seat.until(lambda: seat.screen.part(SheetTabs).segments["power"].rowAt(0) == 3)


def test_the_console_and_a_replay_stay_open_at_their_places(seat):
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T11:00")))
    seat.open_console().turn_to("members")
    seat.choose(seat.shell.menus["file"], "Replay a day")
    seat.enter(seat.shown(DayDialog))
    seat.shown(ReplayWindow).slider.setValue(1800)
    switch_to_hungarian(seat)
    console, replay = seat.shown(Console), seat.shown(ReplayWindow)
    assert console.tabs.tabText(console.tabs.currentIndex()) == "Tagok"
    seat.until(lambda: replay.clock.text().endswith("09:30:00") and console.members.members.records)
    assert replay.play.text() == "Lejátszás"


def test_a_window_without_an_exchange_changes_its_language_too(bare_seat):
    seat = bare_seat
    seat.run(seat.shell.open_exchange("a:b"))
    english = seat.words(seat.window)
    seat.choose(seat.shell.menus["view"], "Magyar")
    seat.until(
        lambda: seat.window.warning.text() == "SZIMULÁCIÓ" and seat.window.message.isVisible()
    )
    assert set(english.split(" | ")) & set(seat.words(seat.window).split(" | ")) == {""}
    assert "&Try again" not in [each.text() for each in seat.open_windows(QPushButton)]
