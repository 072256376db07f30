"""The Training menu. Every start imports it, so it loads the windows only on demand."""

from __future__ import annotations

from functools import partial

from hudex_desktop.i18n import tr
from hudex_desktop.ui.shell.menus import Entries
from hudex_desktop.ui.shell.shell import Feature, Shell
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.widgets.banner import Banner


def open_exam(shell: Shell, *, study: bool = False) -> None:
    from hudex_desktop.ui.training.exam.window import show_exam

    shell.tasks.start(show_exam(shell, study=study))


def offer_tour(shell: Shell, workspace: Workspace) -> None:
    """Called once, when the very first start has opened its exchange."""

    def answer(take: bool) -> None:
        offer.hide()
        if take:
            _open_demo(shell, "tour")

    choices = {tr("Take the tour"): partial(answer, True), tr("Skip"): partial(answer, False)}
    offer = Banner("amber", dict(choices))
    workspace.add_banner(offer)
    offer.say(tr("New here? A short tour shows how to trade. It is also in the Training menu."))


def _open_drills(shell: Shell) -> None:
    from hudex_desktop.ui.training.coach import do_drills

    shell.tasks.start(do_drills(shell))


def _open_demo(shell: Shell, selection: str) -> None:
    from hudex_desktop.ui.training.demo.presenter import present

    shell.tasks.start(present(shell, selection))


def _extend(shell: Shell, entries: Entries) -> None:
    add = partial(entries.action, "training")
    add(1, tr("&Exam practice…"), partial(open_exam, shell))
    add(1, tr("Study &guide…"), partial(open_exam, shell, study=True))
    add(2, tr("&Drills…"), partial(_open_drills, shell))
    add(2, tr("Short t&our"), partial(_open_demo, shell, "tour"))
    add(2, tr("&Two-minute demo"), partial(_open_demo, shell, "two"))
    add(2, tr("&Five-minute demo"), partial(_open_demo, shell, "five"))


TRAINING = Feature(extend=_extend)
