"""Asks what is to be tested, or which earlier run to go on with."""

from __future__ import annotations

from pathlib import Path

from qtpy.QtWidgets import QGridLayout, QLineEdit, QWidget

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
_PEOPLE = ("hand", "joined")


class QuestionnaireDialog(Dialog):
    chosen: tuple[run.Run, Path]

    def __init__(self, parent: QWidget, folder: Path, tasks: Tasks) -> None:
        super().__init__(parent, tr("Acceptance test"))
        self._folder = folder
        earlier = {str(each): each.stem for each in run.stored_runs(folder)[:_MOST_RUNS]}
        self.runs = choice({"": tr("A new run"), **earlier})
        self.everywhere = tick(tr("It is on another computer"), False)
        self.plain = tick(tr("FIX without TLS, on this computer only"), False)
        self.version, self.tester = QLineEdit(), QLineEdit()
        self.version.setPlaceholderText(tr("the one that runs now"))
        self.tester.setPlaceholderText(tr("your name, for the record"))
        self._earlier: run.Run | None = None
        self.count, self.refusal = label(tone="strong"), self.paragraph(tone="refusal")
        self.start = button(tr("Start"), self._start, default=True)
        self._build_questions(tasks)
        hint = tr(
            "A separate exchange sets each scene, says what to do, and marks what it receives."
            " Your answers here decide which cases are mandatory."
        )
        self.arrange(
            self.paragraph(hint, "faint"),
            self._form,
            self.refusal,
            row(self.count, None, self.start, button(tr("Close"), self.reject)),
        )
        self.runs.currentIndexChanged.connect(self._run_chosen)
        self.front_end.currentIndexChanged.connect(self._refresh)
        self.traits["market_making"].toggled.connect(self.traits["quoting"].setChecked)
        for each in (self.everywhere, *self.segments.values(), *self.traits.values()):
            each.toggled.connect(self._refresh)
        self.subject.currentIndexChanged.connect(self._subject_chosen)
        self._subject_chosen()
        self.member.setFocus()

    def _build_questions(self, tasks: Tasks) -> None:
        self.subject = choice(
            {
                "hand": tr("Me, at this desktop"),
                "joined": tr("A person at another desktop"),
                "fix": tr("My own system, over FIX"),
                "program": tr("My own program, over WebSocket"),
            }
        )
        self.member, self.lei, self.system = QLineEdit(), QLineEdit(), QLineEdit()
        self.member.setPlaceholderText(tr("your firm's name, for the record"))
        self.segments = {each: tick(term(each), True) for each in ("power", "gas")}
        self.front_end = choice(front_ends())
        self.traits = {each: tick(wording.word(each, language()), False) for each in run.TRAITS}
        self.rules = choice(edition_titles())
        own = button(tr("My &own rulebook…"), lambda: tasks.start(self._choose_rulebook()))
        self._form = form = labelled(
            {
                tr("Test run"): self.runs,
                tr("Under test"): self.subject,
                tr("Member"): self.member,
                wording.word("lei", language()): self.lei,
                tr("System"): self.system,
                tr("Version"): self.version,
                wording.word("tester", language()): self.tester,
                tr("Front end"): self.front_end,
            }
        )
        form.addRow(tr("Segments"), row(*self.segments.values(), None))
        ticks = QGridLayout()
        for place, each in enumerate(self.traits.values()):
            ticks.addWidget(each, *divmod(place, 2))
        form.addRow("", ticks)
        form.addRow(tr("Rules"), row(self.rules, own))
        for each in (self.everywhere, self.plain):
            form.addRow("", each)
        self._fixed: list[QWidget] = [self.subject, self.member, self.lei, self.front_end, own]
        self._fixed += [self.rules, *self.segments.values(), *self.traits.values()]

    async def _choose_rulebook(self) -> None:
        if path := await choose_rulebook(self):
            self.rules.addItem(path.name[:40], str(path))
            self.rules.setCurrentIndex(self.rules.count() - 1)

    def _run_chosen(self, *_: object) -> None:
        """An earlier run shows its answers. Only the version and the tester are asked anew."""
        self._earlier, name = None, self.runs.currentData()
        say(self.refusal, "")
        try:
            self._earlier = earlier = run.load(Path(name)) if name else None
        except hudex.HudexError as error:
            say(self.refusal, translate(error))
            earlier = None
        if earlier:
            given = earlier.questionnaire
            person = "joined" if earlier.joined else "hand"
            subject = "fix" if given.fix else person if earlier.by_hand else "program"
            if self.rules.findData(earlier.rules) < 0:
                self.rules.addItem(Path(earlier.rules).name[:40], earlier.rules)
            chosen = {
                self.subject: subject,
                self.front_end: given.front_end,
                self.rules: earlier.rules,
            }
            for box, key in chosen.items():
                box.setCurrentIndex(box.findData(key))
            for key, each in {**self.segments, **self.traits}.items():
                each.setChecked(key in given.traits)
            for key in ("member", "lei", "system", "tester"):
                getattr(self, key).setText(getattr(given, key))
            self.version.setText(__version__ if earlier.by_hand else "")
        self._refresh()

    def _subject_chosen(self, *_: object) -> None:
        for box, text in ((self.system, TITLE), (self.version, __version__)):
            box.setText(text if self.subject.currentData() in _PEOPLE else "")
        self._refresh()

    def _refresh(self, *_: object) -> None:
        is_new, answers, subject = (
            not self.runs.currentData(),
            self._answers(),
            self.subject.currentData(),
        )
        for each in self._fixed:
            each.setEnabled(is_new)
        self.system.setEnabled(is_new and subject not in _PEOPLE)
        self.version.setEnabled(subject not in _PEOPLE)
        self.everywhere.setEnabled(subject != "hand")
        self.plain.setEnabled(subject == "fix" and not self.everywhere.isChecked())
        self.start.setEnabled(is_new or self._earlier is not None)
        count = sum(each.is_mandatory(answers) for each in CASES.values())
        self.count.setText(tr("Mandatory cases: {count}", count=count))

    def _answers(self) -> run.Questionnaire:
        segments: tuple[hudex.Segment, ...] = ("power", "gas")
        return run.Questionnaire(
            member=self.member.text().strip(),
            lei=self.lei.text().replace(" ", "").upper(),
            system=self.system.text().strip(),
            version=self.version.text().strip(),
            tester=self.tester.text().strip(),
            segments=tuple(each for each in segments if self.segments[each].isChecked()),
            front_end=self.front_end.currentData(),
            fix=self.subject.currentData() == "fix",
            **{name: box.isChecked() for name, box in self.traits.items()},
        )

    def _start(self) -> None:
        answers, subject = self._answers(), self.subject.currentData()
        try:
            answers.check()
        except hudex.HudexError as error:
            say(self.refusal, translate(error))
            return
        if self._earlier:
            self._earlier.questionnaire = answers
            self.chosen = self._earlier, Path(self.runs.currentData())
        else:
            new = run.Run(questionnaire=answers, rules=self.rules.currentData())
            new.by_hand, new.joined = subject in _PEOPLE, subject == "joined"
            self.chosen = new, run.new_path(self._folder, new)
        self.accept()
