"""The member's register of clients and decision makers (Technical Requirements 2.2)."""

from __future__ import annotations

import re
from datetime import date

from msgspec.structs import asdict
from qtpy.QtWidgets import QLineEdit, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.reports.limits import HOLDER_SAMPLE
from hudex_desktop.ui.reports.window import ReportWindow, carry_out
from hudex_desktop.ui.widgets.basics import button, label, point_at, row
from hudex_desktop.ui.widgets.dialogs import Message
from hudex_desktop.ui.widgets.fields import TypingError, choice
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.tasks import ask
from hudex_desktop.ui.widgets.theme import colours


class RegisterWindow(ReportWindow):
    """A code that is in use and not registered is listed too, as an empty entry."""

    def __init__(self, parent: QWidget, desk: Desk) -> None:
        super().__init__(parent, desk, tr("Clients and decision makers"))
        self.table = _table()
        self.add = button(tr("Add…"), lambda: self.tasks.start(self._edit(None)))
        self.change = button(tr("Change…"), self._change)
        self.remove = button(tr("Remove…"), lambda: self.tasks.start(self._remove()))
        text = tr(
            "Orders name people by short codes, and the regulators want to know who they are. Until"
            " a code is entered here, the reports have a made-up identifier for it."
        )
        closing = button(tr("Close"), self.reject)
        below = row(self.add, self.change, self.remove, self.progress, self.state, None, closing)
        self.arrange(
            label(text, "faint", wrap=True), self.table, self.failure, below, resizable=True
        )
        self.resize(960, 440)
        self.table.selectionModel().selectionChanged.connect(self._allow)
        self.table.activated.connect(lambda *_: self.change.click())
        self._allow()
        self.keep_asking(self._ask)

    async def _ask(self) -> None:
        if reporting := (await self.desk.trader.send(hudex.DescribeReporting())).reporting:
            entries = sorted(reporting.register, key=lambda each: each.code)
            self.table.show_records([*map(hudex.RegisterEntry, reporting.unregistered), *entries])
            self.table.select_first()
            self._allow()

    def _allow(self, *_: object) -> None:
        chosen = self.table.selected() if self.desk.is_trader else []
        self.add.setEnabled(self.desk.is_trader)
        self.change.setEnabled(len(chosen) == 1)
        self.remove.setEnabled(len(chosen) == 1 and bool(chosen[0].identifier))

    def _change(self) -> None:
        self.tasks.start(self._edit(self.table.selected()[0]))

    async def _edit(self, entry: hudex.RegisterEntry | None) -> None:
        taken = {each.code for each in self.table.records if each.identifier}
        await ask(EntryForm(self, self.desk, entry, taken))
        await self._ask()

    async def _remove(self) -> None:
        code = self.table.selected()[0].code

        async def remove() -> None:
            await carry_out(self.desk.trader, hudex.RemoveRegisterEntry(code=code))
            await self._ask()

        text = tr("New reports will have a made-up identifier for {code}.", code=code)
        if await ask(Message(self, tr("Remove the entry"), text, tr("Remove"))):
            self.work("", remove)


class EntryForm(Form):
    def __init__(
        self, parent: QWidget, desk: Desk, entry: hudex.RegisterEntry | None, taken: set[str]
    ) -> None:
        self._taken = set() if entry else taken
        given = entry or hudex.RegisterEntry("")
        kinds = {"person": tr("A person"), "company": tr("A company")}
        self._kind = choice(kinds, "company" if given.lei else "")
        # No date is proposed, because one that was overlooked would give a wrong identifier.
        empty = {"first_names": "", "surname": "", "nationality": "HU", "born": ""}
        values = {**asdict(given), **(asdict(given.person) if given.person else empty)}
        del values["person"]
        boxes = self._boxes = {key: QLineEdit(str(each)) for key, each in values.items()}
        boxes["born"].setPlaceholderText(tr("Year-month-day"))
        boxes["code"].setEnabled(entry is None)
        boxes["national_id"].setPlaceholderText(tr("Empty for the CONCAT code"))
        boxes["acer_code"].setPlaceholderText(tr("For a client, in REMIT"))
        self._personal: dict[str, QWidget] = {
            tr("First names"): boxes["first_names"],
            tr("Surname"): boxes["surname"],
            tr("Nationality"): boxes["nationality"],
            tr("Born"): boxes["born"],
            tr("National id"): boxes["national_id"],
            tr("ACER code"): boxes["acer_code"],
        }
        fields = {
            tr("Short code"): boxes["code"],
            tr("Stands for"): self._kind,
            "LEI": boxes["lei"],
        }
        text = tr(
            "Saving also corrects the latest position and transaction reports that have this code."
        )
        texts = tr("Client or decision maker"), text, tr("Save")
        super().__init__(
            parent, desk, texts, {**fields, **self._personal}, self._command, desk.trader
        )
        self._kind.currentIndexChanged.connect(self._follow_kind)
        self._follow_kind()
        if entry:
            boxes["lei" if given.lei else "first_names"].setFocus()

    def point_at_fault(self, problem: hudex.Problem) -> None:
        point_at(self._boxes.get(problem.field, self._kind))

    def _follow_kind(self, *_: object) -> None:
        is_person = self._kind.currentData() == "person"
        self._boxes["lei"].setEnabled(not is_person)
        for each in self._personal.values():
            each.setEnabled(is_person)

    def _born(self) -> date:
        box = self._boxes["born"]
        found = re.fullmatch(r"(\d{4})[-./ ]+(\d\d?)[-./ ]+(\d\d?)\.?", box.text().strip())
        try:
            return date(*map(int, found.groups() if found else (0, 0, 0)))
        except ValueError:
            raise TypingError(box, tr("Type the date of birth like 1980-12-31.")) from None

    def _command(self) -> hudex.Command:
        typed = {key: " ".join(each.text().split()) for key, each in self._boxes.items()}
        capitals = {key: each.replace(" ", "").upper() for key, each in typed.items()}
        if typed["code"] in self._taken:
            text = tr("{code} is in the register already.", code=typed["code"])
            raise TypingError(self._boxes["code"], text)
        if self._kind.currentData() == "company":
            return hudex.SaveRegisterEntry(
                entry=hudex.RegisterEntry(typed["code"], capitals["lei"])
            )
        names = typed["first_names"], typed["surname"]
        person = hudex.Person(*names, capitals["nationality"], self._born())
        ids = capitals["national_id"], capitals["acer_code"]
        return hudex.SaveRegisterEntry(entry=hudex.RegisterEntry(typed["code"], "", person, *ids))


def _table() -> Table:
    def name(entry: hudex.RegisterEntry) -> str:
        if person := entry.person:
            return f"{person.surname}, {person.first_names}"
        return tr("A company") if entry.lei else tr("Not registered")

    def ink(entry: hudex.RegisterEntry) -> str:
        return "" if entry.identifier else colours().red

    columns = (
        Column("Short code", HOLDER_SAMPLE, lambda each: each.code),
        Column("Stands for", "x" * 30, name, str, ink),
        Column("Born", "0000. 00. 00..", lambda e: e.person and e.person.born, formats.day),
        Column("Identifier", "X" * 26, lambda each: each.identifier),
        Column("ACER code", "X" * 13, lambda each: each.acer_code),
    )
    title = tr("Clients and decision makers")
    return Table(title, tr("No short codes yet"), columns, lambda each: each.code)
