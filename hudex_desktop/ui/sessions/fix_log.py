"""The latest FIX messages, each decoded with its fields' names, and why any was refused."""

from __future__ import annotations

from qtpy.QtCore import Qt, QTimer
from qtpy.QtWidgets import QSplitter, QWidget

from hudex_desktop.hosting.session import LogEntry, MessageLog
from hudex_desktop.i18n import N_, formats, tr, translate
from hudex_desktop.ui.widgets.basics import button, label, row, say, tick
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

_REFRESH_MILLISECONDS = 500
_WAYS = {"in": N_("received"), "out": N_("sent"), "note": N_("refused")}
_FIELDS = (
    Column("Tag", "00000", lambda each: each.tag, str),
    Column("Field", "x" * 22, lambda each: each.name),
    Column("Value", "x" * 22, lambda each: each.value),
    Column("Meaning", "x" * 18, lambda each: each.meaning),
)


def _ink(entry: LogEntry) -> str:
    return colours().red if entry.note else ""


_MESSAGES = (
    Column("Time", "00:00:00", lambda each: each.at, formats.clock),
    Column("User", "x" * 10, lambda each: each.user),
    Column("Way", "x" * 10, lambda each: tr(_WAYS[each.kind]), ink=_ink),
    Column("No.", "00000", lambda each: each.value(34)),
    Column("Message", "x" * 34, lambda each: translate(each.note) or each.title, ink=_ink),
)


class FixLogDialog(Dialog):
    def __init__(self, parent: QWidget, log: MessageLog) -> None:
        super().__init__(parent, tr("FIX messages"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._log, self._newest = log, -1
        empty = tr("No FIX message has come yet.")
        self.messages = Table(tr("FIX messages"), empty, _MESSAGES, lambda each: each.number)
        self.fields = Table(tr("Fields"), tr("Choose a message to see its fields."), _FIELDS)
        self.cause = label(tone="refusal", wrap=True)
        self.heartbeats = tick(tr("Show &heartbeats"), False)
        panes = QSplitter()
        panes.addWidget(self.messages)
        panes.addWidget(self.fields)
        panes.setSizes([590, 530])
        buttons = row(self.heartbeats, None, button(tr("Close"), self.reject))
        self.arrange(panes, self.cause, buttons, resizable=True)
        self.layout().setStretchFactor(panes, 1)  # type: ignore[union-attr]
        self.resize(1160, 560)
        self.messages.selectionModel().selectionChanged.connect(self._show_chosen)
        self.heartbeats.toggled.connect(self._show_all)
        timer = QTimer(self)
        timer.timeout.connect(self._follow)
        timer.start(_REFRESH_MILLISECONDS)
        self._show_all()
        self._show_chosen()

    def _follow(self) -> None:
        if self._log.entries and self._log.entries[-1].number != self._newest:
            self._show_all()

    def _show_all(self, *_: object) -> None:
        entries, shows_all = self._log.entries, self.heartbeats.isChecked()
        self._newest = entries[-1].number if entries else -1
        self.messages.show_records(e for e in reversed(entries) if shows_all or e.value(35) != "0")

    def _show_chosen(self, *_: object) -> None:
        chosen = self.messages.selected()
        message, note = self._log.pair(chosen[0]) if chosen else (None, None)
        self.fields.show_records(message.fields() if message else ())
        say(self.cause, translate(note.note) if note else "")
