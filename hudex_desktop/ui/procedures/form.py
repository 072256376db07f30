"""The one form, for every request and every answer."""

from __future__ import annotations

from typing import Any, cast

from qtpy.compat import isalive
from qtpy.QtWidgets import QComboBox, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr, translate
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.forms import Form
from hudex_desktop.ui.procedures import words
from hudex_desktop.ui.procedures.fields import Asking, make_field, offer
from hudex_desktop.ui.procedures.situation import look_up
from hudex_desktop.ui.widgets.basics import point_at
from hudex_desktop.ui.widgets.fields import choice

_OF_THE_MARKET = "trading_suspension", "indications"


class ProcedureForm(Form):
    def __init__(self, parent: QWidget, desk: Desk, asking: Asking, subject: str = "") -> None:
        self._asking, situation, procedure = asking, asking.situation, asking.procedure
        if procedure:
            takes, verb = procedure.actions[cast(Any, asking.action)], words.ACTIONS[asking.action]
            last = procedure.steps[-1]
            texts = words.title(procedure), translate(last.text, last.wording), tr(verb)
        else:
            takes = situation.docket.may_open[cast(Any, asking.kind)]
            texts = tr(words.KINDS[asking.kind]), tr(words.EXPLAINED[asking.kind]), tr("Send")
        self.parts = {name: made for name in takes if (made := make_field(name, asking))}
        fields = {each.title: each.widget for each in self.parts.values()}
        self._member = procedure.member if procedure else situation.own
        self._members: QComboBox | None = None
        if not self._member and asking.kind not in _OF_THE_MARKET:
            self._members = choice(list(situation.members), subject)
            self._members.currentIndexChanged.connect(self._follow_member)
            fields = {tr("Member"): self._members, **fields}
        super().__init__(parent, desk, texts, fields, self._command, situation.client)
        self._follow_member()
        if asking.kind in _OF_THE_MARKET:
            self._offer_scope(subject)
        for name in ("penalty", "product", "contract", "ground"):
            if box := self._box(name):
                box.currentIndexChanged.connect(self._follow_choices)
        self._follow_choices()

    def point_at_fault(self, problem: hudex.Problem) -> None:
        if problem.field in self.parts:
            point_at(self.parts[problem.field].widget)
        else:
            super().point_at_fault(problem)

    def _box(self, name: str) -> QComboBox | None:
        widget = self.parts[name].widget if name in self.parts else None
        return widget if isinstance(widget, QComboBox) else None

    def _offer_scope(self, scope: str) -> None:
        for box in map(self._box, ("segments", "product", "contract")):
            if box and (place := box.findData(scope)) >= 0:
                box.setCurrentIndex(place)

    def _follow_member(self, *_: object) -> None:
        situation = self._asking.situation
        if self._members:
            self._member = self._members.currentData()
        if traders := self._box("trader"):
            # Nobody loses their login because their name came first.
            first = {"": tr("The member itself") if self._asking.kind == "sanction" else ""}
            offer(traders, {**first, **{each: each for each in situation.traders(self._member)}})
            if self._asking.kind == "admission":
                traders.setCurrentText(self._asking.market.identity.user)
        if holders := self._box("holder"):
            over = {
                each.holder: f"{each.holder}: {formats.signed_whole(each.net)} MWh"
                for each in situation.over_limits
                if each.member == self._member
            }
            offer(holders, over or {"": tr("Nobody is over a limit")})

    def _follow_choices(self, *_: object) -> None:
        """Turns off the fields that another choice has made meaningless."""
        chosen = {name: box.currentData() for name in self.parts if (box := self._box(name))}
        applies = {}
        if penalty := chosen.get("penalty"):
            applies = {
                "fine_huf": penalty == "fine",
                "segments": penalty == "restriction",
                "exceptional": penalty in ("termination", "deregistration", "ban"),
            }
        elif "product" in chosen:
            applies["product"] = not chosen["contract"]
            applies["segments"] = not (chosen["contract"] or chosen["product"])
        elif "ground" in chosen and "segments" in chosen:
            applies["segments"] = chosen["ground"] != "fgsz"
        for name, is_on in applies.items():
            self.parts[name].widget.setEnabled(is_on)

    def _command(self) -> hudex.Command:
        given = {name: each.read() for name, each in self.parts.items() if each.widget.isEnabled()}
        asking, details = self._asking, hudex.Particulars(**given)
        if asking.procedure:
            number, action = asking.procedure.number, cast(Any, asking.action)
            return hudex.AnswerProcedure(number=number, action=action, details=details)
        return hudex.OpenProcedure(
            kind=cast(Any, asking.kind), member=self._member, details=details
        )


def open_form(
    parent: QWidget,
    desk: Desk,
    kind: str,
    procedure: hudex.Procedure | None = None,
    action: str = "",
    subject: str = "",
) -> None:
    """`desk.trader` sends it. `subject` is the member or the part of the market to offer first."""

    async def show() -> None:
        try:
            situation = await look_up(desk, kind)
        except hudex.HudexError as error:
            desk.reported.emit(translate(error))
            return
        # Its window may have been closed meanwhile.
        if isalive(parent):  # type: ignore[no-untyped-call]
            asking = Asking(situation, kind, procedure, action)
            ProcedureForm(parent, desk, asking, subject).present()

    desk.tasks.start(show())
