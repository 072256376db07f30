"""Keeps a trader's screen in step with the member's round, and shows the instructor's messages."""

from __future__ import annotations

from typing import TYPE_CHECKING

from msgspec.structs import replace
from qtpy.QtCore import QTimer, Signal
from qtpy.QtGui import QShowEvent

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr
from hudex_desktop.ui.desk.desk import Frame
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.refusals import explained
from hudex_desktop.ui.shell.workspace import Workspace
from hudex_desktop.ui.widgets.banner import Banner
from hudex_desktop.ui.widgets.basics import stack
from hudex_desktop.ui.widgets.dialogs import Message

if TYPE_CHECKING:
    from hudex_desktop.ui.course.rounds.learner.strip import TaskStrip

_ASK_MILLISECONDS = 1000
_MOST_MESSAGES = 3


class TaskWatcher(QueriedPanel):
    """Without a round it asks once for each connection. An older server just refuses that."""

    round_ended = Signal()
    pause_seconds = 0.2

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.desk, hudex.DescribeRound())
        self.strip: TaskStrip | None = None
        # The latest round that the member was seen to play.
        self.round: hudex.Round | None = None
        self.has_instructor = not workspace.desk.operates
        self._workspace, self._hand_may_be_up = workspace, self.has_instructor
        self._unread: list[str] = []
        self.message = Banner("amber", {tr("OK"): self._mark_read})
        self.hand = Banner(
            "amber", {tr("Lower hand"): lambda: self.send(hudex.SetHand(raised=False))}
        )
        self._layout = stack(self, self.message, self.hand)
        self._timer = QTimer(self)
        self._timer.setInterval(_ASK_MILLISECONDS)
        self._timer.timeout.connect(self._ask_if_connected)
        workspace.keep(self)
        self.ask_soon()

    def view_state(self) -> list[str]:
        return self._unread

    def restore_view(self, state: list[str]) -> None:
        self._show_messages(state)

    def showEvent(self, event: QShowEvent) -> None:
        """It has asked already."""

    def show_debriefs(self) -> None:
        from hudex_desktop.ui.course.rounds.debrief.window import open_debrief

        self.desk.tasks.start(open_debrief(self, self.desk, self.desk.trader))

    def send(self, command: hudex.Command) -> None:
        async def send() -> None:
            if not (reply := await self.desk.trader.send(command)).ok:
                Message(self, tr("Refused"), explained(reply.problems)).present()
            self._hand_may_be_up = self.has_instructor
            self.ask_soon()

        self.desk.tasks.start(send())

    async def fetch(self) -> hudex.Reply:
        reply = await super().fetch()
        if not self._hand_may_be_up:
            return reply
        course = (await self.desk.trader.send(hudex.DescribeCourse(rounds=False))).course
        return replace(reply, course=course)

    def show_reply(self, reply: hudex.Reply) -> None:
        is_up = bool(reply.course and any(e.hand_raised_at for e in reply.course.participants))
        if reply.course:
            self._hand_may_be_up = is_up
        self._show_round(reply.round)
        # The strip has a button of its own.
        has_strip = bool(self.strip and not self.strip.isHidden())
        self.hand.say(tr("Your hand is raised.") if is_up and not has_strip else "")
        if self.strip:
            self.strip.show_hand(is_up)
        if is_up or (self.round and self.round.phase != "over"):
            self._timer.start()
        else:
            self._timer.stop()

    def _show_round(self, round_: hudex.Round | None) -> None:
        before = self.round
        # One that ended before this screen saw it is left to Training > My debriefs.
        is_known = bool(before and round_ and before.number == round_.number)
        if not (round_ and round_.task and (is_known or round_.phase != "over")):
            self.round = None
            if self.strip:
                self.strip.hide()
            return
        self.round = round_
        self._strip().show_round(round_, round_.task, is_new=not is_known)
        if round_.phase == "over" and before and before.phase != "over":
            self.round_ended.emit()

    def _strip(self) -> TaskStrip:
        from hudex_desktop.ui.course.rounds.learner.strip import TaskStrip

        if self.strip is None:
            self.strip = TaskStrip(self._workspace, self.send, self.show_debriefs)
            self.strip.hand.setVisible(self.has_instructor)
            self._layout.addWidget(self.strip)
        return self.strip

    def _follow(self, frame: Frame) -> None:
        if told := [each for each in frame.notices if each.kind == "private_message"]:
            self._show_messages(self._unread + [each.facts["text"] for each in told])
        is_told = any(each.kind.startswith("round_") for each in frame.notices)
        if is_told or frame.has(hudex.Reset) or (self._timer.isActive() and frame.has(hudex.Fill)):
            self._ask_if_connected()

    def _ask_if_connected(self) -> None:
        if self.desk.trader.connected:
            self.ask_soon()

    def _show_messages(self, texts: list[str]) -> None:
        self._unread = texts[-_MOST_MESSAGES:]
        self.message.say("\n".join(tr("From the instructor: {text}", text=e) for e in self._unread))

    def _mark_read(self) -> None:
        self._show_messages([])
