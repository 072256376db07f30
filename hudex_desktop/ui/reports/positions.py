"""The editor of the member's position reports (Technical Requirements 2.7)."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from pathlib import Path

from qtpy.QtWidgets import QComboBox, QTabWidget, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.exports.reports import DayFiles, write_whole
from hudex_desktop.i18n import N_, formats, local_number, tr, translate
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.refusals import messages
from hudex_desktop.ui.reports import position_forms as forms
from hudex_desktop.ui.reports.limits import HOLDER_SAMPLE, limit_table
from hudex_desktop.ui.reports.preview import Preview
from hudex_desktop.ui.reports.window import ReportWindow, carry_out
from hudex_desktop.ui.widgets.basics import button, footer, label, row, stack
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask

_MOST_BYTES = 2**20
_KINDS = "Excel (*.xlsx);;CSV (*.csv);;XML (*.xml)"
_STATES = {
    "provisional": N_("The positions so far. The draft comes at today's last close."),
    "draft": N_("Draft. Amended or not, it is submitted at {due}."),
    "amended": N_("Amended draft. It is submitted at {due}."),
    "submitted": N_("Submitted. Until the end of {last}, a change goes in as a correction."),
    "corrected": N_("Corrected. Until the end of {last}, a change goes in as a correction."),
}


def _yes(value: bool) -> str:
    return tr("Yes") if value else tr("No")


class PositionWindow(ReportWindow):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, desk, tr("Position report"))
        self._reports: dict[date, hudex.PositionReport] = {}
        self._is_firm = False
        self.days, self.standing = QComboBox(), label(tone="strong", wrap=True)
        self.days.setAccessibleName(tr("Day"))
        self.days.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.lines, self.holders = self._line_table(), self._holder_table()
        self.limits = limit_table(with_members=False)
        self.change = button(tr("Change…"), self._change_line)
        self.add = button(tr("Add an OTC position…"), lambda: self._form(forms.otc_form))
        self.remove = button(tr("Remove the OTC position"), self._remove)
        self.change_holder = button(tr("Change…"), self._change_holder)
        self.save = button(tr("Save as a file…"), lambda: self.tasks.start(self._save()))
        self.upload = button(tr("Upload a file…"), lambda: self.tasks.start(self._choose_upload()))
        self.tabs = QTabWidget()
        for name, table, below in (
            (tr("Positions"), self.lines, [self.change, self.add, self.remove]),
            (tr("Holders"), self.holders, [self.change_holder]),
            (tr("Position limits now"), self.limits, []),
        ):
            page = QWidget()
            stack(page, table, footer(*below, None))
            self.tabs.addTab(page, name)
            table.selectionModel().selectionChanged.connect(self._allow)
        top, closing = row(label(tr("Day")), self.days), button(tr("Close"), self.reject)
        top.addWidget(self.standing, 1)
        below_all = row(self.save, self.upload, self.progress, self.state, None, closing)
        self.arrange(top, self.tabs, self.failure, below_all, resizable=True)
        self.resize(1000, 520)
        self.lines.activated.connect(lambda *_: self.change.click())
        self.holders.activated.connect(lambda *_: self.change_holder.click())
        self.days.currentIndexChanged.connect(self._show)
        self._allow()
        self.keep_asking(self._ask)

    @property
    def report(self) -> hudex.PositionReport | None:
        chosen = self.days.currentData()
        return self._reports.get(date.fromisoformat(chosen)) if chosen else None

    def upload_file(self, path: Path) -> None:
        async def send() -> None:
            try:
                with path.open("rb") as file:
                    # One byte too many, so that the exchange can name the limit.
                    content = file.read(_MOST_BYTES + 1)
            except OSError as error:
                raise hudex.BadFileError(f"{path}: {translate(error)}") from None
            command = hudex.UploadPositionReport(name=path.name, content=content)
            reply = await self.desk.trader.send(command)
            await self._ask()
            if reply.ok:
                self.state.setText(tr("{name} was accepted.", name=path.name))
            elif reply.file:
                ReplyDialog(self, path, reply.file).present()
            else:
                raise hudex.HudexError(messages(reply))

        self.work(tr("Uploading…"), send)

    def _line_table(self) -> Table:
        def venue(code: str) -> str:
            return forms.venues().get(code, code)

        def signed(value: object) -> str:
            return local_number(f"{value:+f}")

        def whose(line: hudex.PositionLine) -> str:
            return tr("Own") if self.report and line.holder == self.report.entity else tr("Client")

        columns = (
            Column("Holder", HOLDER_SAMPLE, lambda each: each.holder),
            Column("Account", "x" * 8, whose),
            CONTRACT,
            Column("Venue", "x" * 26, lambda each: each.venue, venue),
            Column("Risk reducing", "x" * 6, lambda each: each.risk_reducing, _yes),
            Column("Net MW", "+0,000.00", lambda each: each.quantity, signed),
        )
        return Table(tr("Positions"), tr("No open positions"), columns, forms.key_of)

    def _holder_table(self) -> Table:
        columns = (
            Column("Holder", HOLDER_SAMPLE, lambda each: each.id),
            Column("Email", "x" * 28, lambda each: each.email),
            Column("Ultimate parent", HOLDER_SAMPLE, lambda each: each.parent),
            Column("Parent's email", "x" * 28, lambda each: each.parent_email),
            Column("Independent fund", "x" * 6, lambda each: each.independent_fund, _yes),
        )
        return Table(tr("Holders"), tr("No open positions"), columns, lambda each: each.id)

    async def _ask(self) -> None:
        reporting = (await self.desk.trader.send(hudex.DescribeReporting())).reporting
        if reporting is None:
            return
        self.limits.show_records(reporting.limits)
        self._is_firm = bool(reporting.details and reporting.details.investment_firm)
        before, self._reports = list(self._reports), {e.day: e for e in reporting.reports}
        if list(self._reports) != before:
            waiting = (e for e in reporting.reports if e.state in ("draft", "amended") and e.lines)
            wanted = self.days.currentData() or next((str(each.day) for each in waiting), "")
            self.days.clear()
            for day in reversed(self._reports):
                self.days.addItem(formats.long_day(day), str(day))
            self.days.setCurrentIndex(max(self.days.findData(wanted), 0))
        self._show()

    def _show(self, *_: object) -> None:
        report = self.report
        if report:
            due, last = formats.to_the_minute(report.due), formats.day(report.correctable_until)
            self.standing.setText(tr(_STATES[report.state], due=due, last=last))
        elif self._is_firm:
            self.standing.setText(tr("An investment firm gets no draft. It reports for itself."))
        else:
            self.standing.setText(tr("The first draft comes at the last close of a trading day."))
        for table, records in ((self.lines, "lines"), (self.holders, "holders")):
            table.show_records(getattr(report, records, ()))
            table.select_first()
        self._allow()

    def _allow(self, *_: object) -> None:
        is_open = self.report is not None and self.report.state != "provisional"
        may_change = is_open and self.desk.is_trader
        chosen = self.lines.selected()[:1] if may_change else []
        self.change.setEnabled(bool(chosen))
        self.remove.setEnabled(any(each.venue != "HUDX" for each in chosen))
        self.change_holder.setEnabled(may_change and bool(self.holders.selected()))
        self.add.setEnabled(may_change)
        self.upload.setEnabled(self.desk.is_trader)
        self.save.setEnabled(is_open)

    def _form(self, make: Callable[..., Dialog], *about: object) -> None:
        async def show(opened: hudex.PositionReport) -> None:
            await ask(make(self, self.desk, lambda: self._reports.get(opened.day, opened), *about))
            await self._ask()

        if self.report:
            self.tasks.start(show(self.report))

    def _change_line(self) -> None:
        line = self.lines.selected()[0]
        self._form(forms.move_form if line.venue == "HUDX" else forms.otc_form, line)

    def _change_holder(self) -> None:
        self._form(forms.holder_form, self.holders.selected()[0])

    def _remove(self) -> None:
        async def remove(command: hudex.Command) -> None:
            await carry_out(self.desk.trader, command)
            await self._ask()

        if self.report:
            command = forms.changed(self.report, [forms.undone(self.lines.selected()[0])])
            self.work("", lambda: remove(command))

    async def _save(self) -> None:
        if not (report := self.report):
            return
        stem = f"{report.day}_positions_{report.member}"
        path = await choose_file(self, tr("Save"), _KINDS, stem + ".xlsx")

        async def save(path: Path) -> None:
            request = hudex.MakeReports(day=report.day, kinds=("positions",))
            files = await DayFiles(self.desk.trader, request).make()
            kind = path.suffix.lower() if path.suffix.lower() in (".xlsx", ".xml") else ".csv"
            write_whole(path, await files.fetch(stem + kind))
            self.state.setText(tr("Saved {name}.", name=path.name))

        if path:
            self.work(tr("Saving…"), lambda: save(path))

    async def _choose_upload(self) -> None:
        kinds = "Excel, CSV, XML (*.xlsx *.csv *.txt *.xml)"
        if path := await choose_file(self, tr("Upload a file"), kinds):
            self.upload_file(path)


class ReplyDialog(Dialog):
    def __init__(self, parent: QWidget, path: Path, reply: hudex.ReportFile) -> None:
        super().__init__(parent, tr("Refused"))
        self.preview = Preview(tr("Reply file"), "")
        self.preview.show_file(reply)
        text = tr("{name} was refused, and the report is as it was.", name=path.name)
        closing = button(tr("Close"), self.reject, default=True)
        self.arrange(label(text, "strong"), self.preview, row(None, closing), resizable=True)
        self.resize(960, 300)
