import asyncio
import os
import subprocess
import sys

import pytest
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QDialog

from hudex_desktop.training.demo.scenes import scenes
from hudex_desktop.ui.operator.controls import OperatorControls
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.tickets.warning import PriceWarning
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.training.demo.presenter import Presenter, present
from hudex_desktop.ui.training.feature import offer_tour
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.banner import Banner
from tests.support import AUG, CHECKOUT
from tests.ui.stage_seat import Audience


def record(market):
    return market.trades, market.fills, market.orders, dict(market.contracts)


def test_the_demo_lasts_five_minutes():
    assert sum(each.seconds for each in scenes(short=False)) == 300


@pytest.mark.slow
def test_the_demo_shows_what_it_says_and_is_the_same_stepped_or_left_to_run(bare_seat):
    me = Audience(bare_seat, "&Five-minute demo")
    me.pause()
    seen = {}
    for number, scene in enumerate(scenes(short=False), 1):
        me.step_to(number)
        seen[scene.action or number] = me.presenter.caption.text()
        screen = me.screen
        if scene.action == "deal":
            me.until(lambda: me.screen.panel("trades").records)
            (fill,) = me.market.fills
            assert f"{fill.quantity} MW at {fill.price}," in seen["open_deal"]
        elif scene.action == "be_warned":
            assert not me.shown(PriceWarning).isModal()
            assert "more than 5% from the best" in seen["be_warned"]
        elif scene.action == "halt":
            me.until(screen.part(Banners).halt.isVisible)
            assert [each.cause for each in screen.desk.live_orders("withheld")] == ["halt"]
        elif scene.action == "firm":
            assert len(screen.desk.live_orders("firm")) == 1
        elif scene.action == "run_wild":
            me.until(lambda: me.screen.panel("otr").gauges["power", "number"].level == "near")
    margin = (me.market.contracts[AUG].settlement - fill.price) * fill.quantity * 744
    assert f"today is {margin:,} EUR" in seen["read_statement"]
    stepped = record(me.market)
    me.window.close()
    bare_seat.until(lambda: not bare_seat.shell.tasks)

    running = asyncio.ensure_future(present(bare_seat.shell, speed=100, close_at_end=True))
    training = bare_seat.shown(TrainingWindow)
    bare_seat.until(lambda: hasattr(training, "workspace"))
    market = training.workspace.desk.market
    # Scene by scene, so that a busy machine does not run out of patience.
    presenter = training.findChild(Presenter)
    while not running.done():
        before = presenter.shown
        bare_seat.until(lambda: running.done() or presenter.shown is not before)  # noqa: B023
    assert running.result()
    assert record(market) == stepped


def test_the_audience_cannot_touch_the_screen_until_the_presenter_takes_over(seat):
    me = Audience(seat, "&Five-minute demo")
    me.pause()
    me.step_to(3)
    sheet, index = me.cell(AUG, "Ask")
    where = sheet.viewport().mapTo(me.window, sheet.visualRect(index).center())
    shield = me.presenter.pointer.shield
    assert me.window.childAt(where) is shield
    QTest.keyClick(shield, Qt.Key.Key_N, Qt.KeyboardModifier.ControlModifier)
    assert me.open_windows(QDialog) == []
    QTest.keyClick(shield, Qt.Key.Key_Escape)
    me.until(lambda: me.market.clock.speed == 1)
    assert me.window.childAt(where) is sheet.viewport()
    me.press(me.screen.part(TradingBar).widgetForAction(me.screen.part(OperatorControls).pause))
    me.until(lambda: not me.market.clock.speed and not me.screen.desk._frame.kinds)
    me.click(AUG, "Ask")
    me.enter(me.shown(DealTicket).quantity)
    me.until(lambda: me.market.fills)
    assert seat.market.fills == []
    me.press(me.presenter.again)
    me.until(lambda: me.presenter.player and me.presenter.place.text() == "1 / 18")
    assert me.market.fills == []


def test_a_looping_demo_starts_again(bare_seat):
    bare_seat.shell.tasks.start(present(bare_seat.shell, short=True, loop=True, speed=100))
    presenter = bare_seat.shown(Presenter)
    bare_seat.until(lambda: presenter.player)
    first, market = presenter.player, presenter.training.workspace.desk.market
    bare_seat.until(lambda: presenter.player not in (None, first))
    assert (len(market.fills), first.stopped) == (1, False)


@pytest.mark.parametrize("take", [True, False])
def test_the_first_start_offers_a_tour_and_trading_goes_on_meanwhile(seat, take):
    offer_tour(seat.shell, seat.screen)
    offer = seat.shown(Banner)
    assert QApplication.activeModalWidget() is None
    seat.click(AUG, "Ask")
    seat.enter(seat.shown(DealTicket).quantity)
    seat.until(lambda: seat.market.fills)
    seat.press(offer.buttons[0 if take else 1])
    assert not offer.isVisible()
    if take:
        presenter = seat.shown(Presenter)
        seat.until(lambda: presenter.place.text() == "1 / 8")
        assert presenter.leave.text() == "Skip"
        seat.press(presenter.leave)
    seat.until(lambda: not seat.shell.tasks)
    assert seat.open_windows(TrainingWindow) == []


def test_the_tour_ends_with_the_screen_handed_over(bare_seat):
    me = Audience(bare_seat, "Short t&our")
    me.pause()
    me.step_to(len(scenes(short=True)))
    me.press(me.presenter.step)
    me.until(lambda: me.presenter.finished and me.market.clock.speed == 1)
    assert (me.presenter.leave.text(), me.presenter.pointer.shield.isVisible()) == ("Close", False)


def hudex(folder, *arguments):
    command = [sys.executable, "-m", "hudex_desktop", "--data-dir", str(folder), *arguments]
    environment = {**os.environ, "PYTHONPATH": str(CHECKOUT)}
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=False)


@pytest.mark.slow
def test_the_command_plays_to_the_end_in_hungarian_and_stores_nothing(tmp_path):
    done = hudex(tmp_path, "demo", "--exit", "--speed", "100", "--language", "hu")
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("speed", ["0", "nan", "fast", "101"])
def test_a_wrong_speed_is_refused(tmp_path, speed):
    done = hudex(tmp_path, "demo", "--speed", speed)
    assert (done.returncode, "from 0.25 to 100" in done.stderr) == (2, True)
