"""The cases with their live status, the evidence of the chosen one, and the record."""

from __future__ import annotations

import asyncio
from collections.abc import Sequence

from qtpy.QtCore import Qt, Signal
from qtpy.QtWidgets import QPlainTextEdit, QSplitter, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.conformance import findings, record, wording
from hudex_desktop.conformance.cases import Case
from hudex_desktop.conformance.referee import Referee
from hudex_desktop.conformance.verdict import cases_of, has_passed, outstanding, standing
from hudex_desktop.i18n import LANGUAGES, language, tr, translate
from hudex_desktop.ui.conformance.step_strip import StepStrip
from hudex_desktop.ui.sessions.fix_log import FixLogDialog
from hudex_desktop.ui.widgets.basics import button, label, row, set_tone
from hudex_desktop.ui.widgets.dialogs import Dialog, Message
from hudex_desktop.ui.widgets.fields import choice
from hudex_desktop.ui.widgets.file_dialogs import choose_file
from hudex_desktop.ui.widgets.pdf import write_pdf
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import Tasks
from hudex_desktop.ui.widgets.theme import colours


class Checklist(Dialog):
    changed = Signal()

    def __init__(self, parent: QWidget, referee: Referee) -> None:
        super().__init__(parent, tr("Acceptance test"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.referee, self.tasks, self.playing = referee, Tasks(), Tasks()
        self.is_running, self._cases = False, cases_of(referee.run)
        self._last_case: Case | None = None
        self._is_fix = referee.run.questionnaire.fix
        self.strip = StepStrip(referee.answer)
        self.messages = button(
            tr("FIX &messages…"), lambda: FixLogDialog(self, referee.bench.log).present()
        )
        self.table = Table(tr("Cases"), "", self._columns(), lambda case: case.key)
        self.details = QPlainTextEdit()
        self.details.setReadOnly(True)
        self.details.setAccessibleName(wording.word("evidence", language()))
        self.verdict, self.login = label(tone="strong", wrap=True), label(wrap=True)
        self.login.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.login.setVisible(referee.run.joined or not referee.run.by_hand)
        self.run_all = button(tr("&Run the rest"), lambda: self.play(outstanding(referee.run)))
        self.run_chosen = button(tr("Run the &chosen"), lambda: self.play(self.table.selected()))
        self.stop = button(tr("&Stop"), lambda: self.tasks.start(self.playing.cancel()))
        self.language = choice(LANGUAGES, language())
        self.language.setAccessibleName(tr("The record's language"))
        self.save = button(tr("Save the rec&ord…"), lambda: self.tasks.start(self._save()))
        panes = QSplitter()
        panes.addWidget(self.table)
        panes.addWidget(self.details)
        panes.setSizes([560, 520])
        controls = (
            self.run_all,
            self.run_chosen,
            self.stop,
            self.messages,
            None,
            self.language,
            self.save,
        )
        buttons = row(*controls, button(tr("Close"), self.reject))
        self.arrange(self.verdict, self.login, self.strip, panes, buttons, resizable=True)
        for each in (self.strip, self.messages):
            each.setVisible(self._is_fix)
        self.layout().setStretchFactor(panes, 1)  # type: ignore[union-attr]
        self.resize(1120, 680 if self._is_fix else 600)
        self.table.selectionModel().selectionChanged.connect(self._show_details)
        referee.changed = self._refresh
        self._refresh()

    def title_of(self, case: Case) -> str:
        return f"{self._cases.index(case) + 1}. {wording.title(case.key, language())}"

    def play(self, cases: Sequence[Case]) -> None:
        if not self.is_running:
            self.is_running = True
            self.playing.start(self._play(cases))
            self._refresh()

    async def _play(self, cases: Sequence[Case]) -> None:
        referee = self.referee
        try:
            if referee.run.joined or not referee.run.by_hand:
                await referee.bench.tap.logged_on.wait()
            for case in cases:
                # A person wants to see what went wrong before the next case begins.
                if not (await referee.play(case)).passed and (referee.run.by_hand or self._is_fix):
                    break
            if has_passed(referee.run):
                await referee.finish()
        except hudex.HudexError as error:
            Message(self, tr("The test has stopped"), translate(error)).present()
        finally:
            self.is_running = False
            asyncio.get_event_loop().call_soon(referee.changed)

    async def shut_down(self) -> None:
        self.referee.changed = lambda: None
        await self.tasks.cancel()
        await self.playing.cancel()

    def _columns(self) -> tuple[Column, ...]:
        inks = {"passed": colours().good, "failed": colours().red, "running": colours().amber}
        return (
            Column("No.", "00", lambda case: self._cases.index(case) + 1),
            Column("Case", "x" * 44, lambda case: wording.title(case.key, language())),
            Column(
                "Result",
                "x" * 13,
                lambda case: wording.word(self._state(case), language()),
                ink=lambda case: inks.get(self._state(case), colours().faint),
            ),
        )

    def _state(self, case: Case) -> str:
        playing = self.referee.playing
        return "running" if playing and playing[0] is case else standing(self.referee.run, case)

    def _refresh(self) -> None:
        referee = self.referee
        self.table.show_records(self._cases)
        if referee.playing and referee.playing[0] in self.table.records:
            self.table.selectRow(self.table.records.index(referee.playing[0]))
        self.table.select_first()
        self.verdict.setText(findings.verdict_text(referee.run, language()))
        set_tone(self.verdict, "good" if has_passed(referee.run) else "strong")
        lines = [self._how_to_log_on()]
        if sftp := referee.bench.session.sftp:
            text = tr(
                "SFTP, with the same login: port {port}, key {key}",
                port=sftp.port,
                key=sftp.fingerprint,
            )
            lines.append(text)
        self.login.setText("\n".join(lines))
        if self._is_fix:
            self._show_step()
        self.run_all.setEnabled(not self.is_running and not has_passed(referee.run))
        self.run_chosen.setEnabled(not self.is_running)
        self.stop.setEnabled(self.is_running)
        self._show_details()
        self.changed.emit()

    def _how_to_log_on(self) -> str:
        bench = self.referee.bench
        facts, fix = bench.login._asdict(), bench.session.fix
        if fix:
            secure = tr("TLS, with the certificate {file}", file=bench.certificate)
            return tr(
                "Log on from sequence number 1. Server: {server}, port: {port}, TargetCompID:"
                " HUDEX, SenderCompID and Username: {user}, password: {password}\n{security}",
                security=secure if fix.has_tls else tr("Without TLS"),
                **facts,
            )
        first = (
            tr("Run the cases, then choose File > Join a session on the other desktop.")
            if self.referee.run.joined
            else tr("Run the cases, then start your program with these.")
        )
        login = tr(
            "Server: {server}, port: {port}, account: {user}, password: {password}\nFingerprint:"
            " {fingerprint}",
            **facts,
        )
        return f"{first} {login}"

    def _show_step(self) -> None:
        referee = self.referee
        case = self._last_case = referee.playing[0] if referee.playing else self._last_case
        title = self.title_of(case) if case else tr("Acceptance test")
        self.strip.show_step(referee.step_number, title, referee.task)
        if referee.playing:
            return
        text = tr(
            "Run the cases. Carry out each instruction in your own system, and type here what"
            " it shows. There is no time limit."
        )
        if self.is_running and not referee.bench.tap.logged_on.is_set():
            text = tr("Waiting for your system to log on.")
        elif case and (result := referee.run.results.get(case.key)):
            outcome = wording.word(standing(referee.run, case), language())
            text = " ".join([f"{outcome}.", *findings.findings(result, language())[-1:]])
        self.strip.text.setText(text)

    def _show_details(self, *_: object) -> None:
        playing, lines = self.referee.playing, []
        for case in self.table.selected()[:1]:
            is_live = playing and playing[0] is case
            result = playing[1] if playing and is_live else self.referee.run.results.get(case.key)
            lines = [wording.title(case.key, language()), wording.rule(case.key, language())]
            if result:
                lines += ["", *findings.findings(result, language())]
                for text, evidence in findings.marked_steps(result, language()):
                    lines += [text, *(f"      {each}" for each in evidence)]
        self.details.setPlainText("\n".join(lines))

    async def _save(self) -> None:
        run, chosen = self.referee.run, self.language.currentData()
        name = wording.word("record", chosen) + ".pdf"
        path = await choose_file(self, tr("Save the record"), "PDF (*.pdf);;HTML (*.html)", name)
        try:
            if path and path.suffix.lower() in (".html", ".htm"):
                path.write_text(record.record_html(run, chosen), encoding="utf-8")
            elif path:
                write_pdf(path, record.record_html(run, chosen), record.record_title(run, chosen))
        except OSError as error:
            text = tr("Cannot write {path}: {cause}", path=path, cause=error)
            Message(self, tr("Nothing was saved"), text).present()
