"""What is left open when a spread's second order misses, and the two ways to close it."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.words import contract_title, term
from hudex_desktop.ui.spreads.pairs import Pair
from hudex_desktop.ui.trading.order_actions import OrderActions
from hudex_desktop.ui.trading.repricing import other_side, quotes_of
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog


class Leftover(NamedTuple):
    pair: Pair
    side: hudex.Side
    # The MW of the first leg that nothing covers, and the MW that the second leg lacks.
    bare: int
    missing: int
    # Why the second order was refused, if it was.
    cause: str


class LeftoverDialog(Dialog):
    def __init__(
        self, parent: QWidget | None, desk: Desk, actions: OrderActions, done: str, left: Leftover
    ) -> None:
        super().__init__(parent, tr("Spread"))
        self._market, self._actions, self._side = desk.market, actions, other_side(left.side)
        first, second = left.pair[:2]
        self.text = self.paragraph(
            tr(
                "Left open: {position} MW of {contract}. It gains or loses with the whole price,"
                " and not only with the difference.",
                position=formats.signed_whole(left.bare if left.side == "buy" else -left.bare),
                contract=contract_title(first),
            ),
            "amber",
        )
        self.close_it = button(
            tr("&Close it: {deal}…", deal=self._words(first, left.bare)),
            partial(self._deal, first, left.bare),
        )
        self.complete = button(
            tr("Complete the &spread: {deal}…", deal=self._words(second, left.missing)),
            partial(self._deal, second, left.missing),
        )
        self.arrange(
            label(tr("The second leg missed"), "title"),
            self.paragraph(done),
            self.paragraph(left.cause, "refusal"),
            self.text,
            self.close_it,
            self.complete,
            row(None, button(tr("Leave it open"), self.reject)),
        )

    def _words(self, contract: str, quantity: int) -> str:
        return f"{term(self._side)} {formats.whole(quantity)} MW {contract_title(contract)}"

    def _deal(self, name: str, quantity: int) -> None:
        """Through a ticket, which shows the price first."""
        self.accept()
        if quotes := quotes_of(self._market, name, other_side(self._side)):
            self._actions.deal(self._market.contracts[name], quotes, 0, quantity)
        elif name in self._market.contracts:
            self._actions.new(name, self._side, quantity=quantity)
