"""An instructor's and a learner's hands in a round."""

from datetime import timedelta

from qtpy.QtCore import Qt

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.rounds.ending import EndQuestion
from hudex_desktop.ui.course.rounds.learner.strip import TaskStrip
from hudex_desktop.ui.course.window import CourseWindow
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.widgets.dialogs import Message


def tab(seat, title):
    if not seat.open_windows(CourseWindow):
        seat.choose(seat.shell.menus["training"], tr("&Run a course…").replace("&", ""))
    window = seat.shown(CourseWindow)
    window.turn_to(title)
    return window.pages[title]


def pick(seat, picker, path):
    seat.until(picker.isVisible)
    if (place := picker.choices.findData(str(path))) >= 0:
        picker.choices.setCurrentIndex(place)
    else:
        seat.press(picker.open_file)
        seat.pick_file(path)
        seat.until(lambda: picker.choices.currentText() == path.name)


def ask_to_start(seat, path, **roles):
    """Returns the question. These members are ticked, besides those that were."""
    page = tab(seat, "Scenario")
    pick(seat, page.picker, path)
    for member, role in roles.items():
        item, box = page.cast.rows[member]
        item.setCheckState(0, Qt.CheckState.Checked)
        box.setCurrentIndex(box.findData(role))
    seat.press(page.start)
    return seat.shown(Message)


def latest(seat, **query):
    return seat.send("operator", hudex.DescribeRound(**query)).round


def start(seat, path, **roles):
    """Starts it, and stops the clock at the start of play."""
    ask_to_start(seat, path, **roles).accept()
    seat.until(tab(seat, "Scenario").running.isVisible)
    seat.send("operator", hudex.SetClockSpeed(speed=0))
    go_to(seat, 0)


def go_to(seat, minute, day=1):
    instant = latest(seat).sessions[day - 1][0] + timedelta(minutes=minute)
    seat.send("operator", hudex.MoveClock(to=instant))


def end(seat, *, counts=True):
    controls = tab(seat, "Monitor").controls
    seat.until(controls.end.isEnabled)
    seat.press(controls.end)
    question = seat.shown(EndQuestion)
    question.counts.setChecked(counts)
    seat.press(question.end)
    seat.until(lambda: not controls.end.isEnabled())


def strip(seat, *texts):
    """The learner's task, once it says all of this."""
    shown = seat.shown(TaskStrip)
    seat.until(lambda: all(each in seat.words(shown) for each in texts))
    return shown


def deal(seat, contract, title, quantity):
    """While the clock stands. The sheet must first have caught up with the exchange."""
    seat.run(seat.screen.desk.trader.send(hudex.Ping()))
    count, side = len(seat.market.fills), seat.market.asks if title == "Ask" else seat.market.bids
    seat.until(lambda: seat.text(contract, title) == formats.price(side(contract)[0].price))
    seat.click(contract, title)
    ticket = seat.shown(DealTicket)
    seat.type(ticket.quantity, str(quantity))
    seat.enter(ticket.quantity)
    seat.until(lambda: len(seat.market.fills) > count)


def answer(seat, number, *, accept):
    offers = strip(seat).offers
    seat.until(lambda: number in offers.lines and offers.lines[number].accept.isEnabled())
    seat.press(offers.lines[number].accept if accept else offers.lines[number].refuse)
    seat.until(lambda: number not in offers.lines)


def watched(seat, member):
    """The monitor, with this member's row chosen."""
    page = tab(seat, "Monitor")
    seat.until(lambda: member in [each.signs.member for each in page.table.records])
    row = [each.signs.member for each in page.table.records].index(member)
    seat.click_cell(page.table, row, "Learner")
    return page
