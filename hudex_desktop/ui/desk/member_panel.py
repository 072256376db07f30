"""A panel about one member's record, in a window of its own."""

from __future__ import annotations

from qtpy.QtWidgets import QDialog, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.widgets.basics import button, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.tasks import ask


class MemberPanel(QueriedPanel):
    record: hudex.MemberRecord

    def __init__(self, desk: Desk, member: str) -> None:
        kinds = hudex.Clock, hudex.Notice, hudex.Order, hudex.Fill, hudex.Identity
        super().__init__(desk, hudex.DescribeMembers(), *kinds)
        self.member = member
        # Its buttons need the record.
        self.setEnabled(False)

    def show_record(self) -> None:
        raise NotImplementedError

    def show_reply(self, reply: hudex.Reply) -> None:
        for each in reply.members:
            if each.member.name == self.member:
                self.record = each
                self.setEnabled(True)
                self.show_record()

    def offer(self, form: Dialog) -> None:
        form.accepted.connect(self.ask_soon)
        form.present()

    def open_window(self, parent: QWidget, title: str) -> None:
        """It takes the place of another of its kind, and closes with its desk."""
        for shown in parent.window().findChildren(type(self)):
            if isinstance(older := shown.window(), QDialog):
                older.reject()
        window = Dialog(parent, title)
        window.arrange(self, row(None, button(tr("Close"), window.reject)), resizable=True)
        window.resize(1260, 540)
        self.desk.tasks.start(ask(window, modal=False))
