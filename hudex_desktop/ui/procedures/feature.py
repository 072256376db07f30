"""The Member menu, and the strip that tells of requests. The windows are loaded on demand."""

from __future__ import annotations

import asyncio
from functools import partial

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.procedures import words
from hudex_desktop.ui.shell.shell import Feature
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.widgets.banner import Banner

_NEWS = "procedure", "sanction_fine"
_POLL_SECONDS = 1


class RequestBanner(Banner):
    def __init__(self, desk: Desk) -> None:
        super().__init__("amber", {tr("Show…"): lambda: _show_standing(self, desk)})
        self._desk, self._is_watching, self._is_stale = desk, False, False
        desk.changed.connect(self._follow)
        self._look()

    def _follow(self, frame: Frame) -> None:
        # The identity is sent again after a lost connection.
        if frame.has(hudex.Identity) or any(each.kind in _NEWS for each in frame.notices):
            self._look()

    def _look(self) -> None:
        self._is_stale = True
        if not self._is_watching:
            self._is_watching = True
            self._desk.tasks.start(self._watch())

    async def _watch(self) -> None:
        """For as long as something waits, since no update tells of a colleague's answer."""
        try:
            while self._desk.trader.connected:
                self._is_stale = False
                docket = (await self._desk.trader.send(hudex.DescribeProcedures())).procedures
                member, every = (
                    self._desk.market.identity.member,
                    docket.procedures if docket else (),
                )
                waiting = [each for each in every if words.waits_for(each, member)]
                self.say(_in_words(waiting))
                if not (waiting or self._is_stale):
                    return
                await asyncio.sleep(_POLL_SECONDS)
            self.say("")
        except hudex.NotConnectedError:
            self.say("")
        finally:
            self._is_watching = False


def _in_words(waiting: list[hudex.Procedure]) -> str:
    dated = sorted((each.due, each.number, each.kind) for each in waiting if each.due)
    if not dated:
        return ""
    due, _, kind = dated[0]
    text = tr(
        "{matter}: it is your turn. Deadline: {due}.",
        matter=tr(words.KINDS[kind]),
        due=formats.to_the_minute(due),
    )
    return " ".join([text, tr("More waiting: {count}.", count=len(dated) - 1)][: len(dated)])


def _show_standing(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.procedures.standing import open_standing

    desk.tasks.start(open_standing(parent, desk))


def _enter_otc(parent: QWidget, desk: Desk) -> None:
    from hudex_desktop.ui.procedures.form import open_form

    open_form(parent, desk, "otc")


def _furnish(workspace: Workspace) -> None:
    desk = workspace.desk
    if desk.past or not desk.has_member:
        return
    add = partial(workspace.entries.action, "member", 1)
    add(tr("&Standing and requests…"), partial(_show_standing, workspace, desk))
    if desk.is_trader:
        add(tr("Enter an &OTC trade…"), partial(_enter_otc, workspace, desk))
        workspace.add_banner(RequestBanner(desk))


PROCEDURES = Feature(furnish=_furnish)
