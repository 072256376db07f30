"""The Homework tab: which drills are due, and who has passed them."""

from __future__ import annotations

from datetime import date, timedelta
from typing import NamedTuple

from qtpy.QtCore import Qt
from qtpy.QtWidgets import QListWidget, QListWidgetItem

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.course.homework.words import drill_titles, in_order, progress
from hudex_desktop.ui.course.page import CoursePage
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.widgets.basics import button, footer, label, row, stack
from hudex_desktop.ui.widgets.fields import TypingError, day_box, day_of
from hudex_desktop.ui.widgets.table import Column, Table


class _Set(NamedTuple):
    key: str
    title: str
    due: date
    passes: int


class _Done(NamedTuple):
    learner: hudex.Learner
    passes: int
    # Of the drill that is chosen.
    state: str


_DRILLS = (
    Column("Drill", "x" * 50, lambda each: each.title),
    Column("Due", "x" * 13, lambda each: each.due, formats.day),
    Column("Passed it", "000", lambda each: each.passes),
)
_LEARNERS = (
    Column("Name", "x" * 24, lambda each: each.learner.name or each.learner.user),
    Column("The chosen drill", "x" * 22, lambda each: each.state),
    Column("Drills passed", "000", lambda each: each.passes),
)


class HomeworkPage(CoursePage):
    def __init__(self, shell: Shell, desk: Desk) -> None:
        super().__init__(desk, hudex.DescribeClasswork())
        self._due: dict[str, date] = {}
        self._class: tuple[hudex.Learner, ...] = ()
        self.drills = Table(tr("Homework"), tr("No homework is set."), _DRILLS, lambda e: e.key)
        self.learners = Table(tr("Class"), "", _LEARNERS, lambda each: each.learner.user)
        self.add = button(tr("Set drills…"), self._ask_to_set)
        self.remove = button(tr("Remove"), self._remove)
        self.drills.needed_by(self.remove)
        self.drills.choice_changed.connect(self._show_learners)
        note = tr("A pass at home arrives when the learner next joins from that computer.")
        tables = row(self.drills, self.learners)
        tables.setSpacing(6)
        tables.setStretch(0, 1)
        tables.setStretch(1, 1)
        stack(self, tables, footer(self.add, self.remove, None, label(note, "faint")))

    def show_reply(self, reply: hudex.Reply) -> None:
        if classwork := reply.classwork:
            self._due, self._class = classwork.homework, classwork.learners
            self.drills.show_records(
                _Set(key, title, due, sum(key in each.passed_drills for each in self._class))
                for key, title, due in in_order(self._due)
            )
            self.drills.select_first()
            self._show_learners()

    def _show_learners(self) -> None:
        chosen = next(iter(self.drills.selected()), None)
        self.learners.show_records(
            _Done(
                each,
                len(each.passed_drills.keys() & self._due),
                progress(chosen.due, each.passed_drills.get(chosen.key)) if chosen else "",
            )
            for each in self._class
        )

    def _ask_to_set(self) -> None:
        drills, due = QListWidget(), day_box(date.today() + timedelta(days=7))
        titles = drill_titles()
        for title in titles.values():
            item = QListWidgetItem(title)
            item.setCheckState(Qt.CheckState.Unchecked)
            drills.addItem(item)
        drills.setMinimumSize(drills.sizeHintForColumn(0) + 40, drills.sizeHintForRow(0) * 18)

        def compose() -> hudex.Command:
            ticked = [
                key
                for place, key in enumerate(titles)
                if drills.item(place).checkState() == Qt.CheckState.Checked
            ]
            if not ticked:
                raise TypingError(drills, tr("Tick at least one drill."))
            if day_of(due) < date.today():
                raise TypingError(due, tr("That day has passed."))
            return hudex.SetHomework(drills={**self._due, **dict.fromkeys(ticked, day_of(due))})

        text = tr("They are added to the homework. A drill that is set already gets the new day.")
        fields = {tr("Drills"): drills, tr("Due"): due}
        Form(self, self.desk, (tr("Set drills"), text, tr("Set them")), fields, compose).present()

    def _remove(self) -> None:
        gone = {each.key for each in self.drills.selected()}
        kept = {key: day for key, day in self._due.items() if key not in gone}
        self.desk.tasks.start(self.send(hudex.SetHomework(drills=kept)))
