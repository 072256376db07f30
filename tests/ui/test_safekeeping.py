"""The window's guards against losing an exchange or its time."""

import asyncio

import pytest
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest

from hudex_desktop.ui.operator.console.long_move import MoveProgress
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from tests.engine.store.test_damage import flip, two_days
from tests.support import MONDAY, at
from tests.ui.test_console import page


def ask_to_move(seat, clock, to):
    clock.box.setFocus()
    clock.box.show_moment(at(to))
    seat.press(clock.move)
    return seat.shown(Message)


@pytest.mark.parametrize("way", ["button", "escape"])
def test_a_move_to_a_mistyped_year_is_asked_about_and_can_be_paused(seat, way):
    clock = page(seat, "market").clock
    question = ask_to_move(seat, clock, "2061-07-19T09:00")
    assert "Move the clock 14,610 days on?" in seat.words(question)
    question.reject()
    seat.until(lambda: not seat.open_windows(Message))
    assert seat.market.clock.now == at(MONDAY)
    ask_to_move(seat, clock, "2061-07-19T09:00").accept()
    progress = seat.shown(MoveProgress)
    seat.until(lambda: progress.bar.value() > 0)
    seat.press(progress.pause) if way == "button" else QTest.keyClick(progress, Qt.Key.Key_Escape)
    assert "did not reach 2061-07-19 09:00:00" in seat.words(seat.shown(Message))
    seat.until(lambda: not seat.open_windows(MoveProgress))
    assert seat.market.clock.now < at("2041-07-19T09:00")


def test_a_long_move_that_arrives_leaves_nothing_open(seat):
    ask_to_move(seat, page(seat, "market").clock, "2021-08-19T09:00").accept()
    seat.until(lambda: seat.market.clock.now == at("2021-08-19T09:00"))
    seat.until(lambda: not seat.open_windows(MoveProgress) and not seat.open_windows(Message))


def test_opening_a_damaged_exchange_says_so_once(bare_seat):
    seat = bare_seat
    flip(seat.run(two_days(seat.shell.data_folder.path("Old"))), 6)
    seat.run(seat.shell.open_exchange("Old"))
    warning = seat.shown(Message)
    assert "The first is number 6, from 2021-07-19 10:00:00 or later." in seat.words(warning)
    warning.accept()
    seat.run(seat.shell.rebuild())
    seat.run(asyncio.sleep(0.1))
    assert not seat.open_windows(Message)


def test_no_file_is_saved_over_an_exchange(seat, tmp_path, monkeypatch):
    answers = [seat.shell.data_folder.path("Test"), tmp_path / "a.csv"]

    async def choose(*_):
        return answers.pop(0)

    monkeypatch.setattr("hudex_desktop.ui.widgets.file_dialogs._choose", choose)
    chosen = asyncio.ensure_future(choose_file(seat.window, "Export", "CSV (*.csv)", "a.csv"))
    refusal = seat.shown(Message)
    assert "Test.hudex holds an exchange" in seat.words(refusal)
    refusal.accept()
    assert seat.run(chosen) == tmp_path / "a.csv"
