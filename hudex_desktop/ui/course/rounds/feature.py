"""Plugs class scenarios in. Every start imports it, so its windows load on demand."""

from __future__ import annotations

from functools import partial

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.course.rounds.learner.watcher import TaskWatcher
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell
from hudex_desktop.ui.shell.workspace import Workspace


def _furnish(workspace: Workspace) -> None:
    if not workspace.desk.read_only:
        workspace.add_banner(TaskWatcher(workspace))


def _play_alone(shell: Shell) -> None:
    from hudex_desktop.ui.course.rounds.alone import play_alone

    shell.tasks.start(play_alone(shell))


def _extend(shell: Shell, entries: Entries) -> None:
    add, workspace = partial(entries.action, "training"), shell.workspace
    add(2, tr("&Play a scenario alone…"), partial(_play_alone, shell))
    if workspace and not workspace.desk.read_only:
        watcher = workspace.part(TaskWatcher)
        add(3, tr("My de&briefs…"), watcher.show_debriefs)
        if watcher.has_instructor:
            add(3, tr("Ra&ise my hand"), partial(watcher.send, hudex.SetHand(raised=True)))


ROUNDS = Feature(_furnish, _extend)
