"""Show me: a generated question's situation on the real trading screen."""

from __future__ import annotations

from qtpy.QtWidgets import QPushButton

from hudex_desktop.i18n import tr
from hudex_desktop.training.exam.generated.kinds import kind_of, situation_of
from hudex_desktop.training.exam.generated.situation import LEARNER, OPERATOR
from hudex_desktop.training.exam.question import Question
from hudex_desktop.ui.training.exam.parts import said
from hudex_desktop.ui.training.exam.room import Room
from hudex_desktop.ui.training.strip import Strip
from hudex_desktop.ui.training.window import open_training_window
from hudex_desktop.ui.widgets.basics import button, label, row, stack
from hudex_desktop.ui.widgets.dialogs import Message


def show_me_button(room: Room, question: Question) -> list[QPushButton]:
    """One for a generated question, and none for a written one."""
    if not kind_of(question.id):
        return []
    made = button(tr("Show me"), lambda: room.show_alone(_show(room, question)))
    made.setToolTip(tr("Opens this situation on the trading screen, on a separate exchange."))
    return [made]


async def _show(room: Room, question: Question) -> None:
    situation = situation_of(question, room.bank.rules)
    if situation is None:
        cause = tr("This question was made under other rules than those in use now.")
        Message(room, tr("Show me"), cause).present()
        return
    strip = Strip()
    async with open_training_window(room.shell, situation.contract, strip) as training:
        exchange, clients = await situation.open()
        await training.use(exchange)
        caption = label(said(situation.caption), wrap=True)
        line = row(caption, button(tr("Back to the question"), training.close))
        line.setStretch(0, 1)
        stack(strip, line, margin=8)
        await training.seat(clients[LEARNER], clients[OPERATOR])
        training.workspace.reveal(situation.panel)
        await training.show_contract(situation.contract)
        await training.closed.wait()
    room.come_forward()
