"""Withholds, firms or cancels the orders of one trader, side, segment or contract."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.words import contract_title, terms
from hudex_desktop.ui.trading.order_actions import OrderActions, is_halted
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog, labelled
from hudex_desktop.ui.widgets.fields import choice

# By the state of the orders that each acts on.
_VERBS = {
    "firm": N_("&Withhold {count}"),
    "withheld": N_("&Firm {count}"),
    "": N_("Ca&ncel {count}"),
}


class SomeOrdersDialog(Dialog):
    def __init__(self, parent: QWidget, desk: Desk, actions: OrderActions) -> None:
        super().__init__(parent, tr("Some of the orders"))
        self._desk, market, orders = desk, desk.market, desk.live_orders()
        every, user = {"": tr("All")}, market.identity.user
        colleagues = {each: each for each in sorted({order.user for order in orders} - {user})}
        names = {order.contract for order in orders}
        listed = in_sheet_order(each for each in market.contracts.values() if each.name in names)
        self.whose = choice({user: tr("Mine"), **colleagues, "": tr("My whole member's")}, user)
        self.side = choice({**every, **terms("buy", "sell")})
        self.segment = choice({**every, **terms(*market.status.segments)})
        self.contract = choice({**every, **{e.name: contract_title(e.name) for e in listed}})
        fields = {
            tr("Whose"): self.whose,
            tr("Side"): self.side,
            tr("Segment"): self.segment,
            tr("Contract"): self.contract,
        }
        self.count = label(tone="strong")
        performers = actions.withhold, actions.firm, actions.cancel
        self.buttons = {
            state: button("", partial(self._perform, perform))
            for state, perform in zip(_VERBS, performers)
        }
        close = button(tr("Close"), self.reject, default=True)
        self.arrange(labelled(fields), self.count, row(*self.buttons.values(), None, close))
        for each in fields.values():
            each.currentIndexChanged.connect(self._refresh)
        desk.changed.connect(self._follow)
        self._refresh()

    def chosen(self) -> list[hudex.Order]:
        contracts = self._desk.market.contracts
        boxes = self.whose, self.side, self.segment, self.contract
        wanted = [each.currentData() for each in boxes]

        def fits(order: hudex.Order) -> bool:
            has = order.user, order.side, contracts[order.contract].segment, order.contract
            return all(asked in ("", found) for asked, found in zip(wanted, has))

        return list(filter(fits, self._desk.live_orders()))

    def _perform(self, perform: Callable[[Sequence[hudex.Order]], None]) -> None:
        perform(self.chosen())
        self.accept()

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Order, hudex.Status):
            self._refresh()

    def _refresh(self, *_: object) -> None:
        orders = self.chosen()
        count, total = formats.whole(len(orders)), sum(each.remaining for each in orders)
        self.count.setText(
            tr("Orders chosen: {count}, with {total} MW", count=count, total=formats.whole(total))
        )
        states: list[str] = [
            each.state for each in orders if not is_halted(self._desk.market, each)
        ]
        for state, each in self.buttons.items():
            affected = states.count(state) if state else len(orders)
            each.setText(tr(_VERBS[state], count=formats.whole(affected)))
            each.setEnabled(affected > 0)
