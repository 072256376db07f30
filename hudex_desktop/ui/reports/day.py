"""Every file of one day, to look at and to save."""

from __future__ import annotations

import re
from pathlib import Path

from qtpy.QtWidgets import QFileDialog, QHBoxLayout, QListWidget, QListWidgetItem, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.exports.reports import DayFiles, write_whole
from hudex_desktop.i18n import N_, formats, tr, tr_count
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.reports.preview import Preview
from hudex_desktop.ui.reports.window import ReportWindow
from hudex_desktop.ui.widgets.basics import button, label, row, tooltip
from hudex_desktop.ui.widgets.fields import choice, day_of
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.tasks import ask

_TITLES = {
    "daily-power": N_("Daily report, power"),
    "daily-gas": N_("Daily report, gas"),
    "post-trade": N_("Post-trade list"),
    "trades": N_("Own trades"),
    "otr-statement": N_("Monthly OTR statement"),
    "otr-contracts": N_("OTR by contract"),
    "otr-warning": N_("OTR breach warning"),
    "order-records": N_("Order records"),
    "remit": N_("REMIT Table 1"),
    "mifir": N_("MiFIR transaction reports"),
    "short-codes": N_("Short codes used"),
    "clearing": N_("Clearing statement"),
    "contracts": N_("Contract list"),
    "position-schema": N_("Position report's schema"),
    "positions": N_("Position report"),
    "positions-provisional": N_("Positions so far"),
    "positions-submitted": N_("Positions as submitted"),
    "controls-alerts": N_("Unusual patterns"),
    "controls-concentration": N_("Concentration"),
    "controls-limits": N_("Position limits"),
}


class DayWindow(ReportWindow):
    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, desk, tr("Reports of a day"))
        own = desk.market.identity.member
        members = desk.operator.market.identity.members if desk.operates else filter(None, [own])
        whole = {"": tr("The whole exchange")} if desk.operates or not own else {}
        self.day, self.whose = self.day_chooser(), choice({**whole, **{e: e for e in members}}, own)
        self.whose.setAccessibleName(tr("Member"))
        self.whose.setEnabled(self.whose.count() > 1)
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Reports of a day"))
        self.list.setFixedWidth(self.fontMetrics().averageCharWidth() * 42)
        self.preview = Preview(tr("Report"), tr("This report has no rows."))
        self.save_one = button(tr("Save this file…"), lambda: self.tasks.start(self._save_one()))
        self.save_all = button(tr("Save all…"), lambda: self.tasks.start(self._choose_folder()))
        self.refresh = button(tr("Refresh"), self._load)
        self.unfinished = label(tone="faint")
        self._files: DayFiles | None = None
        self._kept = ""
        middle = QHBoxLayout()
        middle.addWidget(self.list)
        middle.addWidget(self.preview, 1)
        closing = button(tr("Close"), self.reject)
        self.arrange(
            row(
                label(tr("Day")),
                self.day,
                label(tr("Member")),
                self.whose,
                self.refresh,
                self.unfinished,
                None,
            ),
            middle,
            self.failure,
            row(self.save_one, self.save_all, self.progress, self.state, None, closing),
            resizable=True,
        )
        self.resize(1240, 600)
        self.day.dateChanged.connect(self._load)
        self.whose.currentIndexChanged.connect(self._load)
        self.list.currentRowChanged.connect(self._show_chosen)
        self._load()

    @property
    def chosen(self) -> str:
        place = self.list.currentRow()
        return self._files.names[place] if self._files and place >= 0 else ""

    def save_into(self, folder: Path) -> None:
        async def save(files: DayFiles) -> None:
            self.progress.setRange(0, len(files.names))
            self.progress.setValue(0)
            self._allow(False)
            try:
                await files.save(folder, lambda done, _: self.progress.setValue(done))
            except hudex.HudexError:
                self._allow(True)
                raise
            self._allow(True)
            count = len(files.names)
            self.state.setText(
                tr_count(
                    "Saved {count} file in {name}.",
                    "Saved {count} files in {name}.",
                    count,
                    name=folder.name,
                )
            )

        if files := self._files:
            self.work(tr("Saving…"), lambda: save(files))

    def _allow(self, is_idle: bool) -> None:
        for each in (self.day, self.list, self.refresh, self.save_one, self.save_all):
            each.setEnabled(is_idle)
        self.whose.setEnabled(is_idle and self.whose.count() > 1)

    def _load(self, *_: object) -> None:
        member = self.whose.currentData()
        is_own = member == self.desk.market.identity.member
        client = self.desk.trader if is_own else self.desk.operator
        request = hudex.MakeReports(day=day_of(self.day), member=member or None)
        self._kept, self._files = self.chosen.partition("_")[2] or self._kept, None
        is_today = request.day >= formats.local(self.desk.market.clock.now).date()
        self.unfinished.setText(tr("Provisional until midnight") if is_today else "")
        self.list.clear()
        self.preview.clear()
        self.save_one.setEnabled(False)
        self.save_all.setEnabled(False)

        async def load() -> None:
            self._files = files = await DayFiles(client, request).make()
            for name in files.names:
                item = QListWidgetItem(_title(name, with_member=not member))
                item.setToolTip(tooltip(name))
                self.list.addItem(item)
            self._allow(True)
            kinds = [name.partition("_")[2] for name in files.names]
            self.list.setCurrentRow(kinds.index(self._kept) if self._kept in kinds else 0)

        self.work(tr("Reading the journal…"), load)

    def _show_chosen(self, *_: object) -> None:
        # A workbook has the same rows as the CSV file beside it.
        name = re.sub(r"\.xlsx$", ".csv", self.chosen)

        async def show(files: DayFiles) -> None:
            self.preview.show_file(await files.beginning(name))

        if name and (files := self._files):
            self.preview.clear()
            self.work(tr("Making the file…"), lambda: show(files))

    async def _save_one(self) -> None:
        files, name = self._files, self.chosen
        kind = Path(name).suffix
        path = await choose_file(self, tr("Save"), f"{kind[1:].upper()} (*{kind})", name)

        async def save(files: DayFiles, path: Path) -> None:
            write_whole(path, await files.fetch(name))
            self.state.setText(tr("Saved {name}.", name=path.name))

        if files and path:
            self.work(tr("Saving…"), lambda: save(files, path))

    async def _choose_folder(self) -> None:
        dialog = QFileDialog(self, tr("Save all"), str(Path.home()))
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        dialog.setOption(QFileDialog.Option.ShowDirsOnly)
        chosen: list[str] = []
        dialog.fileSelected.connect(chosen.append)
        if await ask(dialog) and chosen:
            self.save_into(Path(chosen[0]))


def _title(name: str, *, with_member: bool) -> str:
    stem, _, suffix = name.rpartition(".")
    kind, _, member = stem.partition("_")[2].partition("_")
    title = f"{tr(_TITLES.get(kind, kind))} ({suffix.upper()})"
    return f"{member}: {title}" if member and with_member else title
