"""One learner's task, orders and positions, for the instructor."""

from __future__ import annotations

from qtpy.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.course.rounds.score import task_page
from hudex_desktop.ui.course.rounds.text import Reader, Text
from hudex_desktop.ui.desk.columns import CONTRACT, SIDE
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask

_PRICE = Column("Price", "000.00", lambda each: each.price, formats.price)
_ORDERS = (
    CONTRACT,
    SIDE,
    Column("Left, MW", "0000", lambda each: each.remaining),
    _PRICE,
    Column("State", "Withheld", lambda each: each.state, term),
)
_POSITIONS = (
    CONTRACT,
    Column("Bought", "0000", lambda each: each.bought),
    Column("Sold", "0000", lambda each: each.sold),
    Column("Net MW", "0000", lambda each: each.net, formats.signed_whole),
)


class LearnerView(CoursePage):
    def __init__(self, desk: Desk, member: str) -> None:
        super().__init__(desk, hudex.DescribeRound(member=member))
        self._member, self.task = member, Reader(tr("Task"))
        self.orders = Table(tr("Orders"), tr("No orders."), _ORDERS, lambda each: each.id)
        self.positions = Table(tr("Positions"), tr("No positions."), _POSITIONS)
        columns, tables = QHBoxLayout(), QVBoxLayout()
        for each in (self.orders, self.positions):
            tables.addWidget(label(each.accessibleName(), "strong"))
            tables.addWidget(each)
        columns.addWidget(self.task, 3)
        columns.addLayout(tables, 2)
        stack(self, columns).setSpacing(8)

    def show_reply(self, reply: hudex.Reply) -> None:
        market, member, round_ = self.desk.market, self._member, reply.round
        self.orders.show_records(e for e in self.desk.live_orders() if e.member == member)
        self.positions.show_records(e for e in market.positions if e.member == member)
        if round_ and round_.task:
            page = task_page(round_, round_.task, market)
        else:
            page = Text()
            page.paragraph(tr("This member has no task."), faint=True)
        self.task.show_text(page)


async def look_at(parent: QWidget, desk: Desk, member: str, title: str) -> None:
    window = Dialog(parent, title)
    close = row(None, button(tr("Close"), window.reject))
    window.arrange(label(title, "title"), LearnerView(desk, member), close, resizable=True)
    window.resize(1120, 600)
    await ask(window, modal=False)
