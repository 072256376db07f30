"""Where the learner stands in each topic, and the ways to go on."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime, timezone
from functools import partial

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QProgressBar

from hudex_desktop.i18n import tr
from hudex_desktop.training.drills.catalogue import drills
from hudex_desktop.training.drills.progress import Progress as DrillProgress
from hudex_desktop.training.exam import papers
from hudex_desktop.training.exam.generated.kinds import KINDS
from hudex_desktop.training.exam.history import RECENT, TO_CLEAR, History
from hudex_desktop.training.exam.readiness import Readiness, advice, readiness
from hudex_desktop.training.exam.sitting import LENGTHS, MINUTES, PASS_MARKS, Settings, Sitting
from hudex_desktop.training.exam.study import chapters
from hudex_desktop.ui.training.coach import do_drills
from hudex_desktop.ui.training.exam.mock import MockPage
from hudex_desktop.ui.training.exam.parts import (
    Page,
    minutes_and_seconds,
    said,
    score,
    scrolled,
    topic_title,
)
from hudex_desktop.ui.training.exam.practice import PracticePage
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.training.strip import worded
from hudex_desktop.ui.widgets.basics import button, label, point_at, row
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import RangeBox, choice
from hudex_desktop.ui.widgets.tasks import ask

_SERIES = range(1, 100_000)


class OverviewPage(Page):
    def __init__(self, room: Room) -> None:
        super().__init__()
        self._room = room

    def redraw(self) -> None:
        room, now = self._room, datetime.now(timezone.utc)
        history, mark = room.progress.history(), room.progress.settings().pass_percent
        topics = readiness(room.bank, history, mark, now)
        about = tr(
            "Judged by your last {count} answers in each topic to questions that were new to you,"
            " against a pass mark of {percent}%. Repeats do not count.",
            count=RECENT,
            percent=mark,
        )
        content = scrolled(
            label(tr("How ready you are"), "title"),
            label(about, "faint", wrap=True),
            self._topics(topics),
            _heading(tr("What to do next")),
            self._next_step(topics, history),
            _heading(tr("Generated questions")),
            self._generated(),
            _heading(tr("Revision")),
            self._revision(history),
            _heading(tr("Mock exam")),
            self._mock(),
        )
        self.arrange(content, grows=0)

    def _topics(self, topics: list[Readiness]) -> QGridLayout:
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        self.bars: dict[str, QProgressBar] = {}
        for place, known in enumerate(topics):
            topic, title = known.topic, topic_title(known.topic)
            self.bars[topic] = bar = QProgressBar()
            bar.setRange(0, RECENT)
            bar.setValue(sum(known.marks))
            bar.setFormat(score(known.marks) if known.marks else "")
            bar.setAccessibleName(title)
            study = button(tr("Study"), partial(self._room.study, topic))
            practise = button(tr("Practise"), partial(self._room.practise, topic))
            for each in (study, practise):
                each.setAccessibleDescription(title)
            parts = (label(title, "strong"), bar, _verdict(known), study, practise)
            for column, part in enumerate(parts):
                grid.addWidget(part, place, column)
        return grid

    def _next_step(self, topics: list[Readiness], history: History) -> QHBoxLayout:
        room = self._room
        passed = DrillProgress(room.shell.data_folder.root).passed()
        waiting = {each.key: each for each in drills() if each.key not in passed}
        step, topic, key = advice(topics, room.bank, history, waiting)
        title = topic_title(topic)
        go: Callable[[], object]
        if step == "chapter":
            words = tr("{topic}: read it in the study guide, then practise it.", topic=title)
            if key:
                words = tr(
                    '{topic}: read the chapter "{chapter}", then revise what you missed.',
                    topic=title,
                    chapter=said(chapters()[key]),
                )
            name, go = tr("Open the chapter"), partial(room.study, topic, key)
        elif step == "drill":
            drill = worded(waiting[key].title)
            words = tr('{topic}: try it out in the drill "{drill}".', topic=title, drill=drill)
            name, go = tr("Start the drill"), partial(self._drill, key)
        elif step == "practice":
            words = tr("{topic}: answer more new questions.", topic=title)
            name, go = tr("Go on practising"), partial(room.practise, topic)
        elif step == "revision":
            words = tr("Go over the questions that you missed.")
            name, go = tr("Start revising"), self._revise
        else:
            return row(label(tr("Sit a mock exam, below."), "strong"))
        line = row(label(words, "strong", wrap=True), button(name, go))
        line.setStretch(0, 1)
        return line

    def _drill(self, key: str) -> None:
        room = self._room

        async def then_advise_anew() -> None:
            await do_drills(room.shell, key)
            if not room.closed.is_set():
                room.redraw()

        room.shell.tasks.start(then_advise_anew())

    def _generated(self) -> QHBoxLayout:
        titles = {name: said(kind.title) for name, kind in KINDS.items()}
        self.kind = choice({"": tr("All seven kinds"), **titles})
        self.kind.setAccessibleName(tr("Generated questions"))
        self.series = RangeBox(tr("Series"), _SERIES, self._room.chance.choice(_SERIES))
        hint = label(tr("Endless. The same series gives everyone the same questions."), "faint")
        start = button(tr("Start the series"), self._start_series)
        return row(self.kind, label(tr("Series")), self.series, hint, None, start)

    def _revision(self, history: History) -> QHBoxLayout:
        due = len(papers.due(self._room.bank, history))
        words = tr(
            "Missed questions waiting: {count}. Each comes back until you get it right {times}"
            " times in a row.",
            count=due,
            times=TO_CLEAR,
        )
        revise = button(tr("Revise"), self._revise)
        revise.setEnabled(bool(due))
        return row(label(words), None, revise)

    def _mock(self) -> QHBoxLayout:
        room = self._room
        if sitting := room.progress.interrupted():
            words = tr(
                "An exam is waiting, with {done} of {count} answered and {time} left.",
                done=len(sitting.answers) - sitting.answers.count(None),
                count=len(sitting.answers),
                time=minutes_and_seconds(sitting.seconds_left),
            )
            discard = button(tr("Discard it…"), lambda: room.tasks.start(self._discard()))
            resume = button(tr("Resume the exam"), partial(self._sit, sitting))
            return row(label(words, "amber"), None, discard, resume)
        chosen = room.progress.settings()
        self.settings = [
            RangeBox(tr("Questions"), LENGTHS, chosen.questions),
            RangeBox(tr("Minutes"), MINUTES, chosen.minutes),
            RangeBox(tr("Pass mark, %"), PASS_MARKS, chosen.pass_percent),
        ]
        line = QHBoxLayout()
        for box in self.settings:
            box.changed.connect(self._keep_settings)
            line.addWidget(label(box.accessibleName()))
            line.addWidget(box)
            line.addSpacing(12)
        line.addStretch()
        line.addWidget(button(tr("Start the exam"), self._start_exam))
        return line

    def _keep_settings(self, *_: object) -> None:
        if all(box.is_valid() for box in self.settings):
            self._room.progress.save_settings(Settings(*(box.value() for box in self.settings)))

    def _refuses(self, *boxes: RangeBox) -> bool:
        wrong = next((each for each in boxes if not each.is_valid()), None)
        if wrong:
            message = Message(self, wrong.accessibleName(), wrong.toolTip())
            message.finished.connect(lambda *_: point_at(wrong))
            message.setWindowModality(Qt.WindowModality.WindowModal)
            message.present()
        return wrong is not None

    def _start_series(self) -> None:
        if self._refuses(self.series):
            return
        room, kind, seed = self._room, self.kind.currentData(), self.series.value()
        questions = papers.series([kind] if kind else list(KINDS), seed, room.bank.rules)
        room.visit(PracticePage(room, lambda: tr("Series {number}", number=seed), questions))

    def _revise(self) -> None:
        room = self._room
        questions = papers.revision(room.bank, room.progress.history(), room.chance)
        room.visit(PracticePage(room, lambda: tr("Revision"), questions))

    def _start_exam(self) -> None:
        if self._refuses(*self.settings):
            return
        room, now = self._room, datetime.now(timezone.utc)
        settings, history = room.progress.settings(), room.progress.history()
        self._sit(papers.mock_exam(room.bank, settings, history, room.chance, now))

    def _sit(self, sitting: Sitting) -> None:
        self._room.visit(MockPage(self._room, sitting))

    async def _discard(self) -> None:
        words = tr("Its answers are lost, and do not count in your progress.")
        if await ask(Message(self, tr("Discard the exam?"), words, tr("Discard it"))):
            self._room.progress.discard_interrupted()
            self._room.redraw()


def _verdict(known: Readiness) -> QLabel:
    if known.verdict == "ready":
        return label(tr("Ready"), "good")
    if not known.has_unseen:
        return label(tr("Not ready; no new question is left for now"), "red")
    if known.verdict == "weak":
        return label(tr("Not ready yet"), "red")
    return label(tr("Too few answers to tell"), "faint")


def _heading(text: str) -> QLabel:
    made = label(text, "title")
    made.setContentsMargins(0, 8, 0, 0)
    return made
