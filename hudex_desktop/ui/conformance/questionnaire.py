"""Asks what is to be tested, or which earlier run to go on with."""

from __future__ import annotations

from pathlib import Path

from qtpy.QtWidgets import QLineEdit, QWidget

from hudex_desktop import __version__
from hudex_desktop import client as hudex
from hudex_desktop.conformance import run, wording
from hudex_desktop.conformance.cases import CASES
from hudex_desktop.i18n import language, tr, translate
from hudex_desktop.product import TITLE
from hudex_desktop.settings.rulebooks import edition_titles
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.operator.console.member_forms import front_ends
from hudex_desktop.ui.shell.exchanges import choose_rulebook
from hudex_desktop.ui.widgets.basics import button, label, row, say, tick
from hudex_desktop.ui.widgets.dialogs import Dialog, labelled
from hudex_desktop.ui.widgets.fields import choice
from hudex_desktop.ui.widgets.tasks import Tasks

_MOST_RUNS = 30
_TRAITS = ("algorithmic", "clients", "market_making")


class QuestionnaireDialog(Dialog):
    chosen: tuple[run.Run, Path]

    def __init__(self, parent: QWidget, folder: Path, tasks: Tasks) -> None:
        super().__init__(parent, tr("Acceptance test"))
        self._folder = folder
        earlier = {str(each): each.stem for each in run.stored_runs(folder)[:_MOST_RUNS]}
        self.runs = choice({"": tr("A new run"), **earlier})
        self.everywhere = tick(tr("My program runs on another computer"), False)
        self.count, self.refusal = label(tone="strong"), self.paragraph(tone="refusal")
        self.start = button(tr("Start"), self._start, default=True)
        self._questions = self._build_questions(tasks)
        hint = tr(
            "A separate exchange sets each scene, says what to do, and marks what it receives."
            " Your answers here decide which cases are mandatory."
        )
        self.arrange(
            self.paragraph(hint, "faint"),
            labelled({tr("Test run"): self.runs}),
            self._questions,
            self.everywhere,
            self.refusal,
            row(self.count, None, self.start, button(tr("Close"), self.reject)),
        )
        for box in (self.runs, self.front_end):
            box.currentIndexChanged.connect(self._refresh)
        for each in (*self.segments.values(), *self.traits.values()):
            each.toggled.connect(self._refresh)
        self.subject.currentIndexChanged.connect(self._subject_chosen)
        self._subject_chosen()
        self.member.setFocus()

    def _build_questions(self, tasks: Tasks) -> QWidget:
        self.subject = choice({"hand": tr("Me, at this desktop"), "program": tr("My own program")})
        self.member, self.system, self.version = QLineEdit(), QLineEdit(), QLineEdit()
        self.member.setPlaceholderText(tr("your firm's name, for the record"))
        self.segments = {each: tick(term(each), True) for each in ("power", "gas")}
        self.front_end = choice(front_ends())
        self.traits = {each: tick(wording.word(each, language()), False) for each in _TRAITS}
        self.rules = choice(edition_titles())
        own = button(tr("My &own rulebook…"), lambda: tasks.start(self._choose_rulebook()))
        form = labelled(
            {
                tr("Under test"): self.subject,
                tr("Member"): self.member,
                tr("System"): self.system,
                tr("Version"): self.version,
                tr("Front end"): self.front_end,
            }
        )
        form.addRow(tr("Segments"), row(*self.segments.values(), None))
        for each in self.traits.values():
            form.addRow("", each)
        form.addRow(tr("Rules"), row(self.rules, own))
        form.setContentsMargins(0, 0, 0, 0)
        page = QWidget()
        page.setLayout(form)
        return page

    async def _choose_rulebook(self) -> None:
        if path := await choose_rulebook(self):
            self.rules.addItem(path.name[:40], str(path))
            self.rules.setCurrentIndex(self.rules.count() - 1)

    def _subject_chosen(self, *_: object) -> None:
        by_hand = self.subject.currentData() == "hand"
        for box, text in ((self.system, TITLE), (self.version, __version__)):
            box.setText(text if by_hand else "")
            box.setEnabled(not by_hand)
        self._refresh()

    def _refresh(self, *_: object) -> None:
        is_new, answers = not self.runs.currentData(), self._answers()
        self._questions.setVisible(is_new)
        self.everywhere.setEnabled(not is_new or self.subject.currentData() == "program")
        count = sum(each.is_mandatory(answers) for each in CASES.values())
        self.count.setText(tr("Mandatory cases: {count}", count=count) if is_new else "")

    def _answers(self) -> run.Questionnaire:
        segments: tuple[hudex.Segment, ...] = ("power", "gas")
        return run.Questionnaire(
            member=self.member.text().strip(),
            system=self.system.text().strip(),
            version=self.version.text().strip(),
            segments=tuple(each for each in segments if self.segments[each].isChecked()),
            front_end=self.front_end.currentData(),
            **{name: box.isChecked() for name, box in self.traits.items()},
        )

    def _start(self) -> None:
        try:
            if earlier := self.runs.currentData():
                self.chosen = run.load(Path(earlier)), Path(earlier)
            else:
                new = run.Run(
                    questionnaire=self._answers(),
                    rules=self.rules.currentData(),
                    by_hand=self.subject.currentData() == "hand",
                )
                new.questionnaire.check()
                self.chosen = new, run.new_path(self._folder, new)
        except hudex.HudexError as error:
            say(self.refusal, translate(error))
        else:
            self.accept()
