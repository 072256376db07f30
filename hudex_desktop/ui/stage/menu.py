"""This package's menu entries. Every start imports it, so it loads the rest only on demand."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from qtpy.QtWidgets import QBoxLayout, QMenu

from hudex_desktop.ui.banners import Banner
from hudex_desktop.ui.language import tr
from hudex_desktop.ui.widgets import action

if TYPE_CHECKING:
    from hudex_desktop.ui.desktop import Desktop


def fill_menu(menu: QMenu, desktop: Desktop) -> None:
    """Called whenever the menu bar is built, with or without an open exchange."""
    menu.addAction(action(menu, tr("&Drills…"), partial(_open_drills, desktop)))
    menu.addAction(action(menu, tr("Short t&our"), partial(_open_demo, desktop, short=True)))
    menu.addAction(action(menu, tr("&Five-minute demo"), partial(_open_demo, desktop, short=False)))


def offer_tour(desktop: Desktop) -> None:
    """Called once, when the very first start has opened its exchange."""
    layout = desktop.workspace and desktop.workspace.banners.layout()
    assert isinstance(layout, QBoxLayout)

    def answer(take: bool) -> None:
        offer.hide()
        if take:
            _open_demo(desktop, short=True)

    choices = {tr("Take the tour"): partial(answer, True), tr("Skip"): partial(answer, False)}
    offer = Banner("amber", dict(choices))
    layout.addWidget(offer)
    offer.say(tr("New here? A short tour shows how to trade. It is also in the Training menu."))


def _open_drills(desktop: Desktop) -> None:
    from hudex_desktop.ui.stage.coach import do_drills

    desktop.tasks.start(do_drills(desktop))


def _open_demo(desktop: Desktop, *, short: bool) -> None:
    from hudex_desktop.ui.stage.presenter import present

    desktop.tasks.start(present(desktop, short=short))
