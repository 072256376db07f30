"""Adds the course to the Training menu. Every start imports it, so its windows load on demand."""

from __future__ import annotations

from functools import partial

from hudex_desktop.i18n import tr
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell


def show_course(shell: Shell, title: str = "") -> None:
    """`title` is that of a tab, in English."""
    from hudex_desktop.ui.course.window import open_course

    if workspace := shell.workspace:
        workspace.desk.tasks.start(open_course(shell, workspace.desk, title))


def _extend(shell: Shell, entries: Entries) -> None:
    course = entries.action("training", 3, tr("&Run a course…"), partial(show_course, shell))
    course.setEnabled(shell.workspace is not None and shell.workspace.desk.operates)


COURSE = Feature(extend=_extend)
