"""The strip of order buttons, phases, the clock and who is logged in."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from qtpy.QtGui import QAction
from qtpy.QtWidgets import QComboBox, QSizePolicy, QToolBar, QWidget

from hudex_desktop.i18n import tr
from hudex_desktop.ui import formats
from hudex_desktop.ui.damage import DamageWarning
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.operator_actions import OperatorActions
from hudex_desktop.ui.widgets import label, set_tone, tooltip
from hudex_desktop.ui.words import term

_TONES = {"open": "good", "halt": "red", "closed": "amber", "inactive": "amber"}


class TradingBar(QToolBar):
    def __init__(self, desk: Desk, orders: Sequence[QAction], operator: OperatorActions) -> None:
        super().__init__()
        self._market, self._operator, self._operates = desk.market, operator, desk.operates
        self.addActions(list(orders))
        self._add_space()
        self.phases = {segment: label() for segment in self._market.status.segments}
        for each in self.phases.values():
            each.setContentsMargins(8, 0, 8, 0)
            self.addWidget(each)
        self._add_space()
        self.clock = label(tone="strong")
        self.clock.setToolTip(tr("The exchange's clock, in Budapest time"))
        self.clock.setContentsMargins(0, 0, 8, 0)
        self.addWidget(self.clock)
        self.speed = QComboBox()
        self.speed.setAccessibleName(tr("Clock speed"))
        self._speeds: list[int] = []
        self.speed.activated.connect(self._speed_chosen)
        if desk.operates:
            self.addAction(operator.pause)
            self.addWidget(self.speed)
            self.addAction(operator.skip)
        desk.changed.connect(self._follow)
        if desk.operates and not desk.past:
            DamageWarning(desk, self)
        self.refresh()

    def refresh(self) -> None:
        self._follow(Frame())

    def _add_space(self) -> None:
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)

    def _speed_chosen(self, *_: object) -> None:
        self._operator.set_speed(self._speeds[self.speed.currentIndex()])

    def _show_speed(self) -> None:
        if self._speeds != self._operator.speeds:
            self._speeds = self._operator.speeds
            self.speed.clear()
            self.speed.addItems([f"{speed}×" for speed in self._speeds])
        self.speed.setCurrentIndex(self._speeds.index(self._operator.running_speed))

    def _remarks(self) -> Iterator[str]:
        speed = self._market.clock.speed
        if self._market.identity.role == "public":
            yield tr("DELAYED")
        if not speed:
            yield tr("PAUSED")
        elif speed > 1 and not self._operates:
            yield f"{speed}×"

    def _follow(self, frame: Frame) -> None:
        self._operator.follow(frame)
        clock = self._market.clock
        self.clock.setText("   ".join([*self._remarks(), formats.moment(clock.now)]))
        set_tone(self.clock, "strong" if clock.speed else "amber")
        if not self.speed.view().isVisible():
            self._show_speed()
        for segment, status in self._market.status.segments.items():
            shown = self.phases[segment]
            shown.setText(f"{term(segment)} {term(status.phase)}")
            shown.setToolTip(
                tooltip(
                    tr("Next phase: {next_change}", next_change=formats.moment(status.next_change))
                )
            )
            set_tone(shown, _TONES[status.phase])
