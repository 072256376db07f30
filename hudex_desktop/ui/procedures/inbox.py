"""The operator's inbox: what waits for a decision, with its deadline and its rule."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.procedures.docket import COLUMNS, MEMBER, NUMBER, RULE, Docket
from hudex_desktop.ui.widgets.basics import footer, tick
from hudex_desktop.ui.widgets.fields import choice


class Inbox(Docket):
    def __init__(self, desk: Desk) -> None:
        columns = (NUMBER, MEMBER, *COLUMNS, RULE)
        super().__init__(desk, columns, tr("Nothing waits here."), tr("New procedure"))
        self.shown = choice(
            {
                "waiting": tr("Waiting for a decision"),
                "open": tr("Everything that is open"),
                "all": tr("All procedures"),
            }
        )
        self.shown.setAccessibleName(tr("Procedures"))
        self.shown.currentIndexChanged.connect(self.ask_soon)
        self.attended = tick(tr("I decide myself, in place of the simulated operator"), False)
        self.attended.clicked.connect(self._attend)
        self.parts.insertLayout(0, footer(self.shown, None, self.attended))
        self.attended.hide()
        self.told.connect(self._show_attended)

    def listed(self, every: tuple[hudex.Procedure, ...]) -> list[hudex.Procedure]:
        if (shown := self.shown.currentData()) == "all":
            return super().listed(every)
        found = (e for e in every if e.turn == "operator" or (e.turn and shown == "open"))
        return sorted(found, key=lambda each: (not each.due, each.due or each.steps[0].at))

    def _show_attended(self, docket: hudex.Procedures) -> None:
        self.attended.setVisible(docket.attended is not None)
        self.attended.setChecked(bool(docket.attended))

    def _attend(self, *_: object) -> None:
        command = hudex.AttendInbox(attended=self.attended.isChecked())
        send_or_explain(self, self.desk, self.desk.operator, command)
