import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest
from qtpy.QtGui import QImage
from qtpy.QtWidgets import QDialog, QLabel

from hudex_desktop.client import LocalExchange
from hudex_desktop.settings.data_folder import name_problem
from hudex_desktop.ui.app import features
from hudex_desktop.ui.shell.docking import Panel
from hudex_desktop.ui.shell.exchanges import NewExchangeDialog, OpenExchangeDialog
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.grid import Grid
from hudex_desktop.ui.widgets.locale import apply_language
from hudex_desktop.ui.widgets.theme import colours
from hudex_engine.resources import edition_file
from hudex_engine.store.journal import Journal
from tests.support import AUG, CHECKOUT, hudex, order


def test_a_first_start_asks_nothing_and_the_market_is_live(bare_seat):
    seat = bare_seat
    seat.run(seat.shell.open_exchange(seat.shell.data_folder.last_exchange()))
    assert not seat.open_windows(QDialog)
    assert [each.phase for each in seat.market.status.segments.values()] == ["open", "open"]
    assert all(each.settlement for each in seat.market.contracts.values())
    assert seat.text(seat.screen.panel("prices").contract, "Bid")
    first = seat.screen.panel("activity").records[0]
    seat.until(lambda: seat.screen.panel("activity").records[0] != first)
    assert seat.window.minimumSizeHint().width() <= 1366
    assert seat.window.minimumSizeHint().height() <= 700


@pytest.mark.parametrize("language", ["en", "hu"])
def test_no_table_needs_sideways_scrolling_at_1366(seat, language):
    apply_language(language)
    seat.run(seat.shell.rebuild())
    tabs, panels, too_wide = seat.screen.part(SheetTabs), seat.screen.docking, {}
    for place, panel in enumerate(panels.docks):
        tabs.setCurrentIndex(place % tabs.count())
        panels.reveal(panel)
        seat.qtbot.wait(20)
        for grid in seat.open_windows(Grid):
            too_wide[grid.accessibleName()] = (
                grid.horizontalHeader().length() - grid.viewport().width()
            )
    assert len(too_wide) > 12
    assert {name: pixels for name, pixels in too_wide.items() if pixels > 0} == {}


def test_several_exchanges_are_kept_and_a_wrong_rulebook_loses_nothing(seat, tmp_path):
    seat.send("alfa1", order("buy", 1, "69"))
    text = edition_file("2021").read_text(encoding="utf-8").replace('"2021"', '"<i>Mine"')
    rulebook = tmp_path / "mine.toml"
    rulebook.write_text(text.replace("sane_low = 10", "sane_low = -1"), encoding="utf-8")
    seat.choose(seat.shell.menus["file"], "New exchange")
    dialog = seat.shown(NewExchangeDialog)
    dialog.use_rulebook(rulebook)
    for name, said in (("a/b", "cannot contain"), ("Second", "power.sane_low: must be")):
        seat.type(dialog.name, name)
        seat.press(dialog.start_button)
        seat.until(lambda said=said: said in dialog.refusal.text())
    assert seat.screen.desk.live_orders("firm")
    rulebook.write_text(text, encoding="utf-8")
    seat.press(dialog.start_button)
    seat.until(lambda: not seat.open_windows(QDialog))
    assert "Second, rules <i>Mine" in seat.window.where.text()
    assert seat.market.orders == {}

    seat.choose(seat.shell.menus["file"], "Open exchange")
    chooser = seat.shown(OpenExchangeDialog)
    chooser.names.setCurrentRow(1)
    seat.enter(chooser)
    seat.until(lambda: seat.window.windowTitle().startswith("Test"))
    assert "a lost connection: 1" in seat.screen.part(Banners).withheld.text.text()
    assert seat.shell.data_folder.last_exchange() == "Test"


def test_an_exchange_in_use_gets_a_message_and_opens_once_free(bare_seat):
    seat = bare_seat
    other = seat.run(LocalExchange.create(seat.shell.data_folder.path("Busy")))
    seat.run(seat.shell.open_exchange("Busy"))
    assert "in use by another" in seat.window.message.text()
    seat.run(other.close())
    seat.run(seat.shell.open_exchange("Busy"))
    assert seat.screen.desk.trader.connected


def test_a_damaged_exchange_leaves_the_open_one_running(seat):
    seat.shell.data_folder.path("Broken").write_bytes(b"x" * 5000)
    seat.run(seat.shell.open_exchange("Broken"))
    assert "damaged" in seat.shown(Message).text.text()
    assert seat.screen.desk.trader.connected


def test_a_stopped_exchange_greys_its_prices_and_can_be_opened_again(seat):
    seat.run(seat.shell.exchange.close())
    lost = seat.screen.part(Banners).lost
    seat.until(lost.isVisible)
    assert colours().halted_fill in seat.cell_paint(AUG, "Ask")
    seat.click(AUG, "Ask")
    assert not seat.open_windows(QDialog)
    seat.press(lost.buttons[0])
    seat.until(lambda: seat.screen and seat.screen.desk.trader.connected)


def test_a_failing_handler_does_not_end_the_loop(seat, qtbot):
    async def fail():
        raise ValueError("planted")

    with qtbot.captureExceptions() as errors:
        seat.screen.desk.tasks.start(fail())
        seat.until(lambda: errors)
    seat.send("beta1", order("buy", 1, "70.00"))
    seat.until(lambda: seat.text(AUG, "Bid") == "70.00")


def test_closing_with_a_warning_open_is_clean(seat):
    seat.click(AUG, "Bid", 1)
    ticket = seat.shown(OrderTicket)
    seat.type(ticket.price, "60")
    seat.enter(ticket.price)
    seat.shown(PriceWarning)
    seat.run(seat.shell.shut_down())
    assert not seat.open_windows(QDialog)


def test_the_chart_does_not_pile_up_items(seat):
    chart = seat.screen.panel("prices")
    chart.redraw()
    before = len(chart.canvas.scene().items())
    for _ in range(20):
        chart.redraw()
    assert len(chart.canvas.scene().items()) == before


@pytest.mark.parametrize("name", ["", "a:b", "..", "NUL", "x" * 61, "tab\t", "end."])
def test_names_that_windows_cannot_store_are_refused(name):
    assert name_problem(name)
    assert not name_problem("Vizsga előtt 2.1")


def test_selftest_trades_and_saves_a_picture(qapp, tmp_path):
    done = hudex("selftest", "--language", "hu", "--screenshot", tmp_path / "window.png", text=True)
    assert (done.returncode, "bought 1 MW" in done.stdout) == (0, True), done.stderr
    assert QImage(str(tmp_path / "window.png")).width() >= 1366
    assert hudex("selftest", "--screenshot", tmp_path / "none" / "window.png").returncode == 1


@pytest.mark.skipif(os.name != "posix", reason="ends the desktop with a signal")
def test_the_desktop_exits_cleanly_and_logs_out(qtbot, tmp_path):
    command = [sys.executable, "-X", "faulthandler", "-m", "hudex_desktop", "--data-dir", tmp_path]
    with subprocess.Popen(command, cwd=CHECKOUT, stderr=subprocess.PIPE, text=True) as shell:
        try:
            qtbot.waitUntil((tmp_path / "preferences.json").exists, timeout=60_000)
        finally:
            shell.send_signal(signal.SIGTERM)
        errors = shell.communicate(timeout=60)[1]
    assert shell.returncode == 0
    assert not any(word in errors for word in ("Traceback", "Error", "destroyed"))
    with closing(Journal(tmp_path / "exchanges" / "Training.hudex")) as journal:
        assert not journal.recover().state.users["alfa1"].logged_in


def test_a_feature_adds_any_number_of_panels_and_its_own_menu_entry(seat):
    def furnish(workspace):
        for number in range(5):
            workspace.add_panels(Panel(f"extra{number}", f"Extra {number}", QLabel(), "records"))
        workspace.entries.action("orders", 3, "Last", lambda: workspace.reveal("extra4"))

    seat.shell._features = [*features(), Feature(furnish)]
    seat.run(seat.shell.rebuild())
    seat.until(seat.screen.isVisible)
    panels = next(e.menu() for e in seat.shell.menus["view"].actions() if e.text() == "&Panels")
    assert len(panels.actions()) == 24
    assert not seat.screen.panel("extra4").isVisible()
    seat.choose(seat.shell.menus["orders"], "Last")
    seat.until(seat.screen.panel("extra4").isVisible)


def test_the_start_loads_nothing_slow_that_only_a_later_window_needs():
    # PySide2 loads numpy by itself, so only what we add to Qt's own modules counts.
    program = (
        "import sys, qtpy; qt = set(sys.modules); "
        "import hudex_desktop.ui.app as app; app.features(); print(*set(sys.modules) - qt)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    slow = {"babel.messages", "cryptography", "numpy", "openpyxl", "websockets"}
    assert slow.isdisjoint(done.stdout.decode().split())
