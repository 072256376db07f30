import re

from qtpy.QtCore import QPoint, Qt
from qtpy.QtGui import QTextCursor
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication

from hudex_desktop.product import DOCS
from hudex_desktop.ui.conformance.questionnaire import QuestionnaireDialog
from hudex_desktop.ui.widgets.table import Table
from tests.ui import stage_seat, test_exam
from tests.ui.seat import LEFT, PLAIN


def press_f1(seat, window=None):
    window, guides = window or seat.window, seat.shell.guides
    window.activateWindow()
    seat.until(lambda: QApplication.activeWindow() is window)
    QTest.keyClick(window, Qt.Key.Key_F1)
    seat.until(lambda: guides.manual and guides.manual.isVisible())
    return guides.manual


def click_link(seat, pages, words):
    """Returns where the page was scrolled to."""
    seat.until(lambda: not pages.laid_out.isActive())
    cursor = QTextCursor(pages.document())
    while not cursor.charFormat().isAnchor():
        cursor = pages.document().find(words, cursor)
        assert not cursor.isNull()
    cursor.setPosition(cursor.selectionStart() + 1)
    pages.setTextCursor(cursor)
    place = pages.verticalScrollBar().value()
    QTest.mouseClick(pages.viewport(), LEFT, PLAIN, pages.cursorRect().center())
    seat.until(lambda: not pages.laid_out.isActive())
    return place


def top_line(pages):
    return pages.cursorForPosition(QPoint(30, 16)).block().text()


def test_f1_opens_the_guides_and_their_links_lead_there_and_back(seat):
    manual = press_f1(seat)
    pages = manual.pages
    assert not manual.back.isEnabled()
    click_link(seat, pages, "Preparing for the trader exam")
    assert pages.horizontalScrollBar().maximum() == 0
    assert pages.document().size().height() > 2000, "the pictures take their room"
    place = click_link(seat, pages, "variation margin")
    assert (pages.page.name, top_line(pages)) == ("clearing.md", "Variation margin")
    seat.press(manual.back)
    seat.until(lambda: not pages.laid_out.isActive())
    assert (pages.page.name, pages.verticalScrollBar().value()) == ("trader.en.md", place)

    QTest.keyClick(manual, Qt.Key.Key_Escape)
    assert not manual.isVisible()
    assert press_f1(seat).pages.verticalScrollBar().value() == place > 0
    seat.press(manual.keys)
    assert "F1" in [
        each["Mouse or key"]
        for table in manual.findChildren(Table)
        for each in table.texts()
        if "Mouse or key" in each
    ]


def test_f1_brings_the_same_page_back_in_each_window_that_a_guide_leads_to(seat):
    manual = press_f1(seat)
    click_link(seat, manual.pages, "Testing a member's system")

    def comes_back_over(window):
        manual.close()
        assert press_f1(seat, window) is manual
        assert manual.pages.page.name == "tester.en.md"

    comes_back_over(test_exam.Learner(seat).room)
    seat.choose(seat.shell.menus["training"], "Acceptance test")
    questionnaire = seat.shown(QuestionnaireDialog)
    assert questionnaire.isModal()
    comes_back_over(questionnaire)
    questionnaire.reject()
    learner = stage_seat.Learner(seat)
    learner.begin("hit_and_lift")
    comes_back_over(learner.window)


def test_the_guides_follow_the_screens_language(seat):
    press_f1(seat).close()
    seat.switch_language("Magyar")
    pages = press_f1(seat).pages
    click_link(seat, pages, "Bemutató tartása")
    assert pages.page.name == "presenter.hu.md"
    assert not pages.pictures["pictures/demo.hu.png"].isNull()


def test_qt_shows_every_word_of_every_page(seat):
    """It drops text after what it takes for an HTML tag."""
    manual = press_f1(seat)
    for page in DOCS.rglob("*.md"):
        manual.visit(page)
        source = re.sub(r"!\[.*?\]\(.*?\)|\]\(.*?\)|```\w+", " ", page.read_text(encoding="utf-8"))
        shown = manual.pages.toPlainText()
        assert [
            each for each in set(re.findall(r"[^\W\d_]{4,}", source)) if each not in shown
        ] == []
