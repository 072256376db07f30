"""Each drill is failed with a typical mistake, and passed, through the real widgets."""

import json
import shutil
from datetime import datetime, timedelta

import pytest
from qtpy.QtCore import QEvent
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication

from hudex_desktop.client import LocalExchange, MoveClock
from hudex_desktop.i18n import formats
from hudex_desktop.training.drills import attempt
from hudex_desktop.training.drills.catalogue import Form, drills
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.training.coach import Coach
from hudex_desktop.ui.widgets.locale import apply_language
from hudex_engine.resources import edition_file
from tests.support import CHECKOUT, order
from tests.ui import drill_hands as hands
from tests.ui.seat import LEFT
from tests.ui.stage_seat import Learner


@pytest.fixture(autouse=True)
def _moves_only_when_told(monkeypatch):
    monkeypatch.setattr(attempt, "MOVE_SECONDS", 60)


@pytest.fixture
def me(bare_seat):
    return Learner(bare_seat)


def passed(me):
    file = me.shell.data_folder.root / "drills.json"
    return list(json.loads(file.read_text())["passed"]) if file.exists() else []


def open_own_exchange(seat, rules):
    path, at = seat.shell.data_folder.path("Own"), datetime(2021, 7, 19, 9)
    exchange = seat.run(LocalExchange.create(path, rules=rules, at=at))
    seat.run(seat.shell.show_exchange("Own", exchange))


def fail_and_pass(me, form, seed):
    """The two attempts have different seeds."""
    do = getattr(hands, form.drill.key.replace("-", "_"))
    me.begin(form.drill.key, guided=form.guided, seed=seed)
    before, first = passed(me), dict(me.attempt.facts)
    expected = do(me, slip=True)
    state, text = me.verdict()
    assert (state, passed(me)) == ("Not passed", before)
    assert expected in text
    me.press(me.coach.again)
    me.step(1)
    assert me.attempt.facts != first
    expected = do(me, slip=False)
    state, text = me.verdict()
    assert (state, set(passed(me))) == ("Drill passed", {*before, form.key}), text
    assert expected in text
    assumed = "The simulator's assumption" in me.coach.footnote.text()
    assert assumed == bool(form.drill.assumption)


@pytest.mark.parametrize("drill", drills(), ids=lambda drill: drill.key)
@pytest.mark.parametrize(
    ("edition", "seeds"),
    [
        ("2021", [(True, 100), (False, 200)]),
        pytest.param("2019", [(True, 300), (False, 400), (False, 500)], marks=pytest.mark.slow),
    ],
    ids=["2021", "2019"],
)
def test_a_drill_is_failed_by_a_mistake_and_then_passed(bare_seat, edition, seeds, drill):
    if edition != "2021":
        open_own_exchange(bare_seat, edition)
    me = Learner(bare_seat)
    for guided, seed in seeds:
        fail_and_pass(me, Form(drill, guided), seed + drills().index(drill))
        assert f"The figures are those of {edition}." in me.coach.footnote.text()


def test_a_drill_in_hungarian(bare_seat):
    apply_language("hu")
    bare_seat.run(bare_seat.shell.rebuild())
    me = Learner(bare_seat)
    me.begin("erroneous_trade")
    assert f"töröltesse eddig: {formats.clock(me.facts.deadline)}" in me.coach.task.text()
    hands.erroneous_trade(me, slip=False)
    state, text = me.verdict()
    assert state == "Sikerült"
    assert f"itt az ár {me.facts.slip}".replace(".", ",") in text
    assert "Piaci Szabályzat III.9.1, Technikai " in me.coach.footnote.text()


def test_a_change_of_language_on_the_desktop_sets_the_same_drill_again(seat):
    me = Learner(seat)
    me.begin("erroneous_trade", guided=False)
    seat.switch_language("Magyar")
    seat.until(lambda: seat.open_windows(Coach) not in ([], [me.coach]))
    coach = seat.shown(Coach)
    seat.until(lambda: coach.attempt)
    assert (coach.form, coach.again.text()) == (me.coach.form, "Újrakezdés")


def test_the_time_to_cancel_runs_out(me):
    me.begin("erroneous_trade")
    late = max(me.market.fills, key=lambda each: each.price).at + timedelta(minutes=20)
    me.run(me.attempt.operator.send(MoveClock(to=late + timedelta(seconds=1))))
    assert me.verdict() == (
        "Not passed",
        f"The time to ask ran out at {formats.clock(late)}, so the trade stands. Only the operator"
        " can allow a later request.",
    )


def test_a_double_click_does_not_skip_a_step(me):
    me.begin("halt")
    me.carry_on()
    me.next_step()
    QTest.mouseDClick(me.coach.carry_on, LEFT)
    me.on_order("cancel", price=me.facts.stale_price)
    me.until(lambda: len(me.screen.desk.live_orders()) == 1)
    assert me.attempt.steps_begun == 2


def test_a_dialog_is_moved_off_the_task(me):
    me.begin("sweep")
    me.click(me.facts.contract, "Ask")
    ticket, edge = me.shown(DealTicket), me.coach.mapToGlobal(me.coach.rect().bottomLeft())
    ticket.move(me.coach.mapToGlobal(me.coach.rect().topLeft()))
    assert ticket.frameGeometry().top() < edge.y()
    QApplication.sendEvent(me.window, QEvent(QEvent.Type.WindowDeactivate))
    me.until(lambda: ticket.frameGeometry().top() > edge.y())


def test_drills_leave_the_users_exchange_alone_and_carry_on_where_they_stopped(seat):
    seat.send("alfa1", order("buy", 2, "69.80"))
    shutil.copy(CHECKOUT / "tests" / "stored" / "drills.json", seat.shell.data_folder.root)
    me = Learner(seat)
    me.step(1)
    assert (me.coach.title.text(), me.coach.state.text()) == ("1. A first order", "Goal only")
    me.begin("first_order", guided=False)
    hands.first_order(me, slip=False)
    me.verdict()
    me.press(me.coach.next)
    me.step(1)
    assert (me.coach.title.text(), me.coach.state.text()) == ("2. Hit and lift", "Step 1 of 2")
    me.begin("kill")
    hands.kill(me, slip=False)
    me.verdict()
    assert me.coach.next.text() == "Now with only the goal"
    trader = me.screen.desk.trader
    me.window.close()
    seat.until(lambda: not seat.shell.tasks)
    assert not trader.connected
    assert [each.state for each in seat.market.orders.values()] == ["firm"]
    assert (seat.market.fills, seat.shell.data_folder.names()) == ([], ["Test"])
    me = Learner(seat)
    me.step(1)
    assert me.coach.title.text() == "2. Hit and lift"
    assert me.coach.list.text() == "Drills: 3 of 46 passed"
    assert [
        [each.text() for each in menu.actions() if "✓" in each.text()]
        for menu in me.coach.menus.values()
    ] == [["1. A first order  ✓", "11. The kill function  ✓"], ["1. A first order  ✓"]]


def test_a_pass_that_cannot_be_stored_is_said(me):
    (me.shell.data_folder.root / "drills.json").write_text('{"format": 2}')
    me.begin("sweep")
    hands.sweep(me, slip=False)
    assert me.verdict()[0] == "Drill passed"
    assert "a later version of the program wrote it" in me.coach.advice.text()


def test_a_rulebook_without_a_collar_has_no_collar_drill_and_keeps_the_others(bare_seat, tmp_path):
    lines = edition_file("2021").read_text(encoding="utf-8").splitlines()
    own = "\n".join(each for each in lines if not each.startswith("collar_percent"))
    (tmp_path / "own.toml").write_text(own.replace('"2021"', '"Mine"'), encoding="utf-8")
    open_own_exchange(bare_seat, tmp_path / "own.toml")
    me = Learner(bare_seat)
    me.choose(me.coach.menus[False], "9. ")
    me.until(me.coach.next.isVisible)
    assert "cannot be set under the rules in use, Mine." in me.coach.task.text()
    me.press(me.coach.next)
    me.step(1)
    assert (me.coach.title.text(), passed(me)) == ("10. Recover from HALT", [])
