import csv

import pytest

from hudex_desktop.client import Announce, MoveClock
from hudex_desktop.hosting.session import Listening
from hudex_desktop.i18n import tr
from hudex_desktop.training.scenarios.ranking import REFUSALS
from hudex_desktop.training.scenarios.scenario_file import shipped_files
from hudex_desktop.ui.trading.banners import Banners
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.toolbar import TradingBar
from hudex_desktop.ui.training.classroom.briefing import Briefing
from hudex_desktop.ui.training.classroom.window import Classroom
from hudex_desktop.ui.training.classroom.words import BREACHES
from hudex_desktop.ui.widgets.dialogs import Message
from tests.support import AUG, at, order
from tests.ui.test_sessions import guest, join, server  # noqa: F401

MINE = """title = "<b>Mine</b>"
brief = "Be quick."
minutes = 60
[[target]]
contract = "base_month"
net = 3
"""


def open_room(seat):
    seat.choose(seat.shell.menus["training"], tr("&Class scenario…").replace("&", ""))
    return seat.shown(Classroom)


def choose(seat, button, path):
    seat.press(button)
    seat.pick_file(path)


@pytest.fixture
def room(seat, tmp_path):
    (tmp_path / "mine.toml").write_text(MINE)
    room = open_room(seat)
    choose(seat, room.open_file, tmp_path / "mine.toml")
    seat.until(lambda: "Be quick." in room.outline.toPlainText())
    return room


def test_every_kind_of_breach_has_a_name():
    assert set(BREACHES) == {*REFUSALS, "otr", "position", "sanction"}


def test_an_instructor_plays_a_scenario_and_gets_the_ranking(seat, room, tmp_path):
    seat.press(room.start)
    task = seat.shown(Briefing)
    seat.until(lambda: "Each breach costs 1,000.00 EUR." in task.text.text())
    assert task.text.text().startswith(
        "► <b>Mine</b>, until 10:00:00  • Be quick.  • Buy 3 MW net of BL Aug-21; a miss costs 5"
    )
    seat.until(lambda: room.ranking.records and not room.outline.isVisible())
    assert [each.member for each in room.ranking.records] == ["BETA"]
    room.close()
    seat.click(AUG, "Ask")
    ticket = seat.shown(DealTicket)
    seat.type(ticket.quantity, "3")
    seat.enter(ticket.quantity)
    seat.until(lambda: seat.market.fills)
    seat.send("operator", MoveClock(to=at("2021-07-19T10:00")))
    assert open_room(seat) is room
    seat.until(lambda: "final" in room.state.text() and not task.isVisible())
    # Bought at the mark, 70.10, for a fee of 3 x 744 x 0.025. BETA is 6 MW off, at 744 x 5 each.
    ranking = "1. ALFA -55.80 EUR (breaches: 0); 2. BETA -22,320.00 EUR (breaches: 0)"
    seat.press(room.publish)
    seat.until(lambda: seat.market.notices[-1].text == ranking)
    choose(seat, room.save, tmp_path / "ranking.csv")
    seat.until((tmp_path / "ranking.csv").exists)
    rows = list(csv.reader((tmp_path / "ranking.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][:3] == ["1", "ALFA", "alfa1"]
    assert float(rows[1][3]) == -55.8


def test_a_line_of_the_task_cannot_break_inside_a_number(seat):
    seat.send("operator", Announce(text="► 20 MW, 1\u00a0000\u00a0000,00 EUR"))
    assert seat.shown(Briefing).text.text() == "► 20 MW, 1\u00a0000\u00a0000,00 EUR"


def test_a_scenario_outlives_a_change_of_language(seat, room):
    seat.press(room.start)
    seat.until(lambda: room.ranking.records)
    seat.choose(seat.shell.menus["view"], "Magyar")
    seat.until(
        lambda: (
            seat.screen and seat.screen.part(TradingBar).phases["power"].text() == "Áram NYITOTT"
        )
    )
    assert "Be quick." in seat.shown(Briefing).text.text()
    room = open_room(seat)
    seat.press(room.stop)
    seat.until(lambda: room.state.text() == "<b>Mine</b>: végeredmény")


def test_faults_are_shown_and_a_mended_file_is_read_again(seat, room, tmp_path):
    room.choices.setCurrentIndex(0)
    seat.press(room.start)
    seat.until(lambda: "this exchange has none" in room.problem.text())
    copy = tmp_path / "copy.toml"
    choose(seat, room.save_copy, copy)
    seat.until(lambda: room.choices.currentText() == "copy.toml")
    assert copy.read_bytes() == shipped_files()[0].read_bytes()
    copy.write_text(MINE.replace("net", "nett"))
    seat.press(room.start)
    seat.until(lambda: room.problem.text().startswith('copy.toml, line 6: "nett" is not known'))
    copy.write_text(MINE)
    seat.press(room.start)
    seat.until(lambda: room.stop.isEnabled() and not room.problem.isVisible())


def test_the_clock_moves_to_the_next_day_only_if_the_instructor_agrees(seat, room):
    seat.send("operator", MoveClock(to=at("2021-07-19T16:30")))
    seat.press(room.start)
    seat.shown(Message).reject()
    seat.until(lambda: not seat.shell.tasks)
    assert (room.lesson, seat.market.clock.now) == (None, at("2021-07-19T16:30"))
    seat.press(room.start)
    seat.shown(Message).accept()
    seat.until(lambda: room.lesson and room.lesson.running)
    assert room.lesson.begun == at("2021-07-20T08:00")


def play_to_a_learner(instructor, learner, folder):
    """The learner has joined over the network, and buys 1 MW of the 3."""
    (folder / "mine.toml").write_text(MINE + '[[event]]\nminute = 30\nhalt = "power"')
    room = open_room(instructor)
    choose(instructor, room.open_file, folder / "mine.toml")
    instructor.until(lambda: "Minute 30: A halt begins (Power)." in room.outline.toPlainText())
    instructor.press(room.start)
    task = learner.shown(Briefing)
    learner.until(lambda: "Buy 3 MW" in task.text.text() and learner.text(AUG, "Ask") == "70.10")
    entries = {each.text(): each for each in learner.shell.menus["training"].actions()}
    assert not entries["&Class scenario…"].isEnabled()
    learner.click(AUG, "Ask")
    ticket = learner.shown(DealTicket)
    learner.type(ticket.quantity, "1")
    learner.enter(ticket.quantity)
    learner.until(lambda: learner.market.fills)
    instructor.send("operator", MoveClock(to=at("2021-07-19T09:45")))
    learner.until(learner.screen.part(Banners).halt.isVisible)
    instructor.until(room.stop.isEnabled)
    instructor.press(room.stop)
    instructor.until(lambda: "final" in room.state.text())
    learner.until(
        lambda: not task.isVisible() and not learner.screen.part(Banners).halt.isVisible()
    )
    first = room.ranking.texts()[0]
    assert (first["Traders"], first["MW off"], first["Its cost, EUR"]) == (
        "gamma1",
        "2",
        "7,440.00",
    )


def test_a_scenario_in_a_session_that_the_instructor_hosts(seat, guest, tmp_path):  # noqa: F811
    seat.run(seat.shell.host(Listening(port=0)))
    session = seat.shell.session
    client = seat.run(
        session.remote().connect("gamma1", seat.run(session.issue_password("gamma1")))
    )
    guest.run(guest.shell.show_joined("class", client))
    play_to_a_learner(seat, guest, tmp_path)


def test_a_scenario_on_a_server_that_the_instructor_joins(server, bare_seat, guest, tmp_path):  # noqa: F811
    join(bare_seat, server, "operator")
    join(guest, server, "gamma1")
    seller = guest.run(server.connect("beta1"))
    guest.run(seller.send(order("sell", 3, "70.10")))
    play_to_a_learner(bare_seat, guest, tmp_path)
    guest.run(seller.close())
