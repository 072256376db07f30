"""Adds the course to the Training menu. Every start imports it, so its windows load on demand."""

from __future__ import annotations

from functools import partial

from hudex_desktop.i18n import N_, tr
from hudex_desktop.ui.course.classmate import Classmate
from hudex_desktop.ui.course.reminder import Reminder
from hudex_desktop.ui.course.rounds.instructor.hands import Hands
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell


def show_course(shell: Shell, title: str = "") -> None:
    """`title` is that of a tab, in English."""
    from hudex_desktop.ui.course.window import open_course

    if workspace := shell.workspace:
        workspace.desk.tasks.start(open_course(shell, workspace.desk, title))


def _show_own_work(shell: Shell, classmate: Classmate) -> None:
    from hudex_desktop.ui.course.own_work import OwnWork

    shown = shell.window.findChild(OwnWork)
    (shown if shown and shown.isVisible() else OwnWork(shell, classmate)).present()


def _extend(shell: Shell, entries: Entries) -> None:
    course = entries.action("training", 3, tr("&Run a course…"), partial(show_course, shell))
    course.setEnabled(shell.workspace is not None and shell.workspace.desk.operates)
    classmate, workspace = shell.findChild(Classmate) or Classmate(shell), shell.workspace
    desk = workspace.desk if workspace else None
    is_learner = bool(desk and desk.is_trader and not desk.operates)
    classmate.attend(desk if is_learner else None)
    entries.action(
        "training", 3, tr("&Homework and results…"), partial(_show_own_work, shell, classmate)
    )
    if workspace and workspace.desk.operates:
        workspace.add_banner(Hands(workspace.desk, partial(show_course, shell, N_("Monitor"))))
    if workspace and is_learner:
        workspace.add_banner(Reminder(classmate, partial(_show_own_work, shell, classmate)))


COURSE = Feature(extend=_extend)
