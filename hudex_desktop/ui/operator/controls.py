"""The operator's controls on the desktop: the clock, halting and resuming."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qtpy.QtCore import QObject
from qtpy.QtWidgets import QComboBox, QMenu, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import tr, translate
from hudex_desktop.ui.desk.desk import SPEEDS, Desk
from hudex_desktop.ui.desk.refusals import send_or_explain
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.widgets.basics import action


class OperatorControls(QObject):
    def __init__(self, desk: Desk, parent: QWidget, chosen_contract: Callable[[], str]) -> None:
        super().__init__(parent)
        self._desk, self._parent, self._chosen_contract = desk, parent, chosen_contract
        self.running_speed = desk.market.clock.speed or 1
        self.pause = action(parent, tr("&Pause the clock"), self._toggle_pause, "Ctrl+P")
        self.faster = action(parent, tr("&Faster"), partial(self._shift_speed, 1), "Ctrl+Up")
        self.slower = action(parent, tr("S&lower"), partial(self._shift_speed, -1), "Ctrl+Down")
        skip = partial(self.send, hudex.SkipToNextPhase())
        self.skip = action(parent, tr("&Skip to the next phase"), skip, "Ctrl+Right")
        self.skip.setIconText(tr("Next phase"))
        self.halt_menu, self.resume_menu = QMenu(tr("&Halt"), parent), QMenu(tr("&Resume"), parent)
        self.halt_menu.aboutToShow.connect(self._fill_halt_menu)
        self.resume_menu.aboutToShow.connect(self._fill_resume_menu)
        self.speed = QComboBox()
        self.speed.setAccessibleName(tr("Clock speed"))
        self.speed.activated.connect(lambda *_: self.set_speed(self.speed.currentData()))
        desk.changed.connect(self._follow)
        self._follow()

    def view_state(self) -> int:
        return self.running_speed

    def restore_view(self, state: int) -> None:
        self.running_speed = state
        self._follow()

    def send(self, command: hudex.Command) -> None:
        send_or_explain(self._parent, self._desk, self._desk.operator, command)

    @property
    def speeds(self) -> list[int]:
        """Those to choose from. A class scenario may have set one of its own."""
        return sorted({*SPEEDS, self.running_speed})

    def set_speed(self, speed: int) -> None:
        self.send(hudex.SetClockSpeed(speed=speed))

    def _follow(self, *_: object) -> None:
        speed = self._desk.market.clock.speed
        self.running_speed = speed or self.running_speed
        self.pause.setText(tr("&Pause the clock") if speed else tr("Run the cloc&k"))
        self.pause.setIconText(tr("Pause") if speed else tr("Run"))
        if not self.speed.view().isVisible():
            self._show_speed()

    def _show_speed(self) -> None:
        box = self.speed
        if [box.itemData(place) for place in range(box.count())] != self.speeds:
            box.clear()
            for speed in self.speeds:
                box.addItem(f"{speed}×", speed)
        box.setCurrentIndex(box.findData(self.running_speed))

    def _toggle_pause(self) -> None:
        self.set_speed(0 if self._desk.market.clock.speed else self.running_speed)

    def _shift_speed(self, steps: int) -> None:
        speeds = self.speeds
        place = speeds.index(self.running_speed) + steps
        self.set_speed(speeds[max(0, min(place, len(speeds) - 1))])

    def _fill_halt_menu(self) -> None:
        choices = {
            tr("The &whole market"): hudex.HaltTrading(),
            tr("&Power"): hudex.HaltTrading(segment="power"),
            tr("&Gas"): hudex.HaltTrading(segment="gas"),
        }
        if contract := self._desk.market.contracts.get(self._chosen_contract()):
            choices[term(contract.product)] = hudex.HaltTrading(product=contract.product)
            only = tr("&Only {name}", name=contract.name)
            choices[only] = hudex.HaltTrading(contract=contract.name)
        self.halt_menu.clear()
        for title, command in choices.items():
            self.halt_menu.addAction(action(self.halt_menu, title, partial(self.send, command)))

    def _fill_resume_menu(self) -> None:
        menu = self.resume_menu
        menu.clear()
        for halt in self._desk.market.status.halts:
            command = hudex.ResumeTrading(
                segment=halt.segment, product=halt.product, contract=halt.contract
            )
            title = translate(halt.title, halt.wording)
            title = title[0].upper() + title[1:]
            menu.addAction(action(menu, title, partial(self.send, command)))
        if menu.isEmpty():
            menu.addAction(tr("Nothing is halted")).setEnabled(False)
