"""A class scenario's task: the notices that carry it, and the strip that keeps it in view."""

from __future__ import annotations

import re

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.widgets.banner import Banner

# The task travels as plain announcements, so that every client can read it. These begin them.
BEGINS, CONTINUES, ENDS = "► ", "• ", "■ "
# The exchange makes every space a plain one, at which a line could break inside 1 000,00.
_THOUSANDS_GAP = re.compile(r"(?<=\d) (?=\d{3}\b)")


class Briefing(Banner):
    def __init__(self, desk: Desk) -> None:
        super().__init__("amber", {tr("Hide the task"): lambda: self.hide()})
        self._market = desk.market
        self._task = ""
        desk.changed.connect(self._follow)

    def refresh(self) -> None:
        lines: list[str] = []
        for notice in self._market.notices:
            if notice.kind != "announcement":
                continue
            if notice.text.startswith(BEGINS):
                lines = [notice.text]
            elif notice.text.startswith(ENDS):
                lines = []
            elif lines and notice.text.startswith(CONTINUES):
                lines.append(notice.text)
        if (task := "  ".join(lines)) != self._task:
            self._task = task
            self.say(_THOUSANDS_GAP.sub("\u00a0", task))

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Notice):
            self.refresh()
