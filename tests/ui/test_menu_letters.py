import re
from collections import defaultdict

import pytest
from qtpy.QtWidgets import QMenu

from hudex_desktop.client import SetClockSpeed
from hudex_desktop.ui.appearance import apply_language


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
    seat.run(seat.desktop.rebuild())
    for speed in (0, 1):
        seat.send("operator", SetClockSpeed(speed=speed))
        seat.until(lambda speed=speed: seat.market.clock.speed == speed)
        seat.screen.bar.refresh()
        menus = [seat.window.menuBar(), *seat.window.findChildren(QMenu)]
        assert len(menus) > 8
        assert [texts for menu in menus for texts in shared_letters(menu)] == []
