"""Tells the instructor of raised hands on the trading screen, so the course window may be shut."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from qtpy.QtWidgets import QApplication

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.course.rounds.names import names_in, titled
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.widgets.banner import Banner

_ASK_SECONDS = 1


class Hands(Banner):
    """It asks the exchange only for as long as a hand is up."""

    def __init__(self, desk: Desk, open_monitor: Callable[[], None]) -> None:
        super().__init__("amber", {tr("Open the monitor"): open_monitor})
        self._desk, self._is_asking, self._is_stale = desk, False, False
        desk.changed.connect(self._follow)
        self._follow(Frame(kinds={hudex.Reset}))

    def _follow(self, frame: Frame) -> None:
        notices = self._desk.operator.market.notices if frame.has(hudex.Reset) else frame.notices
        if any(each.kind == "hand_raised" for each in notices):
            self._is_stale = True
            if not self._is_asking:
                self._is_asking = True
                self._desk.tasks.start(self._watch())

    async def _watch(self) -> None:
        send = self._desk.operator.send
        try:
            while self._is_stale:
                self._is_stale = False
                course = (await send(hudex.DescribeCourse(rounds=False))).course
                names = names_in(await send(hudex.DescribeClasswork()))
                everyone = course.participants if course else ()
                up = sorted((at, e.member) for e in everyone if (at := e.hand_raised_at))
                if up and self.isHidden():
                    QApplication.alert(self.window())
                who = ", ".join(titled(member, names) for _, member in up)
                self.say(who and tr("Raised hands: {who}", who=who))
                self._is_stale |= bool(up)
                await asyncio.sleep(_ASK_SECONDS)
        finally:
            self._is_asking = False
