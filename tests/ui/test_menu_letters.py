import re
from collections import defaultdict

import pytest
from qtpy.QtWidgets import QMenu

from hudex_desktop.client import SetClockSpeed
from hudex_desktop.ui.desk.desk import Frame
from hudex_desktop.ui.widgets.locale import apply_language
from tests.support import AUG, order


def shared_letters(menu):
    """The entries of a menu that answer to the same Alt letter."""
    if isinstance(menu, QMenu):
        menu.aboutToShow.emit()
    entries = defaultdict(list)
    for entry in menu.actions():
        if marked := re.search(r"&(\w)", entry.text()):
            entries[marked[1].lower()].append(entry.text())
    return [texts for texts in entries.values() if len(texts) > 1]


@pytest.mark.parametrize("language", ["en", "hu"])
def test_no_two_entries_of_a_menu_share_an_alt_letter(seat, language):
    apply_language(language)
    seat.run(seat.shell.rebuild())
    for speed in (0, 1):
        seat.send("operator", SetClockSpeed(speed=speed))
        seat.until(lambda speed=speed: seat.market.clock.speed == speed)
        seat.screen.desk.changed.emit(Frame())
        menus = [seat.window.menuBar(), *seat.window.findChildren(QMenu)]
        assert len(menus) > 8
        assert [texts for menu in menus for texts in shared_letters(menu)] == []


@pytest.mark.parametrize("language", ["en", "hu"])
def test_nor_do_those_of_a_right_click(seat, language):
    apply_language(language)
    seat.run(seat.shell.rebuild())
    seat.send("alfa1", order("buy", 1, "70.10"))
    seat.send("alfa1", order("buy", 1, "69.95"))
    screen = seat.screen
    seat.until(lambda: screen.panel("orders").table.records)
    places = [seat.cell(AUG, title) for title in ("Bid", "Ask", "Settle")]
    screen.reveal("trades")
    seat.until(lambda: screen.panel("trades").records)
    places += [
        (each, each.model().index(0, 0))
        for each in (screen.panel("orders").table, screen.panel("trades"))
    ]
    for view, index in places:
        menu = seat.right_click(view, index)
        assert shared_letters(menu) == []
        menu.close()
