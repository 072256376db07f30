"""Show me: a generated question's situation on the real trading screen."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qtpy.QtWidgets import QPushButton

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.generated.kinds import kind_of, situation_of
from hudex_desktop.training.exam.generated.situation import LEARNER, OPERATOR
from hudex_desktop.training.exam.question import Question
from hudex_desktop.ui.dialogs.messages import Message
from hudex_desktop.ui.exam.parts import said
from hudex_desktop.ui.stage.strip import Strip
from hudex_desktop.ui.stage.window import open_stage
from hudex_desktop.ui.widgets import button, label, row, stack

if TYPE_CHECKING:
    from hudex_desktop.ui.exam.window import ExamWindow


def show_me_button(room: ExamWindow, question: Question) -> list[QPushButton]:
    """One for a generated question, and none for a written one."""
    if not kind_of(question.id):
        return []
    made = button(tr("Show me"), lambda: room.show_alone(_show(room, question)))
    made.setToolTip(tr("Opens this situation on the trading screen, on a separate exchange."))
    return [made]


async def _show(room: ExamWindow, question: Question) -> None:
    situation = situation_of(question, room.bank.rules)
    if situation is None:
        cause = tr("This question was made under other rules than those in use now.")
        Message(room, tr("Show me"), cause).present()
        return
    strip = Strip()
    async with open_stage(room.desktop, situation.contract, strip) as stage:
        exchange, clients = await situation.open()
        await stage.use(exchange)
        caption = label(said(situation.caption), wrap=True)
        line = row(caption, button(tr("Back to the question"), stage.close))
        line.setStretch(0, 1)
        stack(strip, line, margin=8)
        await stage.seat(clients[LEARNER], clients[OPERATOR])
        stage.workspace.panels.reveal(getattr(stage.workspace, situation.panel))
        await stage.show_contract(situation.contract)
        await stage.closed.wait()
    room.come_forward()
