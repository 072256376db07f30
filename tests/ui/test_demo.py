import os
import subprocess
import sys

import pytest
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QDialog

from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.risk.call_banner import CallBanner
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.training.demo.chooser import Chooser
from hudex_desktop.ui.training.demo.presenter import Presenter
from hudex_desktop.ui.training.feature import offer_tour
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.banner import Banner
from tests.support import AUG, CHECKOUT
from tests.ui.audience import SCENES, Audience

KEY = Qt.Key


def test_the_audience_cannot_touch_the_screen_until_the_presenter_takes_over(seat):
    me = Audience(seat)
    me.pick("depth")
    sheet, index = me.cell(AUG, "Ask")
    where = sheet.viewport().mapTo(me.window, sheet.visualRect(index).center())
    assert me.window.childAt(where) is me.presenter.shield
    QTest.keyClick(me.presenter.shield, KEY.Key_N, Qt.KeyboardModifier.ControlModifier)
    assert me.open_windows(QDialog) == []
    me.key(KEY.Key_Escape)
    me.handed_over()
    assert me.window.childAt(where) is sheet.viewport()
    me.buy(AUG)
    assert seat.market.fills == []
    me.press(me.presenter.back)
    me.see("depth")
    assert (me.market.fills, me.window.childAt(where)) == ([], me.presenter.shield)
    me.press(me.presenter.again)
    me.see("welcome")


@pytest.mark.parametrize(("entry", "place"), [("Two-minute", "1 / 9"), ("Five-minute", "1 / 22")])
def test_the_training_menu_offers_both_lengths(bare_seat, entry, place):
    bare_seat.choose(bare_seat.shell.menus["training"], entry)
    presenter = bare_seat.shown(Presenter)
    bare_seat.until(lambda: presenter.shown)
    assert presenter.place.text() == place


def test_the_keys_step_within_the_selection_and_an_extra_scene_leads_back_into_it(bare_seat):
    me = Audience(bare_seat)
    me.choose(me.presenter.selection_menu, "Two minutes")
    assert (me.presenter.selections.text(), me.presenter.back.isEnabled()) == ("Two minutes", False)
    for key in (KEY.Key_Left, KEY.Key_Right, KEY.Key_PageDown):
        me.key(key)
    me.see("trade")
    assert me.presenter.place.text() == "3 / 9"
    me.key(KEY.Key_PageUp)
    me.see("sheet")
    assert me.market.fills == []
    me.pick("ticket")
    assert me.presenter.place.text() == "Extra scene"
    me.key(KEY.Key_Right)
    me.see("trade")
    assert me.presenter.pause.text() == "Play"


def test_no_caption_stands_over_the_scenes_that_are_passed_through(bare_seat):
    me = Audience(bare_seat)
    presenter, seen = me.presenter, []

    def look(_):
        if presenter.shown is None:
            seen.append((presenter.caption.text(), presenter.shield.is_curtain))

    me.screen.desk.trader.subscribe(look)
    me.pick("corrected")
    assert set(seen) == {("", True)}
    assert not presenter.shield.is_curtain


def test_an_own_selection_is_played_and_remembered(bare_seat):
    me = Audience(bare_seat)
    me.choose(me.presenter.selection_menu, "My own")
    chooser = me.shown(Chooser)
    assert chooser.total.text() == "Length: 5:00"
    me.press(chooser.tick_none)
    assert not chooser.use.isEnabled()
    for key in ("call", "warning"):
        QTest.keyClick(chooser.ticks[SCENES[key]], KEY.Key_Space)
    assert chooser.total.text() == "Length: 0:32"
    me.press(chooser.use)
    me.see("warning")
    me.press(me.presenter.step)
    me.see("call")
    assert me.presenter.place.text() == "2 / 2"
    assert DataFolder(me.shell.data_folder.root).preferences.demo_scenes == ["warning", "call"]

    me.press(me.presenter.step)
    me.handed_over()
    assert "skipped to its next opening" in me.presenter.caption.text()
    assert {each.phase for each in me.market.status.segments.values()} == {"open"}
    me.until(me.screen.part(CallBanner).deposit.isVisible)
    assert me.market.balance().fault is None


def test_closing_the_chooser_changes_nothing(bare_seat):
    me = Audience(bare_seat)
    me.pick("sheet")
    me.choose(me.presenter.selection_menu, "My own")
    chooser = me.shown(Chooser)
    me.press(chooser.tick_all)
    QTest.keyClick(chooser, KEY.Key_Escape)
    me.until(lambda: not me.window.tasks)
    assert (me.presenter.place.text(), me.presenter.playing) == ("2 / 22", True)
    assert me.shell.data_folder.preferences.demo_scenes == []


@pytest.mark.parametrize(
    ("stored", "name", "place"),
    [(["gone", "sheet"], "My own selection", "1 / 1"), (["gone"], "Five minutes", "1 / 22")],
)
def test_a_stored_selection_loses_scenes_that_are_no_more(bare_seat, stored, name, place):
    bare_seat.shell.data_folder.preferences.demo_scenes = stored
    presenter = Audience(bare_seat, "own").presenter
    assert (presenter.selections.text(), presenter.place.text()) == (name, place)


@pytest.mark.parametrize(
    ("key", "contract"), [("end", "BL Nov-21"), ("settlement", AUG), ("nomination", "Sep-21")]
)
def test_the_market_that_is_handed_over_can_be_traded(bare_seat, key, contract):
    me = Audience(bare_seat)
    me.pick(key)
    me.press(me.presenter.step if key == "end" else me.presenter.take_over)
    me.handed_over()
    assert ("had closed" in me.presenter.caption.text()) == (key != "end")
    me.buy(contract)
    assert me.market.fills[-1].contract == contract


def test_a_looping_demo_starts_again(bare_seat):
    me = Audience(bare_seat, "two", loop=True)
    me.pick("end")
    me.press(me.presenter.step)
    me.see("welcome")
    assert me.presenter.shield.isVisible()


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
        seat.until(lambda: presenter.place.text() == "1 / 7")
        assert presenter.leave.text() == "Skip"
        seat.press(presenter.leave)
    seat.until(lambda: not seat.shell.tasks)
    assert seat.open_windows(TrainingWindow) == []


def test_the_tour_ends_with_the_screen_handed_over(bare_seat):
    me = Audience(bare_seat, "tour")
    while me.presenter.playing and me.presenter.player.following:
        me.press(me.presenter.step)
    me.see("corrected")
    me.press(me.presenter.step)
    me.handed_over()
    assert (me.presenter.finished, me.presenter.leave.text()) == (True, "Close")
    assert "close this window" in me.presenter.caption.text()


def hudex(folder, *arguments):
    command = [sys.executable, "-m", "hudex_desktop", "--data-dir", str(folder), *arguments]
    environment = {**os.environ, "PYTHONPATH": str(CHECKOUT)}
    return subprocess.run(command, capture_output=True, text=True, env=environment, check=False)


@pytest.mark.slow
@pytest.mark.parametrize("scenes", [(), ("--scenes", "two")])
def test_the_command_plays_to_the_end_in_hungarian_and_stores_nothing(tmp_path, scenes):
    done = hudex(tmp_path, "demo", "--exit", "--speed", "100", "--language", "hu", *scenes)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("speed", ["0", "nan", "fast", "101"])
def test_a_wrong_speed_is_refused(tmp_path, speed):
    done = hudex(tmp_path, "demo", "--speed", speed)
    assert (done.returncode, "from 0.25 to 100" in done.stderr) == (2, True)
