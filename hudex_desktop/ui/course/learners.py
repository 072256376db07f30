"""The Class tab: who is in the class, under their real names."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import stack
from hudex_desktop.ui.widgets.table import Column, Table

_COLUMNS = (
    Column("Name", "x" * 26, lambda each: each.name),
    Column("Account name", "x" * 22, lambda each: each.user),
    Column("Member", "X" * 18, lambda each: each.member),
)


class LearnersPage(CoursePage):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeClasswork())
        self.table = Table(tr("Class"), "", _COLUMNS, lambda each: each.user)
        stack(self, self.table)

    def show_reply(self, reply: hudex.Reply) -> None:
        self.table.show_records(reply.classwork.learners if reply.classwork else ())
