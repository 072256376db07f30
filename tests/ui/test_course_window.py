"""The frame of the instructor's window."""

from hudex_desktop import client as hudex
from hudex_desktop.ui.course.window import CourseWindow


def open_course(seat, title):
    seat.choose(seat.shell.menus["training"], "Run a course")
    window = seat.shown(CourseWindow)
    window.turn_to(title)
    return window.pages[title]


def test_a_tab_follows_the_exchange_while_the_clock_stands_and_outlives_a_new_language(seat):
    page = open_course(seat, "Class")
    seat.send("operator", hudex.NameLearner(user="beta1", name="Kovács Éva"))
    seat.until(lambda: [each.name for each in page.table.records] == ["Kovács Éva"])
    seat.switch_language("Magyar")
    window = seat.shown(CourseWindow)
    assert window.windowTitle() == "Tanfolyam"
    assert window.tabs.currentWidget() is window.pages["Class"]
