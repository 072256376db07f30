"""Class scenarios in the real windows of an instructor and a learner."""

import csv
from typing import get_args

import pytest
from qtpy.QtWidgets import QTextBrowser

from hudex_desktop import client as hudex
from hudex_desktop.hosting.session import Listening
from hudex_desktop.training.scenarios.scenario_file import shipped_files
from hudex_desktop.ui.course.rounds.alone import Chooser, SoloBar
from hudex_desktop.ui.course.rounds.debrief import report
from hudex_desktop.ui.course.rounds.debrief.window import DebriefWindow
from hudex_desktop.ui.course.rounds.ending import EndQuestion
from hudex_desktop.ui.course.rounds.instructor.hands import Hands
from hudex_desktop.ui.course.rounds.instructor.look import LearnerView
from hudex_desktop.ui.course.rounds.instructor.projector import Projector
from hudex_desktop.ui.course.rounds.learner.strip import TaskStrip, TaskWindow
from hudex_desktop.ui.course.rounds.learner.watcher import TaskWatcher
from hudex_desktop.ui.course.rounds.score import PARTS
from hudex_desktop.ui.course.window import CourseWindow
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_engine.api.course import MistakeKind
from hudex_engine.core.course.tracking import _BREACHES
from tests.support import AUG, at, order
from tests.ui import rounds
from tests.ui.rounds import strip, tab
from tests.ui.seat import Seat
from tests.ui.test_class_exam import join_host, traffic  # noqa: F401
from tests.ui.test_sessions import guest  # noqa: F401

MINE = """title = "<b>Mine</b>"
brief = "Be quick."
minutes = 60
[[role]]
key = "supplier"
name = "Supplier"
job = "hedger"
brief.en = "Buy <i>August</i>."
brief.hu = "Vegye meg az augusztust."
contracts = ["base_month"]
max_position = 9
[[role.target]]
contract = "base_month"
net = 3
[[event]]
minute = 10
role = "supplier"
tender = "A mill calls."
contract = "base_month"
net = 2
premium = 5
[[event]]
minute = 10
role = "supplier"
news = "A whisper."
[[event]]
minute = 20
announce = "A shout."
"""


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.toml").write_text(MINE)
    return tmp_path / "mine.toml"


def all_text(seat, widget):
    pages = (each for each in widget.findChildren(QTextBrowser) if each.isVisible())
    return seat.words(widget) + "\n".join(each.toPlainText() for each in pages)


def fill_the_book(seat):
    seat.send("beta1", order("sell", 20, "70.10"))


def test_every_mistake_breach_and_part_of_a_score_has_its_words():
    assert set(report.MISTAKES) == set(get_args(MistakeKind))
    assert set(report.BREACHES) == {*_BREACHES, "otr", "sanction", "margin_call"}
    assert tuple(PARTS) == hudex.Score.__struct_fields__


def test_a_class_plays_a_round_and_is_ranked_and_debriefed(seat, guest, mine, tmp_path):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    seat.send("operator", hudex.NameLearner(user="gamma1", name="Tóth Őrs"))
    join_host(guest, seat, "gamma1")
    guest.click("Aug-21", "Settle")
    fill_the_book(seat)
    page = tab(seat, "Scenario")
    rounds.pick(seat, page.picker, mine)
    assert "A whisper." in all_text(seat, page)
    # BETA is connected as well, but must keep its quotes. ALFA is the instructor's own.
    assert page.cast.chosen() == {"BETA": "", "GAMMA": ""}
    page.cast.rows["BETA"][0].setCheckState(0, page.cast.rows["ALFA"][0].checkState(0))
    rounds.start(seat, mine)
    assert "A whisper." not in all_text(seat, page)
    task = strip(guest, "Buy <i>August</i>.", "you need +3 MW and hold 0. Buy 3 more.", "Paused")
    guest.until(lambda: guest.screen.contract == AUG)
    assert guest.screen.part(SheetTabs).currentIndex() == 0
    assert not seat.open_windows(TaskStrip)

    seat.press(page.controls.projector)
    projector = seat.shown(Projector)
    rounds.go_to(seat, 12)
    strip(guest, "For you alone: A whisper.", "sell 2 MW of BL Aug-21 at 73.50", "ask is 70.10")
    rounds.answer(guest, 1, accept=True)
    rounds.deal(guest, AUG, "Ask", 4)
    strip(guest, "you need +5 MW and hold +4. Buy 1 more.")
    assert task.progress.value() == 80
    rounds.go_to(seat, 30)
    seat.until(lambda: "A shout." in all_text(seat, projector))
    assert "Tóth Őrs" in all_text(seat, projector)
    assert not {"whisper", "mill", "August"} & set(
        all_text(seat, projector).replace(".", " ").split()
    )

    guest.press(task.details)
    details = guest.shown(TaskWindow)
    guest.until(lambda: "A shout." in all_text(guest, details))
    # 5% of 70.00 on the 744 MWh that are open.
    assert "Missed\n-2,604.00\n744 MWh open at the end × 3.50 EUR/MWh." in all_text(guest, details)

    rounds.end(seat)
    # The tender's 5,208.00, less 297.60 of spread, 74.40 of fees, 937.44 of risk and 2,604.00.
    strip(guest, "The round is over", "Score: +1,294.56 EUR")
    guest.press(task.debrief)
    debrief = guest.shown(DebriefWindow)
    guest.until(lambda: debrief.round)
    assert "2,604.00\nYou ended the round with 744 MWh open." in all_text(guest, debrief)
    assert "A plain execution would have scored +4,743.00 EUR" in all_text(guest, debrief)
    assert [(debrief.chart.played(e.at), e.net) for e in debrief.chart.trades] == [(12, 3), (12, 1)]
    guest.press(debrief.save)
    guest.pick_file(tmp_path / "debrief.pdf")
    guest.until((tmp_path / "debrief.pdf").exists)
    assert b"/Subtype /Image" in (tmp_path / "debrief.pdf").read_bytes()

    results = tab(seat, "Rounds")
    seat.until(results.announce.isEnabled)
    seat.press(results.announce)
    ranking = "<b>Mine</b>: Supplier 1. GAMMA +1,294.56 EUR"
    guest.until(lambda: guest.market.notices[-1].text == ranking)
    seat.press(results.export)
    seat.pick_file(tmp_path / "ranking.csv")
    seat.until((tmp_path / "ranking.csv").exists)
    rows = list(csv.reader((tmp_path / "ranking.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][:4] == ["Supplier", "1", "Tóth Őrs (GAMMA)", "1294.56"]
    assert round(sum(map(float, rows[1][4:])), 2) == 1294.56
    seat.press(results.debrief)
    seat.until(lambda: "The whole class" in all_text(seat, seat.shown(DebriefWindow)))


def test_a_hand_can_be_raised_and_lowered_outside_a_round(seat, guest):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    join_host(guest, seat, "gamma1")
    guest.choose(guest.shell.menus["training"], "Raise my hand")
    hands, own = seat.shown(Hands), guest.screen.part(TaskWatcher).hand
    assert hands.text.text() == "Raised hands: GAMMA"
    guest.until(own.isVisible)
    guest.press(own.buttons[0])
    guest.until(lambda: not own.isVisible() and not hands.isVisible())


def test_the_instructor_sees_a_hand_a_refusal_and_the_orders_and_answers(seat, guest, mine):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    join_host(guest, seat, "gamma1")
    seat.send("operator", hudex.StartRound(scenario=MINE, members={"GAMMA": ""}))
    task, trader = strip(guest), guest.screen.desk.trader
    guest.run(trader.send(order("buy", 2, "69.00")))
    assert not guest.run(trader.send(order("buy", 20, "69.00"))).ok
    guest.press(task.hand)
    guest.until(lambda: task.hand.text() == "Lower hand")
    hands = seat.shown(Hands)
    assert hands.text.text() == "Raised hands: GAMMA"
    seat.press(hands.buttons[0])
    seat.shown(CourseWindow)
    page = rounds.watched(seat, "GAMMA")
    shown = page.table.line(page.table.selected()[0])
    assert "HAND UP" in shown
    assert "9 MW" in page.refusal.text()
    seat.press(page.look)
    view = seat.shown(LearnerView)
    seat.until(lambda: [each["Price"] for each in view.orders.texts()] == ["69.00"])
    assert "Buy <i>August</i>." in view.task.toPlainText()

    seat.type(page.message, "Try <3> MW")
    seat.enter(page.message)
    guest.until(lambda: task.hand.text() == "Raise hand" and not hands.isVisible())
    guest.switch_language("Magyar")
    strip(guest, "Vegye meg az augusztust.")
    assert guest.screen.part(TaskWatcher).message.text.text() == "Az oktatótól: Try <3> MW"


def test_without_a_round_a_screen_asks_once_and_then_no_more(seat, guest, traffic):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    join_host(guest, seat, "gamma1")
    guest.qtbot.wait(700)
    answers = sum('"Answer"' in each for each in traffic["gamma1"])
    guest.qtbot.wait(1500)
    assert sum('"Answer"' in each for each in traffic["gamma1"]) == answers
    assert not guest.screen.part(TaskWatcher).height()


def test_faults_are_shown_and_a_mended_file_is_read_again(seat, tmp_path):
    page, copy = tab(seat, "Scenario"), tmp_path / "copy.toml"
    rounds.ask_to_start(seat, shipped_files()[0], ALFA="").accept()
    seat.until(lambda: "this exchange has none" in seat.shown(Message).text.text())
    seat.shown(Message).accept()
    seat.press(page.picker.save_copy)
    seat.pick_file(copy)
    seat.until(lambda: page.picker.choices.currentText() == "copy.toml")
    assert copy.read_bytes() == shipped_files()[0].read_bytes()
    copy.write_text(MINE.replace("net = 3", "nett = 3"))
    seat.press(page.start)
    seat.until(lambda: 'copy.toml, line 14: "nett" is not known' in page.picker.problem.text())
    copy.write_text(MINE)
    rounds.start(seat, copy)
    strip(seat, "Buy 3 more.")


def test_starting_and_ending_ask_first(seat, mine):
    mine.write_text('expiry = "base_quarter"\n' + MINE)
    question = rounds.ask_to_start(seat, mine, ALFA="supplier")
    assert "lose their orders, positions and hedge books: ALFA, BETA." in question.text.text()
    assert "from Mon 19 Jul 2021  09:00 to Tue 28 Sep 2021  08:01" in question.text.text()
    question.reject()
    seat.qtbot.wait(100)
    assert (rounds.latest(seat), seat.market.clock.now) == (None, at("2021-07-19T09:00"))

    mine.write_text(MINE)
    rounds.start(seat, mine)
    controls = tab(seat, "Scenario").controls
    seat.until(lambda: controls.pause.text() == "Run")
    seat.press(controls.pause)
    seat.until(lambda: seat.market.clock.speed == 1)
    seat.press(controls.end)
    seat.shown(EndQuestion).reject()
    assert rounds.latest(seat).phase == "playing"
    rounds.end(seat, counts=False)
    results = tab(seat, "Rounds")
    seat.until(lambda: results.choices.currentText() == "1. <b>Mine</b> (not counted)")
    assert not results.means.records


class Alone(Seat):
    def __init__(self, seat):
        self.qtbot, self.shell, self.window = seat.qtbot, seat.shell, seat.shown(TrainingWindow)
        self.bar = self.window.findChild(SoloBar)
        self.until(self.bar.pause.isVisible)

    @property
    def screen(self):
        return self.window.workspace

    def send(self, user, command):
        return self.run(self.bar.game.solo.operator.send(command))


def play_alone(seat, entry, path, role):
    seat.choose(seat.shell.menus["training"], entry)
    chooser = seat.shown(Chooser)
    rounds.pick(seat, chooser.picker, path)
    chooser.roles.setCurrentIndex(chooser.roles.findData(role))
    assert "Timetable" not in chooser.picker.outline.toPlainText()
    seat.press(chooser.play)
    return Alone(seat)


@pytest.mark.slow
def test_the_crisis_is_played_alone_and_the_users_own_exchange_is_left_as_it_was(seat):
    seat.send("alfa1", order("buy", 1, "69.00"))
    crisis = next(each for each in shipped_files() if "crisis" in each.name)
    me = play_alone(seat, "Play a scenario alone", crisis, "supplier")
    assert not strip(me, "Play begins in").hand.isVisible()
    me.press(me.bar.pause)
    strip(me, "Paused")
    rounds.go_to(me, 1)
    rounds.deal(me, "BL Q4-22", "Ask", 1)

    seat.switch_language("Magyar")
    seat.until(lambda: seat.shown(TrainingWindow) is not me.window)
    me = Alone(seat)
    strip(me, "+8 MW kell, a pozíciója +1.")
    rounds.go_to(me, 30, day=2)
    assert [(e.member, e.robot, e.done_percent) for e in rounds.latest(me).placings] == [
        ("ROBOT-1", True, 100),
        ("ALFA", False, 12),
    ]
    me.press(me.bar.end)
    me.press(me.shown(EndQuestion).end)
    debrief = me.shown(DebriefWindow)
    me.until(lambda: debrief.round)
    # The night takes no room on the chart.
    assert debrief.chart.played(me.market.clock.now) == pytest.approx(100)
    assert debrief.chart.x_text(70) == "K 08:01"
    me.press(me.bar.again)
    me.until(lambda: me.bar.pause.isVisible() and not me.market.fills)
    me.window.close()
    me.shown(Message).accept()
    seat.until(lambda: not seat.open_windows(TrainingWindow))
    assert rounds.latest(seat) is None
    assert (len(seat.screen.desk.live_orders()), seat.market.clock.now) == (
        1,
        at("2021-07-19T09:00"),
    )
