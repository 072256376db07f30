"""The member's page and the operator's inbox, through the real widgets."""

from decimal import Decimal
from typing import get_args

import pytest
from qtpy.QtCore import Qt
from qtpy.QtWidgets import QComboBox

from hudex_desktop import client as hudex
from hudex_desktop.conformance import run, verdict
from hudex_desktop.ui.operator.console.window import Console
from hudex_desktop.ui.procedures import docket, words
from hudex_desktop.ui.procedures.feature import RequestBanner
from hudex_desktop.ui.procedures.fields import Asking, make_field
from hudex_desktop.ui.procedures.form import ProcedureForm
from hudex_desktop.ui.procedures.situation import look_up
from hudex_desktop.ui.procedures.standing import StandingWindow
from hudex_engine.model import procedures as model
from tests.samples import sample
from tests.support import AUG, at


@pytest.fixture(autouse=True)
def _quick_polls(monkeypatch):
    monkeypatch.setattr(docket, "_POLL_MILLISECONDS", 30)
    monkeypatch.setattr(docket.Docket, "pause_seconds", 0.02)


def standing(seat):
    seat.choose(seat.shell.menus["member"], "Standing")
    window = seat.shown(StandingWindow)
    seat.until(window.facts.text)
    return window


def inbox(seat):
    seat.choose(seat.shell.menus["operator"], "Inbox")
    page = seat.shown(Console).inbox
    seat.until(page.new.isEnabled)
    return page


def fill(seat, form, **values):
    for name, value in values.items():
        field = form.fields["Member"] if name == "member" else form.parts[name].widget
        if isinstance(field, QComboBox):
            assert field.findData(value) >= 0
            field.setCurrentIndex(field.findData(value))
        elif name == "papers":
            for each in value:
                field.ticks[each].click()
        else:
            seat.type(field, value)
    return form


def send(seat, form):
    seat.press(form.send_button)
    seat.until(lambda: not seat.open_windows(ProcedureForm))


def refusal(seat, form):
    seat.press(form.send_button)
    seat.until(form.refusal.isVisible)
    return form.refusal.text()


def new(seat, page, title, **values):
    seat.choose(page.kinds, title)
    return fill(seat, seat.shown(ProcedureForm), **values)


def act(seat, page, action, **values):
    seat.until(page.buttons[action].isVisible)
    seat.press(page.buttons[action])
    return fill(seat, seat.shown(ProcedureForm), **values)


def states(page):
    return [each["State"] for each in page.table.texts()]


def operate(seat, kind, member="ALFA", user="operator", **details):
    given = hudex.Particulars(**details)
    seat.send(user, hudex.OpenProcedure(kind=kind, member=member, details=given))


def test_everything_that_the_exchange_can_say_has_words_and_a_field(seat):
    for named, kind in (
        (words.KINDS, model.ProcedureKind),
        (words.EXPLAINED, model.ProcedureKind),
        (words.STAGES, model.Stage),
        (words.ACTIONS, model.Action),
        (words.PAPERS, model.Paper),
        (words.GROUNDS, model.Ground),
        (words.BREACHES, model.Breach),
        (words.PENALTIES, model.Penalty),
    ):
        assert set(named) == set(get_args(kind))
    asking = Asking(seat.run(look_up(seat.screen.desk)), "admission")
    without = [e for e in hudex.Particulars.__struct_fields__ if not make_field(e, asking)]
    assert without == ["test_run", "account"]


def test_a_trader_is_registered_from_the_page_and_the_inbox(seat):
    window, waiting = standing(seat), inbox(seat)
    form = new(seat, window.docket, "Trader's reg", trader="new one", code="A3")
    assert "no spaces" in refusal(seat, form)
    assert form.focusWidget() is form.parts["trader"].widget
    send(seat, fill(seat, form, trader="alfa3", papers=["authorisation", "clean_record"]))
    seat.until(lambda: states(waiting) == ["HUDEX is to decide"])
    row = waiting.table.texts()[0]
    assert (row["Rule"], row["Concerns"]) == ("Market Rules II.2.3", "alfa3")
    assert "22" in row["Deadline"]
    form = act(seat, waiting, "approve")
    assert "Still missing: the trader's passed exam." in refusal(seat, form)
    form.reject()
    send(seat, act(seat, waiting, "ask_papers"))
    banner = seat.screen.part(RequestBanner)
    seat.until(lambda: "Deadline: 17 Sep 23:59" in banner.text.text())
    send(seat, act(seat, window.docket, "supply", papers=["exam"]))
    seat.until(banner.isHidden)
    send(seat, act(seat, waiting, "approve"))
    seat.until(lambda: len(window.traders.records) == 3 and not waiting.table.records)
    assert "alfa3 is registered as a trader." in window.docket.history.toPlainText()


def test_an_otc_trade_is_entered_and_another_confirmed(seat):
    seat.choose(seat.shell.menus["member"], "Enter an OTC")
    terms = {"counterparty": "BETA", "contract": AUG, "price": "700", "quantity": "5"}
    form = fill(seat, seat.shown(ProcedureForm), **terms)
    assert "700.00" in refusal(seat, form)
    send(seat, fill(seat, form, price="70"))
    seat.send("beta1", hudex.AnswerProcedure(number=1, action="confirm"))
    terms = {"side": "buy", "contract": AUG, "price": Decimal(71), "quantity": 2}
    operate(seat, "otc", "", "gamma1", counterparty="ALFA", **terms)
    banner = seat.screen.part(RequestBanner)
    seat.until(banner.isVisible)
    seat.press(banner.buttons[0])
    form = act(seat, seat.shown(StandingWindow).docket, "confirm")
    assert f"GAMMA buys 2 MW of {AUG} from ALFA at 71.00" in seat.words(form)
    send(seat, form)
    seat.until(lambda: [each.net for each in seat.market.positions] == [3])


def test_a_fine_becomes_overdue_and_is_annulled_on_appeal(seat):
    window, page = standing(seat), inbox(seat)
    form = new(seat, page, "Sanction", member="ALFA", penalty="termination", text="<b>Late</b>")
    assert "needs an earlier one" in refusal(seat, form)
    assert not form.parts["fine_huf"].widget.isEnabled()
    send(seat, fill(seat, form, penalty="fine", fine_huf="200000"))
    seat.send("operator", hudex.MoveClock(to=at("2021-07-28T09:00")))
    seat.until(
        lambda: states(window.docket) == ["Fine to pay: overdue"] and window.sanctions.records
    )
    assert '"<b>Late</b>"' in window.docket.history.toPlainText()
    send(seat, act(seat, window.docket, "appeal", text="It was on time"))
    send(seat, act(seat, page, "annul", text="So it was"))
    seat.until(lambda: states(window.docket) == ["Annulled"] and not window.sanctions.records)


def test_the_committee_a_suspension_and_a_change_of_language(seat):
    window, page = standing(seat), inbox(seat)
    seat.send("operator", hudex.SuspendMember(member="GAMMA"))
    form = new(seat, page, "Pricing")
    listed = form.parts["contracts"].widget
    listed.findItems(AUG, Qt.MatchFlag.MatchExactly)[0].setSelected(True)
    send(seat, form)
    form = act(seat, window.docket, "comply")
    seat.type(form.parts["prices"].widget.boxes[AUG], "71.5")
    send(seat, form)
    seat.until(lambda: f"{AUG}: 71.50" in window.docket.history.toPlainText())
    send(seat, new(seat, page, "Member's susp", member="ALFA", ground="fgsz", text="Ended"))
    seat.until(lambda: "Suspended: Gas\n– Its agreement with FGSZ" in window.bars.text())
    seat.switch_language("Magyar")
    seat.until(lambda: "FGSZ-szerződése" in seat.shown(StandingWindow).bars.text())


def test_the_application_offers_only_passed_acceptance_tests(seat):
    folder, runs = seat.shell.data_folder.root, []
    for system in ("Good", "Unfinished"):
        made = run.Run(questionnaire=run.Questionnaire(member="A", system=system, version="1"))
        for case in verdict.mandatory(made)[system != "Good" :]:
            step = sample(run.Step)
            made.results[case.key] = run.Result(
                attempt=1, began=run.now(), ended=run.now(), steps=[step]
            )
        path = run.new_path(folder, made)
        path.parent.mkdir(exist_ok=True)
        run.save(made, path)
        runs.append(made)
    seat.send("operator", hudex.SaveMember(member=hudex.Member("ALFA", segments=())))
    window = standing(seat)
    assert "Not admitted" in window.facts.text()
    form = new(seat, window.docket, "Admission")
    assert form.parts["test_run"].widget.count() == 2
    send(seat, form)
    seat.until(lambda: f"Conformance test {runs[0].id}" in window.docket.history.toPlainText())
    assert "conformance" not in window.docket.table.records[0].missing


def test_an_exchange_opens_although_its_usual_trader_is_locked_out(seat):
    operate(seat, "slow_down", rate=5)
    seat.send("operator", hudex.MoveClock(to=at("2021-07-19T09:06")))
    locking = hudex.Particulars(trader="alfa1")
    seat.send("operator", hudex.AnswerProcedure(number=1, action="suspend", details=locking))
    seat.until(lambda: not seat.screen.desk.trader.connected)
    seat.run(seat.shell.open_exchange("Test"))
    assert seat.window.who.text() == "ALFA / alfa2"
