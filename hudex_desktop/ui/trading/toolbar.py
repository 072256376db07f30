"""The strip of order buttons, phases and the clock."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from qtpy.QtGui import QAction
from qtpy.QtWidgets import QSizePolicy, QToolBar, QWidget

from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.widgets.basics import action, label, set_tone, tooltip

_TONES = {"open": "good", "halt": "red", "closed": "amber", "inactive": "amber"}


class TradingBar(QToolBar):
    def __init__(self, desk: Desk, actions: OrderActions, contract: Callable[[], str]) -> None:
        super().__init__()
        self._desk, self._market = desk, desk.market
        self.order_commands = self._order_commands(actions, contract) if desk.is_trader else []
        self.addActions(self.order_commands)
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
        desk.changed.connect(self._follow)
        self._follow()

    def _order_commands(self, actions: OrderActions, contract: Callable[[], str]) -> list[QAction]:
        live = self._desk.live_orders
        commands = [
            action(self, tr("&New order…"), lambda: actions.new(contract(), "buy"), "Ctrl+N"),
            action(self, tr("&Withhold all"), lambda: actions.withhold(live()), "Ctrl+Shift+W"),
            action(self, tr("&Firm all"), lambda: actions.firm(live()), "Ctrl+Shift+F"),
            action(self, tr("&Cancel all…"), actions.cancel_all, "Ctrl+Shift+K"),
        ]
        for each in commands:
            each.setIconText(each.text().replace("&", "").rstrip("…"))
            each.setToolTip(f"{each.iconText()} ({each.shortcut().toString()})")
        return commands

    def _add_space(self) -> None:
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)

    def _remarks(self) -> Iterator[str]:
        speed = self._market.clock.speed
        if self._market.identity.role == "public":
            yield tr("DELAYED")
        if not speed:
            yield tr("PAUSED")
        elif speed > 1 and not self._desk.operates:
            yield f"{speed}×"

    def _follow(self, *_: object) -> None:
        clock, connected = self._market.clock, self._desk.trader.connected
        self.setEnabled(connected)
        for each in self.order_commands:
            each.setEnabled(connected)
        self.clock.setText("   ".join([*self._remarks(), formats.moment(clock.now)]))
        set_tone(self.clock, "strong" if clock.speed else "amber")
        for segment, status in self._market.status.segments.items():
            shown, change = self.phases[segment], formats.moment(status.next_change)
            shown.setText(f"{term(segment)} {term(status.phase)}")
            shown.setToolTip(tooltip(tr("Next phase: {next_change}", next_change=change)))
            set_tone(shown, _TONES[status.phase])
