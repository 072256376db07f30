import re
import shutil
import subprocess
import sys
from decimal import Decimal

import pytest
from qtpy.QtCore import Qt
from qtpy.QtGui import QTextDocument
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QComboBox, QFileDialog, QLabel, QPushButton

from hudex_desktop import client as hudex
from hudex_desktop.i18n import local_number, tr, translate, translate_rule
from hudex_desktop.training.exam.bank import own_folder
from hudex_desktop.training.exam.generated.kinds import KINDS
from hudex_desktop.training.exam.progress import FILE_NAME, Progress
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.tickets.order_ticket import OrderTicket
from hudex_desktop.ui.training.coach import Coach
from hudex_desktop.ui.training.exam.guide import ChapterDialog
from hudex_desktop.ui.training.exam.learners import NameDialog
from hudex_desktop.ui.training.exam.parts import source_of
from hudex_desktop.ui.training.exam.practice import PracticePage
from hudex_desktop.ui.training.exam.result_sheet import result_html
from hudex_desktop.ui.training.exam.review import ReviewPage
from hudex_desktop.ui.training.exam.window import ExamWindow
from hudex_desktop.ui.training.window import TrainingWindow
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.locale import apply_language
from tests.support import CHECKOUT
from tests.training.exam.test_question_files import FAULTS, GOOD, faults_of
from tests.ui.seat import LEFT


class Learner:
    def __init__(self, seat):
        self.seat = seat
        self.open()

    def open(self):
        self.seat.choose(self.seat.shell.menus["training"], tr("Exam practice"))
        self.room = self.seat.shown(ExamWindow)
        self.room.chance.seed(1)

    def reopen(self):
        self.room.close()
        self.seat.until(lambda: not self.seat.shell.tasks)
        self.open()

    @property
    def page(self):
        return self.room.page

    def buttons(self, title, owner=None):
        QApplication.processEvents()
        every = (owner or self.room).findChildren(QPushButton)
        return [each for each in every if each.isVisible() and each.text() == tr(title)]

    def press(self, title, place=0, owner=None):
        self.seat.press(self.buttons(title, owner)[place])

    def confirm(self, title):
        self.press(title, owner=self.seat.shown(Message))

    def answer(self, *, right):
        card = self.page.card
        question = card.question
        if card.box:
            self.seat.type(card.box, local_number(f"{question.typed.value + (not right):f}"))
        else:
            wrong = [place for place in range(len(card.choices)) if place not in question.rights]
            for place in question.rights if right else wrong[:1]:
                QTest.mouseClick(self.page.card.choices[place], LEFT)
        if self.buttons("Check the answer"):
            self.press("Check the answer")
        return question

    def practise(self, *names):
        questions = [self.room.bank.entries[each].ask(self.room.chance) for each in names]
        self.room.visit(PracticePage(self.room, str, questions))

    def reads(self):
        QApplication.processEvents()
        labels = self.room.findChildren(QLabel)
        return " | ".join(each.text() for each in labels if each.isVisible())

    def start_exam(self, *settings):
        for box, value in zip(self.room.overview.settings, settings):
            self.seat.type(box, str(value))
        self.press("Start the exam")

    def start_series(self, kind, number=1):
        overview = self.room.overview
        overview.kind.setCurrentIndex(overview.kind.findData(kind))
        self.seat.type(overview.series, str(number))
        self.press("Start the series")

    def pick_file(self, path):
        dialog = self.seat.shown(QFileDialog)
        dialog.setDirectory(str(path.parent))
        dialog.findChild(type(self.room.overview.series.lineEdit())).setText(path.name)
        dialog.accept()

    def name(self, title, name):
        self.press(title)
        dialog = self.seat.shown(NameDialog)
        self.seat.type(dialog.box, name)
        self.seat.enter(dialog.box)
        return dialog


@pytest.fixture
def learner(seat):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return Learner(seat)


def test_practice_marks_at_once_and_revision_brings_back_what_was_missed(learner):
    assert "length and pass mark are not public" in learner.reads()
    assert "written by an AI model" in learner.reads()
    assert not learner.buttons("Revise")[0].isEnabled()
    learner.press("Practise", 5)
    assert learner.page.question.why.en not in learner.reads()
    missed = learner.answer(right=False)
    assert f"Incorrect | {missed.why.en} | {source_of(missed.rule)}" in learner.reads()
    QTest.keyClick(learner.page, "a")
    learner.press("Next question")
    learner.answer(right=True)
    assert "1 of 2 right" in learner.reads()
    learner.reopen()
    assert learner.room.overview.bars["risks"].value() == 1
    for _ in range(2):
        learner.press("Revise")
        assert learner.answer(right=True).id == missed.id
        learner.seat.enter(learner.page)
        assert "last question of this round" in learner.reads()
        learner.press("Back to the overview")
    assert not learner.buttons("Revise")[0].isEnabled()
    learner.room.tabs.setCurrentWidget(learner.room.trends)
    plots = learner.room.trends.plots
    assert list(plots["risks"].listDataItems()[0].yData) == [0, 50, 66, 75]
    assert plots["netting"].listDataItems() == []


def test_a_question_can_be_answered_by_key(learner):
    learner.practise("risks/kill")
    learner.seat.until(learner.room.isActiveWindow)
    QApplication.processEvents()
    QTest.keyClick(learner.page, "abcd"[learner.page.question.right])
    assert "1 of 1 right" in learner.reads()


def test_a_mock_exam_is_resumed_marked_reviewed_and_saved_as_pdf(learner, tmp_path):
    learner.name("Change the name…", "<i>Ada</i> & Co")
    learner.seat.until(lambda: learner.room.learner_name == "<i>Ada</i> & Co")
    learner.start_exam(6, 10, 50)
    for right in (True, False, True):
        question = learner.answer(right=right)
        assert question.why.en not in learner.reads()
        assert "Right answer" not in learner.reads()
        learner.press("Next question")
    learner.page.flag.click()
    sitting = learner.page.sitting
    learner.seat.until(lambda: sitting.seconds_used)
    # What a crash would leave.
    with_no_goodbye = Progress(learner.seat.shell.data_folder.root)
    assert with_no_goodbye.interrupted().answers == sitting.answers
    with_no_goodbye.close()
    learner.reopen()
    assert "3 of 6 answered" in learner.reads()
    learner.press("Resume the exam")
    assert (learner.page.sitting.position, learner.page.flag.isChecked()) == (3, True)
    assert learner.page.sitting.questions == sitting.questions
    assert learner.page.sitting.seconds_used >= sitting.seconds_used
    learner.answer(right=True)
    learner.press("Hand in…")
    assert "counted as wrong: 2" in learner.seat.shown(Message).text.text()
    learner.confirm("Hand in")
    review = learner.seat.shown(ReviewPage)
    assert "Pass mark reached: 50% (3 of 6 right)" in learner.reads()
    assert sitting.questions[1].why.en in learner.reads()
    review.questions.setCurrentRow(5)
    assert f"Not answered | {sitting.questions[5].why.en}" in learner.reads()

    sheet = QTextDocument()
    sheet.setHtml(result_html(review.sitting, learner.room.learner_name, review.heading()))
    for words in (
        "<i>Ada</i> & Co",
        "Pass mark reached: 50%",
        "not public",
        sitting.questions[5].why.en,
    ):
        assert words in sheet.toPlainText()
    learner.press("Save as PDF…")
    learner.pick_file(tmp_path / "result.pdf")
    learner.seat.until(review.note.text)
    assert (tmp_path / "result.pdf").read_bytes().startswith(b"%PDF")
    if shutil.which("pdftotext"):
        printed = subprocess.check_output(["pdftotext", tmp_path / "result.pdf", "-"])
        assert "Pass mark reached: 50% (3 of 6 right)" in " ".join(printed.decode().split())

    learner.press("Back to the overview")
    assert "Missed questions waiting: 3" in learner.reads()
    assert [each.value() for each in learner.room.overview.settings] == [6, 10, 50]
    learner.room.tabs.setCurrentWidget(learner.room.trends)
    learner.press("Review the exam")
    assert "Pass mark reached: 50%" in learner.reads()


def test_the_exam_ends_when_its_time_is_up(learner):
    learner.start_exam(6, 1, 75)
    learner.answer(right=True)
    learner.press("Hand in…")
    learner.seat.shown(Message)
    learner.page.sitting.seconds_used = 59.9
    learner.seat.shown(ReviewPage)
    assert "Below the pass mark: 16% (1 of 6 right)" in learner.reads()
    assert "1:00 of 1:00. Rules: 2021. The time ran out." in learner.reads()
    assert learner.seat.open_windows(Message) == []
    assert len(learner.room.progress.results()) == 1


def test_an_interrupted_exam_belongs_to_its_learner_and_can_be_discarded(learner):
    learner.start_exam(6)
    learner.press("Pause and leave")
    dialog = learner.name("New learner…", " guest ")
    assert dialog.refusal.text() == "Another learner has this name."
    dialog.reject()
    learner.name("New learner…", "Bea")
    learner.seat.until(lambda: learner.buttons("Start the exam"))
    learner.press("Remove the learner…")
    learner.confirm("Remove")
    learner.seat.until(lambda: learner.buttons("Resume the exam"))
    learner.press("Discard it…")
    learner.confirm("Discard it")
    learner.seat.until(lambda: learner.buttons("Start the exam"))
    assert learner.room.progress.history().latest == {}


def on_stage(learner):
    learner.press("Show me")
    training = learner.seat.shown(TrainingWindow)
    learner.seat.until(lambda: hasattr(training, "workspace") and training.workspace.isVisible())
    return training


def test_show_me_lets_the_learner_try_the_order_on_a_separate_exchange(learner):
    seat = learner.seat
    learner.start_series("matching")
    question = learner.answer(right=True)
    name = re.search(r"orders in (.+?),", question.text.en)[1]
    side, quantity, price = re.search(
        r"order to (\w+) (\d+) MW at (\S+)\.", question.text.en
    ).groups()
    training = on_stage(learner)
    seat.until(lambda: training.workspace.panel("prices").contract == name)
    training.workspace.part(OrderActions).new(name, side)
    ticket = seat.shown(OrderTicket)
    seat.type(ticket.quantity, quantity)
    seat.type(ticket.price, price)
    seat.enter(ticket.price)
    seat.until(lambda: training.workspace.panel("trades").records)
    fills = training.workspace.desk.market.fills
    traded = ", ".join(f"{each.quantity} MW at {each.price}" for each in fills)
    assert question.choices[question.right].en.partition(";")[0] == traded
    trader = training.workspace.desk.trader
    learner.press("Back to the question", owner=training)
    seat.until(lambda: not trader.connected)
    assert seat.market.fills == []


def test_every_kind_can_be_shown_and_a_new_one_takes_the_stage(learner):
    def traders():
        windows = learner.seat.open_windows(TrainingWindow)
        return [each.workspace.desk.trader for each in windows if hasattr(each, "workspace")]

    trader = None
    for kind in KINDS:
        learner.start_series(kind)
        learner.press("Show me")
        learner.seat.until(lambda: not (trader and trader.connected))  # noqa: B023
        learner.seat.until(lambda: [each for each in traders() if each.connected])
        (trader,) = traders()
        assert trader.market.fills or kind in ("matching", "checks")
        assert len(learner.seat.open_windows(TrainingWindow)) == 1
        learner.press("Back to the overview")
    learner.room.close()
    learner.seat.until(lambda: not trader.connected)


def test_the_window_follows_the_exchanges_rules_and_the_language(learner):
    seat, room = learner.seat, learner.room
    learner.press("Study", 2)
    assert re.search(r"Base load month\s5%\s20%", room.guide.text.toPlainText())
    key = "products.base_month.collar_percent"
    seat.send("operator", hudex.SetThreshold(key=key, value=Decimal(37)))
    learner.press("Practise this topic")
    question = learner.answer(right=True)
    seat.choose(seat.shell.menus["view"], "Magyar")
    seat.until(lambda: question.why.hu in learner.reads())
    assert room.bank.entries["trading_system/collar-month"].right.en == "37%"
    learner.press("Back to the overview")
    learner.press("Study", 2)
    assert re.search(r"Havi zsinór\s5%\s37%", room.guide.text.toPlainText())


def test_an_instructor_mends_a_file_adds_it_and_practises_it(learner, tmp_path):
    room, source = learner.room, tmp_path / "class.toml"
    room.tabs.setCurrentWidget(room.own_files)
    learner.press("Save an example in TOML…")
    learner.pick_file(source)
    learner.seat.until(source.exists)
    example = source.read_bytes().replace(b"Whom do", b"<b>Whom</b> do")
    source.write_bytes(example.replace(b"right =", b"rihgt =", 1))
    learner.press("Add a question file…")
    learner.pick_file(source)
    assert learner.seat.shown(Message).text.text().startswith('class.toml, line 13: "rihgt" is')
    assert not own_folder(tmp_path).exists()
    learner.confirm("OK")
    source.write_bytes(example)
    learner.press("Add a question file…")
    learner.pick_file(source)
    learner.seat.until(lambda: "class.toml | Questions: 2" in learner.reads())
    learner.press("Practise")
    assert "<b>Whom</b> do you call" in learner.reads()
    learner.press("Back to the overview")
    room.tabs.setCurrentWidget(room.own_files)
    learner.press("Remove")
    learner.confirm("Remove")
    learner.seat.until(lambda: "No question file" in learner.reads())
    assert source.read_bytes() == example


def test_with_no_exchange_and_a_damaged_progress_file_practice_still_works(bare_seat, tmp_path):
    (tmp_path / FILE_NAME).write_bytes(b"Something else altogether. " * 9)
    learner = Learner(bare_seat)
    assert "Progress is not being saved" in learner.reads()
    learner.press("Practise")
    learner.answer(right=True)
    assert "1 of 1 right" in learner.reads()


def test_faults_and_rules_are_told_in_hungarian(learner, tmp_path):
    apply_language("hu")
    for old, new, english in FAULTS:
        line = english.partition(":")[0]
        said = translate(faults_of(tmp_path / "a.toml", GOOD.replace(old, new)))
        assert said.startswith(f"a.toml, {line}. sor: ")
        assert not re.search(r"\b(is|the|must|with|use|you|only)\b", said)
    cited = {each.rule for each in (*learner.room.bank.entries.values(), *KINDS.values())}
    assert [
        translate_rule(e)
        for e in cited
        if re.search("Rules|Requirements|Regulation", translate_rule(e))
    ] == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot ask a process to end")
def test_hudex_exam_opens_the_window_and_ends_cleanly(qtbot, tmp_path):
    command = [sys.executable, "-m", "hudex_desktop", "exam", "--data-dir", tmp_path]
    with subprocess.Popen(command, cwd=CHECKOUT, stderr=subprocess.PIPE) as program:
        try:
            qtbot.waitUntil((tmp_path / FILE_NAME).exists, timeout=90_000)
        finally:
            program.terminate()
        assert b"Traceback" not in program.communicate(timeout=60)[1]
    assert program.returncode == 0


def test_a_number_is_typed_and_what_cannot_be_read_is_not_marked(learner):
    learner.practise("netting/call-amount", "trading_system/spread-cost")
    learner.press("Check the answer")
    assert "Type your answer first." in learner.reads()
    for typed, told in (("lots", "Type a number"), ("50.000", "can be read in two ways")):
        learner.seat.type(learner.page.card.box, typed)
        learner.seat.enter(learner.page.card.box)
        assert told in learner.reads()
    assert learner.room.progress.history().latest == {}
    learner.seat.type(learner.page.card.box, "50 000 eur")
    learner.seat.enter(learner.page.card.box)
    assert "Right answer: 50,000 EUR | Correct" in learner.reads()
    assert "General knowledge of futures, not a rule of HUDEX" in learner.reads()
    learner.press("Next question")
    apply_language("hu")
    learner.seat.type(learner.page.card.box, "2,3")
    learner.seat.enter(learner.page.card.box)
    assert "2,3 EUR/MWh | Helyes válasz: 2,90 EUR/MWh" in learner.reads()


def test_several_answers_must_all_be_chosen_and_the_explanation_opens_its_chapter(learner):
    learner.practise("risks/inside-information", "risks/inside-information")
    rights = learner.page.question.rights
    assert not learner.buttons("Check the answer")[0].isEnabled()
    for place in (*rights, rights[0]):
        QTest.mouseClick(learner.page.card.choices[place], LEFT)
    learner.press("Check the answer")
    assert learner.reads().count("Right, but not chosen") == 1
    assert "EU law, not a rule of HUDEX: MAR, Article 7" in learner.reads()
    learner.press("Read in the study guide: Market abuse")
    guide = learner.seat.shown(ChapterDialog)
    learner.seat.until(guide.text.verticalScrollBar().value)
    assert guide.text.textCursor().block().text() == "Market abuse"
    learner.press("Back to the question", owner=guide)
    learner.press("Next question")
    learner.answer(right=True)
    assert "1 of 2 right" in learner.reads()


def test_a_mock_exam_keeps_a_typed_number_and_stays_on_an_unreadable_one(learner):
    width = learner.room.width()
    learner.start_exam(30)
    QApplication.processEvents()
    assert learner.room.width() == width
    sitting = learner.page.sitting
    place = next(place for place, each in enumerate(sitting.questions) if each.typed)
    learner.seat.press(learner.page.places[place])
    learner.seat.type(learner.page.card.box, "7..5")
    learner.seat.press(learner.page.places[place - 1])
    assert (sitting.position, "Type a number" in learner.reads()) == (place, True)
    learner.seat.type(learner.page.card.box, "7.5")
    learner.reopen()
    learner.press("Resume the exam")
    assert learner.page.card.box.text() == "7.5"


def test_the_start_page_tells_how_ready_one_is_and_opens_the_next_step(learner):
    assert learner.reads().count("Too few answers to tell") == 6
    names = [each.id for each in learner.room.bank.of_topic("netting")]
    names.sort(key=lambda each: "/cascade-" not in each)

    def answer_all(asked, *, right):
        learner.practise(*asked)
        for _ in asked:
            learner.answer(right=right)
            learner.press("Next question")
        learner.press("Back to the overview")

    answer_all(names[:3], right=False)
    assert "Netting | Not ready yet" in learner.reads()
    learner.press("Open the chapter")
    learner.seat.until(lambda: learner.room.guide.text.textCursor().block().text() == "Cascading")
    answer_all(names[3:10], right=True)
    assert learner.room.overview.bars["netting"].text() == "7 of 10 right"
    learner.press("Start the drill")
    assert learner.seat.shown(Coach).form.key == "cascade"


def test_an_instructor_adds_an_aiken_file_and_gives_it_a_topic(learner, tmp_path):
    room, source = learner.room, tmp_path / "quiz.txt"
    source.write_text("Is <b>{this}</b> a tag?\nA) Yes\nB) No\nANSWER: B\n")
    room.tabs.setCurrentWidget(room.own_files)
    learner.press("Add a question file…")
    learner.pick_file(source)
    learner.seat.until(lambda: "quiz.txt | Questions: 1" in learner.reads())
    (topic,) = [each for each in room.own_files.findChildren(QComboBox) if each.isVisible()]
    QTest.keyClick(topic, Qt.Key.Key_End)
    learner.seat.until(lambda: room.bank.of_topic("risks")[-1].id.startswith("own/"))
    learner.press("Practise")
    learner.answer(right=True)
    assert "Risks | Is <b>{this}</b> a tag?" in learner.reads()
    assert "Rule:" not in learner.reads()
