"""What the user has set up survives a change of language or of trader."""

from math import isnan

import pytest
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QPushButton

from hudex_desktop import client as hudex
from hudex_desktop.ui.console.window import Console
from hudex_desktop.ui.replay import DayDialog, ReplayWindow
from hudex_desktop.ui.sheet.rows import Row, Sorting
from tests.support import AUG, at, order


def switch_to_hungarian(seat):
    old = seat.screen
    seat.choose(seat.desktop.menus.view, "Magyar")
    seat.until(lambda: seat.screen not in (None, old) and seat.screen.isVisible())


def record_a_morning(seat):
    seat.send("alfa1", order("buy", 1, "70.10"))
    for minute in (10, 20):
        seat.send("operator", hudex.MoveClock(to=at(f"2021-07-19T09:{minute}")))
        seat.until(lambda minute=minute: f"09:{minute}" in seat.screen.bar.clock.text())


def drawn_lines(chart):
    chart.redraw()
    curves = [each for each in chart.canvas.getPlotItem().items if hasattr(each, "yData")]
    return [[round(float(y), 2) for y in each.yData if not isnan(y)] for each in curves]


def test_the_charts_keep_their_lines_options_and_zoom(seat):
    record_a_morning(seat)
    seat.click(AUG, "Last")
    seat.screen.chart.candles = True
    profit, prices = drawn_lines(seat.screen.profit), drawn_lines(seat.screen.chart)
    assert (profit, prices) == (
        [[0, -74.4, -74.4, -74.4]],
        [[69.9, 69.9], [70.1, 70.1]],
    )
    seat.screen.chart.zoom(0.5)
    view = seat.screen.chart.canvas.viewRange()
    switch_to_hungarian(seat)
    assert (drawn_lines(seat.screen.profit), drawn_lines(seat.screen.chart)) == (profit, prices)
    assert seat.screen.chart.canvas.viewRange() == [pytest.approx(each) for each in view]


def test_another_member_keeps_the_markets_lines_but_not_the_profit(seat):
    record_a_morning(seat)
    seat.click(AUG, "Last")
    prices = drawn_lines(seat.screen.chart)
    seat.run(seat.desktop.rebuild("gamma1"))
    assert (drawn_lines(seat.screen.profit), drawn_lines(seat.screen.chart)) == ([[0, 0]], prices)
    assert "You bought" not in [each["Event"] for each in seat.screen.activity.texts()]


def test_a_paused_clock_runs_on_at_its_speed(seat):
    seat.send("operator", hudex.SetClockSpeed(speed=10))
    seat.until(lambda: seat.screen.bar.speed.currentText() == "10×")
    seat.send("operator", hudex.SetClockSpeed(speed=0))
    switch_to_hungarian(seat)
    assert seat.screen.bar.speed.currentText() == "10×"
    seat.press_tool("Indul")
    seat.until(lambda: seat.market.clock.speed == 10)


def test_the_sheets_and_tables_stay_as_they_were(seat):
    def look():
        power, orders = seat.screen.sheets["power"], seat.screen.orders.table
        return (
            [(row.period and row.period.contracts, row.level) for row in power.sheet.rows],
            seat.screen.sheet_tabs.currentIndex(),
            (seat.screen.chart.contract, seat.screen.sheet_tabs.chosen_contract()),
            [each.price for each in orders.records],
            [each.price for each in orders.selected()],
            len(seat.screen.activity.records),
        )

    for terms in (("buy", 1, "69.10"), ("buy", 1, "69.50"), ("buy", 1, "68.00")):
        seat.send("alfa1", order(*terms))
    orders, power = seat.screen.orders.table, seat.screen.sheets["power"]
    seat.until(lambda: len(orders.records) == 3 and seat.screen.activity.records)
    orders.show_filter("69")
    orders.horizontalHeader().setSortIndicator(
        orders.titles.index("Price"), Qt.SortOrder.AscendingOrder
    )
    orders.selectRow(1)
    power.sheet.sort_by(Sorting(2, descending=True))
    power.sheet.toggle(Row("Weeks"))
    power.sheet.toggle(power.sheet.rows[1])
    power.sheet.toggle(power.sheet.rows[-1])
    seat.until(lambda: power.verticalScrollBar().maximum() > 3)
    power.verticalScrollBar().setValue(3)
    seat.click("Sep-21", "Last")
    before = look()
    assert before[1:3] == (1, ("Sep-21", "Sep-21"))
    switch_to_hungarian(seat)
    assert look() == before
    seat.screen.sheet_tabs.setCurrentIndex(0)
    seat.until(lambda: seat.screen.sheets["power"].rowAt(0) == 3)


def test_the_console_and_a_replay_stay_open_at_their_places(seat):
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T11:00")))
    seat.open_console().turn_to("members")
    seat.choose(seat.desktop.menus.file, "Replay a day")
    seat.enter(seat.shown(DayDialog))
    seat.shown(ReplayWindow).slider.setValue(1800)
    switch_to_hungarian(seat)
    console, replay = seat.shown(Console), seat.shown(ReplayWindow)
    assert console.tabs.tabText(console.tabs.currentIndex()) == "Tagok"
    seat.until(lambda: replay.clock.text().endswith("09:30:00") and console.members.members.records)
    assert replay.play.text() == "Lejátszás"


def test_a_window_without_an_exchange_changes_its_language_too(bare_seat):
    seat = bare_seat
    seat.run(seat.desktop.open_exchange("a:b"))
    english = seat.words(seat.window)
    seat.choose(seat.desktop.menus.view, "Magyar")
    seat.until(
        lambda: seat.window.warning.text() == "SZIMULÁCIÓ" and seat.window.message.isVisible()
    )
    assert set(english.split(" | ")) & set(seat.words(seat.window).split(" | ")) == {""}
    assert "&Try again" not in [each.text() for each in seat.open_windows(QPushButton)]
