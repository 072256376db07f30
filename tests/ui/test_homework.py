"""Drills as homework: set in class, passed at home, and handed in at the next lesson."""

from datetime import date, timedelta

from qtpy.QtCore import Qt

from hudex_desktop import client as hudex
from hudex_desktop.hosting.session import Listening
from hudex_desktop.training.drills import attempt
from hudex_desktop.training.drills.progress import Progress
from hudex_desktop.ui.course.own_work import OwnWork
from hudex_desktop.ui.course.reminder import Reminder
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.training.coach import Coach
from tests.ui import drill_hands
from tests.ui.stage_seat import Learner
from tests.ui.test_class_exam import column, join_host
from tests.ui.test_course_window import open_course
from tests.ui.test_sessions import ask_to_join, guest  # noqa: F401


def rejoin(seat, host, account):
    before = seat.screen
    host.send("operator", hudex.SetPassword(user=account, password="a-long-password"))
    ask_to_join(seat, host.shell.session.port, account, "a-long-password")
    seat.until(lambda: seat.screen not in (None, before))


def test_a_drill_passed_at_home_counts_for_its_learner_alone(seat, guest, monkeypatch):  # noqa: F811
    monkeypatch.setattr(attempt, "MOVE_SECONDS", 60)
    seat.run(seat.shell.host(Listening(port=0)))
    for user in ("alfa2", "gamma1"):
        seat.send("operator", hudex.NameLearner(user=user, name=""))
    join_host(guest, seat, "gamma1")
    tab = open_course(seat, "Homework")
    seat.press(tab.add)
    form = seat.shown(Form)
    seat.press(form.send_button)
    seat.until(lambda: form.refusal.text() == "Tick at least one drill.")
    for place in (0, 3):
        form.fields["Drills"].item(place).setCheckState(Qt.CheckState.Checked)
    seat.press(form.send_button)
    guest.until(lambda: "as homework: 2." in guest.words(guest.screen.part(Reminder)))

    guest.run(guest.shell.open_exchange("At home"))
    me = Learner(guest)
    me.begin("first_order")
    drill_hands.first_order(me, slip=False)
    assert me.verdict()[0] == "Drill passed"
    guest.choose(guest.shell.menus["training"], "Homework and results")
    work = guest.shown(OwnWork)
    assert [each[:6] for each in column(work.drills, "State")] == ["Passed", "Not pa"]
    work.drills.selectRow(1)
    guest.press(work.start)
    guest.until(lambda: not guest.shown(Coach).form.guided)
    guest.shown(Coach).training.close()

    # Someone else sits down at the same computer.
    rejoin(guest, seat, "alfa2")
    guest.until(lambda: "as homework: 2." in guest.words(guest.screen.part(Reminder)))
    rejoin(guest, seat, "gamma1")
    guest.until(lambda: "as homework: 1." in guest.words(guest.screen.part(Reminder)))
    seat.until(lambda: column(tab.learners, "Drills passed") == ["0", "1"])
    assert column(tab.drills, "Passed it") == ["1", "0"]

    # A pass in the lesson arrives at once, and one after the day is called late.
    second = tab.drills.records[1]
    Progress(guest.shell.data_folder.root).record(second.key, second.due + timedelta(1), "gamma1")
    tab.drills.selectRow(1)
    seat.until(lambda: column(tab.learners, "The chosen drill")[1].startswith("Late, on"))
    assert second.due == date.today() + timedelta(days=7)
    seat.press(tab.remove)
    seat.until(lambda: len(tab.drills.records) == 1)
