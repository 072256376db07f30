"""What the instructor's pages ask the exchange."""

from __future__ import annotations

from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.desk.desk import Desk


class RoundPage(CoursePage):
    """Its reply has the latest `round`, the `course` without its rounds, and the `classwork`."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeRound())

    async def fetch(self) -> hudex.Reply:
        send = self.desk.operator.send
        course = (await send(hudex.DescribeCourse(rounds=False))).course
        classwork = (await send(hudex.DescribeClasswork())).classwork
        return replace(await super().fetch(), course=course, classwork=classwork)
