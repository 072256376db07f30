"""Sends a command, and explains the exchange's refusal."""

from __future__ import annotations

from collections.abc import Iterable

from qtpy.QtWidgets import QWidget

from hudex_desktop.client import Client, Command, Problem, Reply
from hudex_desktop.i18n import tr, translate, translate_rule
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.widgets.dialogs import Message


def explained(problems: Iterable[Problem]) -> str:
    return "\n".join(
        translate(each.message, each.wording)
        + ("\n" + tr("Rule: {rule}", rule=translate_rule(each.rule)) if each.rule else "")
        for each in problems
    )


def messages(reply: Reply) -> str:
    return " ".join(translate(each.message, each.wording) for each in reply.problems)


def send_or_explain(parent: QWidget, desk: Desk, client: Client, command: Command) -> None:
    async def send() -> None:
        reply = await client.send(command)
        if not reply.ok:
            Message(parent, tr("Refused"), explained(reply.problems)).present()

    desk.tasks.start(send())
