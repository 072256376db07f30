"""The operator's post-trade controls (Market Rules III.8.2) and position limits (III.18)."""

from __future__ import annotations

from qtpy.QtWidgets import QTabWidget, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.exports.reports import DayFiles
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.refusals import messages
from hudex_desktop.ui.reports.limits import limit_table, used
from hudex_desktop.ui.reports.operator_forms import ask_limit
from hudex_desktop.ui.reports.preview import Preview
from hudex_desktop.ui.reports.window import ReportWindow
from hudex_desktop.ui.widgets.basics import button, footer, label, row, stack
from hudex_desktop.ui.widgets.fields import day_of


class ControlsWindow(ReportWindow):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, desk, tr("Post-trade controls"))
        self.day = self.day_chooser()
        self.alerts = Preview(tr("Unusual patterns"), tr("Nothing unusual was found on this day."))
        self.concentration = Preview(tr("Concentration"), tr("No trades and no open positions."))
        self.limits = limit_table(with_members=True)
        self.reduce = button(tr("Order a reduction"), self._order_reduction)
        self.change = button(tr("Change a limit…"), lambda: self.tasks.start(self._change_limit()))
        self.tabs = QTabWidget()
        for name, content, below in (
            (
                tr("Unusual patterns"),
                self.alerts,
                [label(tr("An alert is a reason to look closer. It proves no abuse."), "faint")],
            ),
            (
                tr("Concentration"),
                self.concentration,
                [label(tr("Every trade has two members, so the shares add up to 200%."), "faint")],
            ),
            (tr("Position limits now"), self.limits, [self.reduce, self.change]),
        ):
            page = QWidget()
            stack(page, content, footer(*below, None))
            self.tabs.addTab(page, name)
        self.arrange(
            row(label(tr("Day")), self.day, button(tr("Refresh"), self._load), None),
            self.tabs,
            self.failure,
            row(self.progress, self.state, None, button(tr("Close"), self.reject)),
            resizable=True,
        )
        self.resize(1240, 560)
        self.day.dateChanged.connect(self._load)
        self.tabs.currentChanged.connect(self._ask_limits)
        self.limits.selectionModel().selectionChanged.connect(self._allow)
        self._allow()
        self._load()

    def follow(self, frame: Frame) -> None:
        super().follow(frame)
        if frame.notices:
            self._ask_limits()

    def _load(self, *_: object) -> None:
        request = hudex.MakeReports(day=day_of(self.day), kinds=("controls",))

        async def load() -> None:
            files = await DayFiles(self.desk.operator, request).make()
            for kind, preview in (("alerts", self.alerts), ("concentration", self.concentration)):
                name = next(each for each in files.names if kind in each)
                preview.show_file(await files.beginning(name))

        self.alerts.clear()
        self.concentration.clear()
        self._ask_limits()
        self.work(tr("Reading the journal…"), load)

    def _ask_limits(self, *_: object) -> None:
        async def show() -> None:
            if reporting := (await self.desk.operator.send(hudex.DescribeReporting())).reporting:
                self.limits.show_records(sorted(reporting.limits, key=lambda e: -(used(e) or 0)))
                self.limits.select_first()
                self._allow()

        self.tasks.start(show())

    def _allow(self, *_: object) -> None:
        self.reduce.setEnabled(any(each.over for each in self.limits.selected()[:1]))

    def _order_reduction(self) -> None:
        use = self.limits.selected()[0]

        async def order() -> None:
            command = hudex.OrderReduction(member=use.member, holder=use.holder)
            if not (reply := await self.desk.operator.send(command)).ok:
                raise hudex.HudexError(messages(reply))
            self.state.setText(tr("{member} has been ordered to reduce it.", member=use.member))

        self.work("", order)

    async def _change_limit(self) -> None:
        await ask_limit(self, self.desk)
        self._ask_limits()
