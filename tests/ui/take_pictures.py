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
from hudex_desktop.training.scenarios.scenario_file import shipped_files
from hudex_desktop.ui.conformance import testing
from hudex_desktop.ui.conformance.checklist import Checklist
from hudex_desktop.ui.conformance.questionnaire import QuestionnaireDialog
from hudex_desktop.ui.course.rounds.debrief.window import DebriefWindow
from hudex_desktop.ui.course.window import CourseWindow
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.training.demo.chooser import Chooser
from hudex_desktop.ui.widgets.theme import colours
from tests import robots
from tests.fix.plain import Member
from tests.support import AUG, order
from tests.ui import rounds, stage_seat, test_exam
from tests.ui.audience import Audience
from tests.ui.test_conformance import Person
from tests.ui.test_rounds import play_alone

PICTURES = DOCS / "guides" / "pictures"
MONTH = "BL Sep-21"
WHOLE_MARKET = next(each for each in shipped_files() if "whole-market" in each.name)
CLASS = [
    f"Minta {each}" for each in ("Anna", "Béla", "Csilla", "Dénes", "Éva", "Ferenc", "Gizella")
]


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


def test_the_traders_scenario(reader, tmp_path):
    (dated := tmp_path / "dated.toml").write_bytes(
        b"start = 2021-07-19\n" + WHOLE_MARKET.read_bytes()
    )
    entry = tr("&Play a scenario alone…").replace("&", "")
    me = play_alone(reader, entry, dated, "supplier")
    me.press(me.bar.pause)
    rounds.go_to(me, 2)
    rounds.deal(me, AUG, "Ask", 2)
    rounds.go_to(me, 16)
    me.press(me.bar.pause)
    me.until(lambda: any(e.accept.isEnabled() for e in rounds.strip(me).offers.lines.values()))
    save(me, me.window, "task")


def test_the_instructor(reader):
    seat, styles = reader, list(robots.styles(1).values())
    rounds.tab(seat, "Class")
    learners = {}
    for number, name in enumerate(CLASS, 1):
        member = f"DESK{number}"
        user = hudex.User(member.lower(), member, short_code=member)
        seat.send("operator", hudex.SaveMember(member=hudex.Member(member)))
        seat.send("operator", hudex.SaveUser(user=user))
        seat.send("operator", hudex.NameLearner(user=user.name, name=name))
        learners[seat.run(seat.shell.exchange.connect(user.name))] = styles[number % 3]
    window, page = seat.shown(CourseWindow), rounds.tab(seat, "Scenario")
    rounds.pick(seat, page.picker, WHOLE_MARKET)
    seat.until(lambda: len(page.cast.chosen()) == len(CLASS))
    save(seat, window, "scenario")

    def play(minutes):
        for minute in minutes:
            rounds.go_to(seat, minute)
            for each in learners.items():
                seat.run(robots.take_turn(*each))

    rounds.start(seat, WHOLE_MARKET, DESK1="supplier")
    slow = next(iter(learners))
    for minute in (3, 12):
        play(range(max(minute - 8, 0), minute))
        seat.run(slow.send(order("buy", 3, slow.market.asks(AUG)[0].price)))
    seat.run(slow.send(order("buy", 45, slow.market.bids(AUG)[0].price)))
    seat.run(slow.send(hudex.SetHand(raised=True)))
    window.resize(1180, 400)
    rounds.watched(seat, "DESK1")
    seat.qtbot.wait(1000)
    save(seat, window, "monitor")
    play(range(12, 37, 2))
    results = rounds.tab(seat, "Rounds")
    seat.until(results.debrief.isEnabled)
    seat.press(results.debrief)
    seat.shown(DebriefWindow).turn_to(1, "DESK1")
    seat.qtbot.wait(1000)
    save(seat, seat.shown(DebriefWindow), "debrief")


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
