"""Follows each guide in the real window, in both languages, and saves the manual's pictures.

python3 installers/start.py test tests/ui/take_pictures.py
"""

import io
from datetime import date

import pytest
from PIL import Image
from qtpy.QtCore import QBuffer, QPoint
from qtpy.QtGui import QColor, QPainter

from hudex_desktop import client as hudex
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.i18n import LANGUAGES, language, tr
from hudex_desktop.product import DOCS
from hudex_desktop.ui.conformance import testing
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.conformance.questionnaire import QuestionnaireDialog
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.training.demo.chooser import Chooser
from hudex_desktop.ui.widgets.theme import colours
from tests.fix.plain import Member
from tests.support import order
from tests.ui import stage_seat, test_exam
from tests.ui.audience import Audience
from tests.ui.test_conformance import Person

PICTURES = DOCS / "guides" / "pictures"
MONTH = "BL Sep-21"


def save(seat, widget, name, *, over=None, height=None):
    """With 128 colours and no dithering, a window takes a fifth of the bytes."""
    seat.qtbot.wait(400)
    picture = (over or widget).grab()
    if over:
        painter = QPainter(picture)
        place = widget.rect().translated(over.mapFromGlobal(widget.mapToGlobal(QPoint(0, 0))))
        painter.drawPixmap(place, widget.grab())
        painter.setPen(QColor(colours().faint))
        painter.drawRect(place)
        painter.end()
    data = QBuffer()
    picture.copy(0, 0, picture.width(), height or picture.height()).save(data, "PNG")
    image = Image.open(io.BytesIO(bytes(data.data()))).convert("RGB")
    path = name if name == DOCS / "desktop.png" else PICTURES / f"{name}.{language()}.png"
    image.quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def choose(seat, menu, entry):
    seat.choose(seat.shell.menus[menu], tr(entry).replace("&", ""))


@pytest.fixture(params=LANGUAGES)
def reader(request, bare_seat):
    """At a simulated market, paused so that each picture has the same prices."""
    seat = bare_seat
    path = seat.shell.data_folder.path("HUDEX")
    exchange = seat.run(hudex.LocalExchange.create(path, at=date(2021, 7, 19), seed=1))
    seat.run(seat.shell.show_exchange("HUDEX", exchange, is_new=True))
    if request.param != language():
        seat.switch_language(LANGUAGES[request.param])
    return seat


def test_the_traders_first_trade(reader):
    reader.click(MONTH, "Ask")
    ticket = reader.shown(DealTicket)
    reader.type(ticket.quantity, "2")
    guide = (DOCS / "guides" / "trader.en.md").read_text(encoding="utf-8")
    assert f"{reader.market.asks(MONTH)[0].price * 1440:,} EUR" in guide, "it quotes the picture"
    save(reader, ticket, "deal", over=reader.window)
    reader.press(ticket.send_button)
    reader.until(lambda: reader.market.positions)
    if language() == "en":
        reader.send("alfa1", order("buy", 5, reader.market.bids(MONTH)[0].price, MONTH))
        reader.send("operator", hudex.SetClockSpeed(speed=1))
        reader.qtbot.wait(7000)
        save(reader, reader.window, DOCS / "desktop.png")


def test_the_traders_exam(reader):
    me = test_exam.Learner(reader)
    me.room.resize(940, 690)
    for topic, rights in enumerate((9, 6)):
        me.press("Practise", topic)
        for number in range(10):
            me.answer(right=number < rights)
            if (topic, number) == (1, 7):
                save(reader, me.room, "practice", height=410)
            me.press("Next question")
        me.press("Back to the overview")
    save(reader, me.room, "overview")
    me.press("Start the exam")
    me.answer(right=True)
    me.press("Hand in…")
    me.confirm("Hand in")
    reader.until(lambda: me.buttons("Save as PDF…"))


def test_the_traders_drill(reader):
    me = stage_seat.Learner(reader)
    me.begin("hit_and_lift")
    save(me, me.window, "drill")


def ask_for_the_test(seat, subject):
    choose(seat, "training", "&Acceptance test…")
    dialog = seat.shown(QuestionnaireDialog)
    dialog.subject.setCurrentIndex(dialog.subject.findData(subject))
    for box, text in (
        (dialog.member, "Minta Kft."),
        (dialog.system, "OMS"),
        (dialog.version, "1.0"),
    ):
        seat.type(box, text)
    return dialog


def test_the_tester_at_the_desktop(reader):
    reader.press(ask_for_the_test(reader, "hand").start)
    me = Person(reader)
    me.press(me.prompter.go_on)
    me.until(me.prompter.log_on.isVisible)
    me.log_on(me.prompter.task.facts["cancel_on_disconnect"])
    me.until(me.prompter.typed.isVisible)
    save(me, me.prompter.training, "instruction", height=460)


def test_the_tester_over_fix(reader, monkeypatch):
    monkeypatch.setattr(testing, "FIX_PORT", 0)
    dialog = ask_for_the_test(reader, "fix")
    save(reader, dialog, "questionnaire")
    dialog.plain.setChecked(True)
    reader.press(dialog.start)
    checklist = reader.shown(Checklist)
    checklist.table.selectRow(checklist.table.records.index(CASES["iceberg"]))
    reader.press(checklist.run_chosen)
    login = checklist.referee.bench.login
    member = Member(login.user, login.password)
    reader.run(member.log_on(login.port))
    reader.until(lambda: "111=" in checklist.strip.text.text())
    save(reader, checklist, "checklist")
    member.cut()


def test_the_presenter(reader):
    me = Audience(reader, "two")
    me.pick("trade")
    save(me, me.window, "demo")
    me.presenter.selection_entries["own"].trigger()
    save(me, me.shown(Chooser), "scenes")


def test_the_presenters_live_market(reader):
    reader.send("operator", hudex.SetClockSpeed(speed=1))
    save(reader, reader.open_console(), "console", height=220)
