"""A class exam on a server process, with the instructor's window and two learners' windows."""

import json
from collections import defaultdict

import pytest
from qtpy.QtCore import Qt
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QPushButton

from hudex_desktop import client as hudex
from hudex_desktop.client._wire import Wire
from hudex_desktop.hosting.session import Listening
from hudex_desktop.settings.data_folder import DataFolder
from hudex_desktop.ui.app import features
from hudex_desktop.ui.course.exam.pages import ClassPaperPage, MarkedPage
from hudex_desktop.ui.course.exam.setting import SetExam
from hudex_desktop.ui.course.own_work import OwnWork
from hudex_desktop.ui.course.reminder import Reminder
from hudex_desktop.ui.sessions.joining import JoinDialog
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.shell.window import MainWindow
from hudex_desktop.ui.training.exam.window import ExamWindow
from hudex_desktop.ui.widgets.dialogs import Message
from tests.classwork import EXAM, SECRET
from tests.ui.seat import Seat
from tests.ui.test_course_window import open_course
from tests.ui.test_sessions import ask_to_join, guest, join, server  # noqa: F401

_OWN_QUESTIONS = f"""
::1:: Which fuel is solid? {{=Coal ~Gas ~Power ####Because {SECRET}.}}

::2:: How many hours has August? {{#744 ####Because {SECRET}.}}

::3:: Which fuel is piped? {{~Coal =Gas ~Power ####Because {SECRET}.}}
"""


@pytest.fixture
def new_desktop(bare_seat, qtbot, tmp_path):
    """Each has a data folder of its own."""
    seats = []

    def start():
        folder = DataFolder(tmp_path / f"desktop {len(seats)}")
        seats.append(Seat(qtbot, Shell(MainWindow(), folder, features())))
        return seats[-1]

    yield start
    for each in seats:
        each.run(each.shell.shut_down())
        each.window.deleteLater()


@pytest.fixture
def traffic(monkeypatch):
    """Every message that each user's desktop is sent, as it leaves the socket."""
    heard, log_in = defaultdict(list), Wire.log_in

    async def tapped(wire, login, *, again):
        receive = wire._socket.recv

        async def note(**options):
            data = await receive(**options)
            heard[login.user].append(data if isinstance(data, str) else data.decode())
            return data

        wire._socket.recv = note
        return await log_in(wire, login, again=again)

    monkeypatch.setattr(Wire, "log_in", tapped)
    return heard


def join_host(seat, host, account):
    host.send("operator", hudex.SetPassword(user=account, password="a-long-password"))
    ask_to_join(seat, host.shell.session.port, account, "a-long-password")
    seat.shown(Message).accept()
    seat.until(lambda: seat.screen and not seat.open_windows(JoinDialog))


def page_of(seat, kind=ClassPaperPage):
    seat.until(lambda: isinstance(seat.shown(ExamWindow).page, kind))
    return seat.shown(ExamWindow).page


def press(seat, widget, text):
    buttons = widget.findChildren(QPushButton)
    seat.press(next(each for each in buttons if each.text() == text and each.isVisible()))
    QApplication.processEvents()


def answer(seat, number, text):
    page = page_of(seat)
    seat.until(page.places[number - 1].isVisible)
    seat.press(page.places[number - 1])
    if page.card.box:
        seat.type(page.card.box, text)
    else:
        seat.press(next(each for each in page.card.choices if each.text.text() == text).letter)


def hand_in(seat):
    press(seat, page_of(seat), "Hand in…")
    seat.shown(Message).accept()
    seat.until(lambda: page_of(seat).sitting.finished)


def column(table, title):
    return [each[title] for each in table.texts()]


@pytest.mark.slow
def test_a_class_sits_an_exam_through_a_crash_and_hears_no_secret(
    traffic,
    server,  # noqa: F811
    bare_seat,
    new_desktop,
    tmp_path,
):
    teacher, eva, pal = bare_seat, new_desktop(), new_desktop()
    names = {"alfa1": "Kovács Éva", "beta1": "Nagy Pál", "gamma1": "Tóth Őrs"}
    join(teacher, server, "operator", server.operator_password)
    for user, name in names.items():
        teacher.send("operator", hudex.NameLearner(user=user, name=name))
    join(eva, server, "alfa1")
    tab = open_course(teacher, "Exam")
    teacher.press(tab.new)
    form = teacher.shown(SetExam)
    (file := tmp_path / "week 1.gift").write_text(_OWN_QUESTIONS)
    teacher.press(form.open_file)
    teacher.pick_file(file)
    teacher.until(lambda: form.length.text() == "3")
    teacher.type(form.minutes, "7,5")
    teacher.press(form.send_button)
    teacher.until(lambda: "Minutes: Type a whole number from 1 to 240" in form.refusal.text())
    teacher.type(form.minutes, "10")
    teacher.press(form.send_button)

    answer(eva, 1, "Coal")
    join(pal, server, "beta1")
    answer(pal, 1, "Gas")
    answer(pal, 2, "987654")
    teacher.until(lambda: column(tab.learners, "Answered") == ["1", "2", ""])
    teacher.until(lambda: "Time left: 9:5" in tab.state.text())
    assert not tab.questions.records

    server.stop(kill=True)
    eva.until(lambda: "The connection is lost" in page_of(eva).trouble.text())
    left = page_of(eva).paper.exam.seconds_left
    answer(eva, 2, "744")
    answer(eva, 3, "Gas")
    hand_in(eva)
    eva.until(lambda: page_of(eva).state.text() == "Your paper is not handed in yet.")
    server.start()
    eva.until(lambda: page_of(eva).state.text() == "The exchange has your paper.")
    # The exchange went on from the second that it had stored.
    assert left - 3 <= page_of(eva).paper.exam.seconds_left <= left

    # On another computer, Pál finds his answers.
    pal.run(pal.shell.shut_down())
    join(pal := new_desktop(), server, "beta1")
    assert page_of(pal).sitting.answers[1] == "987654"
    answer(pal, 3, "Gas")
    teacher.until(lambda: column(tab.learners, "Answered") == ["3", "3", ""])
    assert column(tab.learners, "State") == ["Handed in", "Writing", "Has not begun"]

    before_the_end = {user: "".join(traffic[user]) for user in ("alfa1", "beta1")}
    teacher.press(tab.end)
    teacher.shown(Message).accept()
    assert "Pass mark reached: 100% (3 of 3 right)" in eva.words(page_of(eva, MarkedPage))
    assert "Below the pass mark: 33% (1 of 3 right)" in pal.words(page_of(pal, MarkedPage))
    teacher.until(lambda: column(tab.questions, "Right, %") == ["50", "50", "100"])
    assert column(tab.learners, "Result, %") == ["100", "33", ""]
    assert "Right answer (1): Coal\nWrong answer (1): Gas" in tab.why.toPlainText()
    tab.learners.selectRow(1)
    teacher.press(tab.review)
    assert page_of(teacher, MarkedPage).title() == "Class exam: Exam 1 – Nagy Pál"

    for user, heard in before_the_end.items():
        assert "Which fuel is solid?" in heard
        assert SECRET not in heard
        assert SECRET in "".join(traffic[user])
    for user in before_the_end:
        everything = "".join(traffic[user])
        assert names[user] in everything
        for other in names.keys() - {user}:
            assert names[other] not in everything
            assert f'"{other}"' not in everything
        replies = (json.loads(each).get("reply", {}) for each in traffic[user])
        exams = [exam for each in replies for exam in each.get("classwork", {}).get("exams", ())]
        early = [each for each in exams if each["state"] != "ended"]
        assert {each["right"] for exam in early for each in exam.get("questions", ())} == {-1}
        assert {each.get("right") for exam in early for each in exam["papers"]} == {None}
    assert '"744"' not in before_the_end["beta1"]
    assert '"987654"' not in "".join(traffic["alfa1"])


def test_the_paper_keeps_to_itself_and_follows_the_language_and_the_instructor(seat, guest):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    join_host(guest, seat, "gamma1")
    seat.send("operator", EXAM)
    answer(guest, 1, "Coal")
    assert not seat.open_windows(ExamWindow)

    # The study guide is no way round it.
    guest.shown(ExamWindow).close()
    guest.until(lambda: not guest.open_windows(ExamWindow))
    assert "“Week 1” is open" in guest.words(guest.screen.part(Reminder))
    guest.choose(guest.shell.menus["training"], "Study guide")
    assert page_of(guest).sitting.answers == [1, None, None]
    assert not guest.shell.guides.action.isEnabled()

    guest.switch_language("Magyar")
    guest.until(lambda: "Szilárd?" in guest.words(page_of(guest)))
    QTest.keyClick(page_of(guest), Qt.Key.Key_PageDown)
    for each in ("Áram", "Gáz"):
        answer(guest, 2, each)
    guest.switch_language("English")
    tab = open_course(seat, "Exam")
    seat.until(lambda: column(tab.learners, "Answered") == ["2"])
    seat.press(tab.extend)
    guest.until(lambda: page_of(guest).clock.text().startswith("Time left: 14:"))
    seat.press(tab.call_off)
    seat.shown(Message).accept()
    guest.until(lambda: not guest.open_windows(ExamWindow))
    seat.until(lambda: tab.state.text() == "No exam has been set yet.")

    seat.press(tab.new)
    seat.press(seat.shown(SetExam).send_button)
    assert page_of(guest).sitting.answers == [None] * 30
    seat.send("operator", hudex.EndExam())
    page_of(guest, MarkedPage)
    guest.until(guest.shell.guides.action.isEnabled)
    guest.choose(guest.shell.menus["training"], "Homework and results")
    assert column(guest.shown(OwnWork).exams, "Result") == ["Below the pass mark: 0%"]


def test_answers_wait_for_a_new_login_and_those_that_came_too_late_are_counted(seat, guest):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    port = seat.shell.session.port
    join_host(guest, seat, "gamma1")
    seat.send("operator", EXAM)
    page_of(guest)
    seat.run(seat.shell.stop_hosting())
    guest.until(lambda: not guest.screen.desk.trader.connected)
    answer(guest, 3, "744")
    seat.send("operator", hudex.SetPassword(user="gamma1", password="another-password"))
    seat.run(seat.shell.host(Listening(port=port)))
    guest.until(lambda: "join again" in page_of(guest).trouble.text())
    ask_to_join(guest, port, "gamma1", "another-password")
    guest.until(lambda: page_of(guest).state.text() == "Your answers are stored.")

    seat.run(seat.shell.stop_hosting())
    guest.until(lambda: not guest.screen.desk.trader.connected)
    answer(guest, 1, "Coal")
    seat.send("operator", hudex.EndExam())
    seat.run(seat.shell.host(Listening(port=port)))
    assert "do not count: 1." in guest.words(page_of(guest, MarkedPage))
    assert page_of(guest, MarkedPage).sitting.answers == [None, None, "744"]
