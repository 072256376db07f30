"""A list of procedures, with the history of the chosen one and what can be done in it."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from functools import partial

from qtpy.QtCore import QTimer, Signal
from qtpy.QtGui import QTextCursor
from qtpy.QtWidgets import QAbstractItemView, QMenu, QPlainTextEdit, QPushButton

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr, translate, translate_rule
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.procedures import words
from hudex_desktop.ui.procedures.fields import handed_in
from hudex_desktop.ui.procedures.form import open_form
from hudex_desktop.ui.widgets.basics import action, button, footer, stack
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_POLL_MILLISECONDS = 1000


def _moment(instant: datetime) -> str:
    """With its year, since a deadline can be months away."""
    return f"{formats.day(formats.local(instant))} {formats.clock(instant)[:-3]}"


def _state(procedure: hudex.Procedure) -> str:
    stage = tr(words.STAGES[procedure.stage])
    return tr("{stage}: overdue", stage=stage) if procedure.overdue else stage


def _about(procedure: hudex.Procedure) -> str:
    details = procedure.details
    if details.penalty and not details.trader:
        return tr(words.PENALTIES[details.penalty])
    if procedure.kind == "admission" or not (named := details.contract or details.trader):
        return ", ".join(map(term, filter(None, (*details.segments, details.product))))
    return named


def _ink(procedure: hudex.Procedure) -> str:
    is_late = procedure.overdue or procedure.stage == "missed"
    return colours().red if is_late else "" if procedure.turn else colours().faint


NUMBER = Column("No.", "000", lambda each: each.number)
MEMBER = Column("Member", "SIM-PRODUCER.", lambda each: each.member)
COLUMNS = (
    Column("Matter", "Request about a position...", lambda each: tr(words.KINDS[each.kind])),
    Column("Concerns", "Restricted trading", _about),
    Column("State", "HUDEX is to decide: overdue", _state, ink=_ink),
    Column("Deadline", "00 May 0000 00:00.", lambda each: each.due, _moment, ink=_ink),
)
RULE = Column("Rule", "Technical Requirements 2.7", lambda each: translate_rule(each.rule))


class Docket(QueriedPanel):
    # With the answer to DescribeProcedures.
    told = Signal(object)

    def __init__(self, desk: Desk, columns: tuple[Column, ...], empty: str, new: str) -> None:
        super().__init__(desk, hudex.DescribeProcedures(), hudex.Notice)
        self.table = Table(tr("Procedures"), empty, columns, lambda each: each.number)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.choice_changed.connect(self._show_chosen)
        self.history = QPlainTextEdit()
        self.history.setReadOnly(True)
        self.history.setTabChangesFocus(True)
        self.history.setAccessibleName(tr("History of the procedure"))
        self.new, self.kinds = QPushButton(new), QMenu(self)
        self.new.setAutoDefault(False)
        self.new.setMenu(self.kinds)
        self.new.setEnabled(False)
        self.buttons = {
            name: button(tr(text) + "…", partial(self._act, name))
            for name, text in words.ACTIONS.items()
        }
        self.parts = stack(
            self, self.table, self.history, footer(self.new, None, *self.buttons.values())
        )
        self.parts.setStretch(0, 3)
        self.parts.setStretch(1, 2)
        self._show_chosen()
        # No update tells of a colleague's act, or of the user's own.
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)
        self._timer.start(_POLL_MILLISECONDS)

    def listed(self, every: tuple[hudex.Procedure, ...]) -> list[hudex.Procedure]:
        """Those that are open come first, and the newest first among each."""
        return sorted(every, key=lambda each: (not each.turn, -each.number))

    def show_reply(self, reply: hudex.Reply) -> None:
        if (docket := reply.procedures) is None:
            return
        if self.kinds.isEmpty():
            for kind in filter(docket.may_open.__contains__, words.KINDS):
                opener = partial(open_form, self, self.desk, kind)
                self.kinds.addAction(action(self.kinds, tr(words.KINDS[kind]) + "…", opener))
            self.new.setEnabled(bool(docket.may_open))
        self.table.show_records(self.listed(docket.procedures))
        self.table.select_first()
        self._show_chosen()
        self.told.emit(docket)

    def _poll(self) -> None:
        if self.isVisible() and self.desk.trader.connected:
            self.ask_soon()

    def _act(self, name: str) -> None:
        for each in self.table.selected():
            if name in each.actions:
                open_form(self, self.desk, each.kind, each, name)

    def _show_chosen(self) -> None:
        chosen = next(iter(self.table.selected()), None)
        for name, each in self.buttons.items():
            each.setVisible(chosen is not None and name in chosen.actions)
        text = "\n".join(_history(chosen)) if chosen else ""
        if text != self.history.toPlainText():
            self.history.setPlainText(text)
            self.history.moveCursor(QTextCursor.MoveOperation.End)


def _history(procedure: hudex.Procedure) -> Iterator[str]:
    yield f"{words.title(procedure)} ({translate_rule(procedure.rule)})"
    for each in procedure.steps:
        yield f"{_moment(each.at)}   {translate(each.text, each.wording)}"
    details = procedure.details
    proofs = {"lei": details.lei, "conformance": details.test_run}
    if had := handed_in(procedure):
        named = (" ".join(filter(None, (tr(words.PAPERS[e]), proofs.get(e)))) for e in had)
        yield tr("Handed in: {papers}", papers=", ".join(named))
    if lacking := [tr(words.PAPERS[each]) for each in procedure.missing]:
        yield tr("Missing: {papers}", papers=", ".join(lacking))
    for contract, price in details.prices.items():
        yield f"{contract}: {formats.price(price)}"
