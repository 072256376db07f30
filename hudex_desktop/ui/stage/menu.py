"""This package's menu entries. Every start imports it, so it loads the rest only on demand."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from qtpy.QtWidgets import QBoxLayout, QMenu

from hudex_desktop.i18n import tr
from hudex_desktop.ui.banners import Banner
from hudex_desktop.ui.stage.briefing import Briefing
from hudex_desktop.ui.widgets import action

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop


def fill_menu(menu: QMenu, desktop: Desktop) -> None:
    """Called whenever the menu bar is built, with or without an open exchange."""
    menu.addAction(action(menu, tr("&Drills…"), partial(_open_drills, desktop)))
    menu.addAction(action(menu, tr("Short t&our"), partial(_open_demo, desktop, short=True)))
    menu.addAction(action(menu, tr("&Five-minute demo"), partial(_open_demo, desktop, short=False)))
    workspace = desktop.workspace
    menu.addSeparator()
    entry = action(menu, tr("&Class scenario…"), partial(_open_classroom, desktop))
    entry.setEnabled(workspace is not None and workspace.desk.operates)
    menu.addAction(entry)
    if workspace and not workspace.findChild(Briefing):
        briefing = Briefing(workspace.desk)
        _add_banner(desktop, briefing)
        briefing.refresh()


def offer_tour(desktop: Desktop) -> None:
    """Called once, when the very first start has opened its exchange."""

    def answer(take: bool) -> None:
        offer.hide()
        if take:
            _open_demo(desktop, short=True)

    choices = {tr("Take the tour"): partial(answer, True), tr("Skip"): partial(answer, False)}
    offer = Banner("amber", dict(choices))
    _add_banner(desktop, offer)
    offer.say(tr("New here? A short tour shows how to trade. It is also in the Training menu."))


def _add_banner(desktop: Desktop, banner: Banner) -> None:
    layout = desktop.workspace and desktop.workspace.banners.layout()
    assert isinstance(layout, QBoxLayout)
    layout.addWidget(banner)


def _open_classroom(desktop: Desktop) -> None:
    from hudex_desktop.ui.stage.classroom import open_classroom

    if desktop.workspace:
        open_classroom(desktop, desktop.workspace.desk)


def _open_drills(desktop: Desktop) -> None:
    from hudex_desktop.ui.stage.coach import do_drills

    desktop.tasks.start(do_drills(desktop))


def _open_demo(desktop: Desktop, *, short: bool) -> None:
    from hudex_desktop.ui.stage.presenter import present

    desktop.tasks.start(present(desktop, short=short))
