import csv
import logging
from decimal import Decimal

import openpyxl
import pytest
from qtpy.QtCore import QPointF, Qt
from qtpy.QtGui import QColor, QImage, QPainter
from qtpy.QtTest import QTest
from qtpy.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QHeaderView,
    QLabel,
    QLineEdit,
    QWidget,
)

from hudex_desktop import client as hudex
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.limits.panel import LimitsPanel
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.replay.window import DayDialog, ReplayWindow
from hudex_desktop.ui.shell.errors import ErrorDialog, ErrorReporter
from hudex_desktop.ui.trading.notifier import Notifier
from hudex_desktop.ui.trading.sheet.own_sheet import OwnSheetDialog
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.tickets.order_ticket import ChangeTicket, OrderTicket
from hudex_desktop.ui.widgets.locale import apply_language
from hudex_desktop.ui.widgets.table import Table
from hudex_desktop.ui.widgets.theme import THEMES, apply_theme, colours
from tests.support import AUG, at, order

CONTROL = Qt.KeyboardModifier.ControlModifier


def save_as(seat, path):
    name = seat.shown(QFileDialog).findChild(QLineEdit, "fileNameEdit")
    name.setText(str(path))
    seat.enter(name)
    seat.until(path.exists)


def restart(seat):
    seat.run(seat.shell.shut_down())
    seat.shell.data_folder.preferences = DataFolder(seat.shell.data_folder.root).preferences
    seat.run(seat.shell.open_exchange("Test"))


def test_an_own_sheet_is_traded_on_rolls_on_and_is_remembered(seat):
    seat.choose(seat.shell.menus["view"], "New sheet of my own")
    dialog = seat.shown(OwnSheetDialog)
    dialog.products["base_month"].child(0).setCheckState(0, Qt.CheckState.Checked)
    dialog.products["gas_month"].setCheckState(0, Qt.CheckState.Checked)
    dialog.columns["volume"].setChecked(False)
    place = seat.screen.part(SheetTabs).count()
    seat.press(dialog.save)
    seat.until(lambda: seat.screen.part(SheetTabs).currentIndex() == place)
    titles, *rows = seat.screen.part(SheetTabs).currentWidget().contents(False)
    assert titles == ["Delivery", "Qty", "Bid", "Ask", "Qty", "Last", "Settle", "Pos."]
    assert rows[0] == [AUG, 5, Decimal("69.90"), Decimal("70.10"), 3, None, 70, None]
    seat.send("operator", hudex.MoveClock(to=at("2021-07-30T09:00")))
    restart(seat)
    assert set(seat.screen.part(SheetTabs).widget(place).sheet.ladders) == {
        "Sep-21",
        "Oct-21",
        "Nov-21",
    }
    seat.screen.part(SheetTabs).setCurrentIndex(place)
    seat.choose(seat.shell.menus["view"], "Remove this sheet")
    assert DataFolder(seat.shell.data_folder.root).preferences.sheets == []


def test_the_layout_is_remembered_and_can_be_reset(seat):
    def place():
        panels = seat.screen.docking
        return panels.dockWidgetArea(
            panels.docks[seat.screen.panel("activity")]
        ), seat.screen.panel("otr").isVisible()

    panels = seat.screen.docking
    panels.addDockWidget(
        Qt.DockWidgetArea.LeftDockWidgetArea, panels.docks[seat.screen.panel("activity")]
    )
    panels.docks[seat.screen.panel("otr")].close()
    restart(seat)
    seat.until(lambda: place() == (Qt.DockWidgetArea.LeftDockWidgetArea, False))
    seat.lay_out("Standard")
    seat.until(lambda: place() == (Qt.DockWidgetArea.RightDockWidgetArea, True))


def test_damaged_preferences_are_kept_aside(tmp_path):
    (tmp_path / "preferences.json").write_text("{broken")
    assert DataFolder(tmp_path).preferences.theme == "dark"
    assert (tmp_path / "preferences.damaged").read_text() == "{broken"


def test_every_chart_draws_zooms_points_and_saves(seat, tmp_path):
    seat.send("alfa1", order("buy", 2, "70.10"))
    seat.send("operator", hudex.MoveClock(to=at("2021-07-20T09:00")))
    for terms in (("buy", 5, "69.90"), ("sell", 3, "70.30")):
        seat.send("beta1", order(*terms))
    seat.send("alfa1", order("buy", 1, "70.30"))
    seat.click(AUG, "Last")
    screen = seat.screen
    screen.panel("prices").candles = screen.panel("prices").collar = True
    for chart in (
        screen.panel("curve"),
        screen.panel("depth"),
        screen.panel("history"),
        screen.panel("profit"),
        screen.panel("net"),
        screen.panel("prices"),
    ):
        screen.docking.reveal(chart)
        seat.until(lambda chart=chart: chart.canvas and len(chart.canvas.getPlotItem().items) >= 2)
    assert list(screen.panel("history").history.values()) == [seat.market.contracts[AUG].settlement]
    seat.send("operator", hudex.HaltTrading(segment="gas"))
    screen.panel("history").redraw()
    assert not screen.panel("history").empty
    assert chart.canvas.getAxis("left").tickStrings([69.9, 70.0], 1, 0.1) == ["69.90", "70.00"]
    low, high = chart.canvas.viewRange()[1]
    assert (
        low < seat.market.contracts[AUG].collar_low < seat.market.contracts[AUG].collar_high < high
    )
    QTest.keyClick(chart, "+")
    chart.redraw()
    assert chart.canvas.viewRange()[1][0] > low
    chart.canvas.scene().sigMouseMoved.emit(
        chart.canvas.getViewBox().mapViewToScene(QPointF(8.5, 70))
    )
    assert chart.key.text() == "08:30    70.00"
    seat.screen.desk.tasks.start(chart._save())
    save_as(seat, tmp_path / "chart.png")
    assert QImage(str(tmp_path / "chart.png")).width() == chart.width()


def test_an_axis_has_several_labels_with_the_same_decimals(seat):
    def labels(low, high):
        axis, image = chart.canvas.getAxis("left"), QImage(9, 9, QImage.Format.Format_RGB32)
        chart.canvas.setYRange(low, high, padding=0)
        painter = QPainter(image)
        drawn = axis.generateDrawSpecs(painter)[2]
        painter.end()
        return [text for *_, text in drawn]

    seat.send("beta1", order("sell", 3, "70.30"))
    seat.send("alfa1", order("buy", 1, "70.30"))
    seat.click(AUG, "Last")
    chart = seat.screen.panel("prices")
    seat.until(lambda: chart.canvas and not chart.empty and chart.canvas.getAxis("left").height())
    for reach in (0.01 * 1.2**step for step in range(45)):
        texts = labels(70 - reach, 70 + reach)
        assert len(set(texts)) == len(texts) >= 3, texts
        assert len({len(each.partition(".")[2]) for each in texts}) == 1, texts
    assert "70.00" in labels(69.5, 70.5)
    assert "100" in labels(0, 200)


def test_a_chart_without_data_says_so_and_has_no_axes(seat):
    def axes(chart):
        chart.redraw()
        return [chart.canvas.getAxis(edge).isVisible() for edge in ("left", "bottom")]

    screen = seat.screen
    seat.click("BL Sep-21", "Last")
    for chart in (
        screen.panel("prices"),
        screen.panel("history"),
        screen.panel("net"),
        screen.panel("depth"),
    ):
        screen.docking.reveal(chart)
        assert axes(chart) == [False, False]
        seat.until(lambda chart=chart: "Nothing to show yet." in seat.words(chart))
    seat.click(AUG, "Last")
    assert axes(chart) == [True, True]
    assert "Nothing to show yet." not in seat.words(chart)


def test_a_charts_headline_changes_in_the_same_frame_as_the_tables(seat):
    screen, seen = seat.screen, []
    seat.click(AUG, "Last")
    screen.desk.changed.connect(
        lambda _: seen.append(
            (
                screen.panel("prices").caption.text(),
                screen.panel("profit").caption.text(),
                screen.panel("positions").total.text(),
            )
        )
    )
    seat.send("alfa1", order("buy", 1, "70.10"))
    seat.until(lambda: seen)
    assert "last 70.10" in seen[0][0]
    screen.reveal("profit")
    seat.send("beta1", order("buy", 1, "70.00"))
    seat.until(lambda: "-37.20" in seen[-1][2])
    assert (
        next(each[1] for each in seen if "-37.20" in each[2])
        == screen.panel("positions").total.text()
    )


def test_the_file_dialog_is_wholly_hungarian(seat):
    def texts():
        seat.screen.panel("orders").table.export()
        dialog = seat.shown(QFileDialog)
        shown = {
            each.text() for kind in (QLabel, QAbstractButton) for each in dialog.findChildren(kind)
        }
        dialog.reject()
        return shown

    english = texts()
    apply_language("hu")
    assert len(english) > 5
    assert english & texts() <= {""}


def test_a_replay_starts_with_the_days_first_trading(seat):
    seat.send("operator", hudex.MoveClock(to=at("2021-07-20T03:00")))
    seat.send("operator", hudex.SetTradingHours(segment="gas", opens="06:30", closes="17:00"))
    seat.send("operator", hudex.MoveClock(to=at("2021-07-20T11:00")))
    seat.choose(seat.shell.menus["file"], "Replay a day")
    seat.enter(seat.shown(DayDialog))
    replay = seat.shown(ReplayWindow)
    seat.until(lambda: replay.clock.text().endswith("08:01:00"))
    QTest.keyClick(replay.slider, Qt.Key.Key_Home)
    seat.until(lambda: replay.clock.text().endswith("06:30:00"))


def test_the_place_in_the_queue_moves_up_and_a_fill_is_announced(seat):
    seat.send("alfa1", order("buy", 2, "69.90"))
    table = seat.screen.panel("orders").table
    seat.until(lambda: [each["Queue"] for each in table.texts()] == ["2 of 2"])
    seat.send("gamma1", order("sell", 6, "69.90"))
    seat.until(
        lambda: table.texts()[0]["Queue"] == "1 of 1" and seat.screen.part(Notifier).isVisible()
    )
    assert seat.screen.part(Notifier).text() == "Bought 1 MW BL Aug-21 at 69.90"


def test_the_pop_up_stays_whole_when_the_screen_shrinks_under_it(seat):
    screen = seat.screen
    seat.window.resize(1500, 1000)
    seat.until(lambda: screen.height() > 900)
    screen.part(Notifier).tell("Lunch")
    seat.window.resize(1366, 768)
    seat.until(lambda: screen.height() < 768)
    assert screen.rect().contains(screen.part(Notifier).geometry())


@pytest.mark.parametrize(("entry", "speed"), [("Faster", "10×"), ("Slower", "1×")])
def test_a_scenarios_own_speed_is_shown_and_left_by_one_step(seat, entry, speed):
    box = seat.screen.part(OperatorControls).speed
    seat.send("operator", hudex.SetClockSpeed(speed=3))
    seat.until(lambda: box.currentText() == "3×")
    seat.choose(seat.shell.menus["operator"], entry)
    seat.until(lambda: box.currentText() != "3×")
    assert (box.currentText(), box.count()) == (speed, 4)


def test_an_alert_goes_off_once_with_a_sound_if_wanted(seat, monkeypatch):
    beeps = []
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    seat.shell.data_folder.preferences.sound = True
    seat.click(AUG, "Last")
    seat.choose(seat.shell.menus["orders"], "Price alert")
    form = seat.shown(Form)
    seat.type(form.fields["Price"], "70,3")
    seat.press(form.send_button)
    seat.until(lambda: seat.screen.panel("alerts").table.records)
    for _ in range(5):
        seat.send("gamma1", order("buy", 1, "70.30"))
    seat.until(lambda: seat.text(AUG, "Vol") == "5")
    assert (seat.screen.part(Notifier).text(), beeps) == (
        "Alert in BL Aug-21: Last price 70.30",
        [1],
    )


def test_defaults_and_a_members_limits_reach_the_ticket(seat):
    for entry, title, text in (
        ("My defaults", "Quantity, MW", "7"),
        ("My member's limits", "Largest order, MW", "6"),
    ):
        seat.choose(seat.shell.menus["orders"], entry)
        if "limits" in entry:
            seat.until(seat.shown(LimitsPanel).isEnabled)
            seat.press(seat.shown(LimitsPanel).edit_trader)
        form = seat.shown(Form)
        seat.type(form.fields[title], text)
        seat.press(form.send_button)
        seat.until(lambda: not seat.open_windows(Form))
    seat.click(AUG, "Bid", 1)
    ticket = seat.shown(OrderTicket)
    seat.enter(ticket.price)
    seat.until(lambda: "7 MW is over the 6 MW" in ticket.refusal.text())


def test_an_orders_whole_life_by_keyboard(seat):
    def press(*keys):
        for key in keys:
            QTest.keyClick(seat.screen.part(SheetTabs).segments["power"], key)

    def states():
        return [(str(each.price), each.state) for each in seat.screen.panel("orders").table.records]

    seat.screen.part(SheetTabs).setCurrentIndex(0)
    press(Qt.Key.Key_Right, Qt.Key.Key_Right, Qt.Key.Key_B)
    ticket = seat.shown(OrderTicket)
    QTest.keyClicks(ticket.focusWidget(), "69.95\r")
    seat.until(lambda: states() == [("69.95", "firm")])
    press(Qt.Key.Key_Return)
    QTest.keyClicks(seat.shown(ChangeTicket).focusWidget(), "69.96\r")
    seat.until(lambda: states() == [("69.96", "firm")])
    press(Qt.Key.Key_W)
    seat.until(lambda: states() == [("69.96", "withheld")])
    press(Qt.Key.Key_F)
    seat.until(lambda: states() == [("69.96", "firm")])
    press(Qt.Key.Key_Delete)
    seat.until(lambda: states() == [])
    seat.choose(seat.shell.menus["help"], "How to trade")
    keys = [each["Mouse or key"] for each in seat.shown(QDialog).findChild(Table).texts()]
    assert "Ctrl+Shift+K" in keys
    assert len(keys) == len(set(keys))


def test_every_input_has_an_accessible_name(seat):
    seat.open_console()
    seat.click(AUG, "Bid", 1)
    seat.shown(OrderTicket)
    inputs = (QLineEdit, QComboBox, QAbstractSpinBox, QAbstractItemView)

    def is_part(widget):
        parent = widget.parentWidget()
        return isinstance(widget, QHeaderView) or any(
            isinstance(each, (QComboBox, QAbstractSpinBox))
            for each in (parent, parent.parentWidget())
        )

    found = [
        each
        for each in seat.window.findChildren(QWidget)
        if isinstance(each, inputs) and not is_part(each)
    ]
    assert len(found) > 50
    assert [each for each in found if not each.accessibleName()] == []


def without_red_and_green(name):
    """Brightness and blueness, which is what a deuteranope is left with."""
    red, green, blue = (each**2.2 for each in QColor(name).getRgbF()[:3])
    return (0.293 * red + 0.707 * green) ** (1 / 2.2), blue ** (1 / 2.2)


@pytest.mark.parametrize("theme", THEMES)
def test_the_safe_palette_keeps_its_signals_apart(qapp, theme):
    apply_theme(theme, colour_blind=True)
    for pair in (("bid", "ask"), ("good", "red"), ("good", "amber"), ("amber", "red")):
        one, other = (without_red_and_green(getattr(colours(), each)) for each in pair)
        assert max(abs(a - b) for a, b in zip(one, other)) > 0.2, pair


def test_a_table_filters_copies_and_exports_without_making_formulas(seat, tmp_path):
    for account in ("=1+1", "other"):
        seat.send("alfa1", order("buy", 1, "70.10", account=account))
    table = seat.screen.panel("positions").table
    seat.screen.reveal("positions")
    seat.until(lambda: len(table.records) == 2)
    QTest.keyClick(table, Qt.Key.Key_F, CONTROL)
    QTest.keyClicks(table.filter, "aug =1")
    QTest.keyClick(table, Qt.Key.Key_C, CONTROL)
    _, copied = QApplication.clipboard().text().splitlines()
    assert copied.split("\t")[:4] == [AUG, "'=1+1", "1", "70.10"]
    for name in ("out.csv", "out.xlsx"):
        QTest.keyClick(table, Qt.Key.Key_E, CONTROL)
        save_as(seat, tmp_path / name)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [(each["Account"], each["Profit, EUR"]) for each in csv.DictReader(file)] == [
            ("'=1+1", "-74.40")
        ]
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert [(each.value, each.data_type) for each in (cells[1], cells[-1])] == [
        ("=1+1", "s"),
        (-74.4, "n"),
    ]
    QTest.keyClick(table.filter, Qt.Key.Key_Escape)
    assert len(table.records) == 2


def test_a_replay_follows_its_slider_and_cannot_be_traded(seat):
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T10:00")))
    seat.send("alfa1", order("buy", 3, "70.10"))
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T11:00")))
    seat.choose(seat.shell.menus["file"], "Replay a day")
    seat.enter(seat.shown(DayDialog))
    replay = seat.shown(ReplayWindow)
    sheet = replay.workspace.part(SheetTabs).segments["power"]
    for seconds, ask, trades in ((3600, "70.30", 1), (3599, "70.10", 0)):
        replay.slider.setValue(seconds)
        seat.until(lambda ask=ask: sheet.sheet.index_of(AUG, "Ask").data() == ask)
        assert len(replay.workspace.panel("trades").records) == trades
    sheet.setCurrentIndex(sheet.sheet.index_of(AUG, "Ask"))
    seat.enter(sheet)
    assert seat.open_windows(QDialog) == [replay]
    assert not any(each.isVisible() for each in replay.workspace.panel("orders").buttons.values())
    seat.press(replay.play)
    seat.until(lambda: replay.workspace.panel("trades").records)
    replay.reject()
    seat.until(lambda: not replay.desk.trader.connected)
    assert seat.text(AUG, "Ask") == "70.30"


def test_an_unexpected_error_is_shown_logged_and_survived(seat, tmp_path):
    async def fail():
        raise ValueError("planted")

    reporter = ErrorReporter(seat.window, tmp_path)
    try:
        seat.screen.desk.tasks.start(fail())
        seat.press(seat.shown(ErrorDialog).copy)
        for _ in range(60):
            logging.getLogger("test").warning("x" * 100_000)
    finally:
        reporter.stop()
    assert "ValueError: planted" in QApplication.clipboard().text()
    assert len(list((tmp_path / "logs").iterdir())) == 4
    assert seat.send("alfa1", order("buy", 1, "70.10")).fills
