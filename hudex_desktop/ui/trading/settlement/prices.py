"""Every contract's latest settlement price, with volumes and open interest."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from qtpy.QtCore import QModelIndex

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.queried import QueriedPanel
from hudex_desktop.ui.trading.settlement.steps import METHODS
from hudex_desktop.ui.trading.settlement.why import explain_price
from hudex_desktop.ui.widgets.basics import button, footer, label, stack
from hudex_desktop.ui.widgets.table import Column, Table, gain_ink


class _Line(NamedTuple):
    contract: str
    listed: hudex.Contract | None
    found: hudex.Explanation | None

    @property
    def price(self) -> Decimal | None:
        return self.listed.settlement if self.listed else self.found.price if self.found else None

    @property
    def computed(self) -> hudex.Explanation | None:
        """The explanation, unless the operator has replaced its price since."""
        return self.found if self.found and self.found.price == self.price else None

    @property
    def change(self) -> Decimal | None:
        found = self.computed
        if found is None or found.price is None or found.previous is None:
            return None
        return found.price - found.previous

    @property
    def source(self) -> str:
        if self.computed is None:
            return "" if self.price is None else tr("Set or imported")
        method = tr(METHODS[self.computed.method])
        return tr("{method}, final", method=method) if self.computed.final else method

    @property
    def open_interest(self) -> int | None:
        known = self.listed or self.found
        return known.open_interest if known else None


_COLUMNS = (
    CONTRACT,
    Column("Settlement", "000.00", lambda line: line.price, formats.price),
    Column(
        "Change",
        "+00.00",
        lambda line: line.change,
        formats.signed_money,
        lambda line: gain_ink(line.change),
    ),
    Column("Source", "Trades and pairs, final", lambda line: line.source),
    Column("Day", "00 May 0000.", lambda line: line.computed and line.computed.day, formats.day),
    Column(
        "Quality", "000.00", lambda line: line.computed and line.computed.quality, formats.price
    ),
    Column("Volume", "00,000", lambda line: line.listed and line.listed.volume, formats.whole),
    Column("OTC", "0,000", lambda line: line.listed and line.listed.otc_volume, formats.whole),
    Column("Open interest", "00,000", lambda line: line.open_interest, formats.whole),
)


class SettlementPanel(QueriedPanel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, hudex.ExplainSettlement(), hudex.Contract, hudex.Status)
        hint = tr("Settlement prices appear after the first close, or with File > Import prices.")
        self.table = Table(tr("Settlement prices"), hint, _COLUMNS, lambda line: line.contract)
        self.table.activated.connect(self._explain)
        self.why = button(tr("&Why this price?"), lambda: self._explain(self.table.currentIndex()))
        note = tr("Volumes and open interest are the latest, in MW, whatever the price's day.")
        stack(self, self.table, footer(self.why, label(note, "faint"), None))
        self.setFocusProxy(self.table)

    def show_reply(self, reply: hudex.Reply) -> None:
        listed = self.desk.market.contracts
        found = {each.contract: each for each in reply.explanations}
        names = dict.fromkeys([*(each.name for each in in_sheet_order(listed.values())), *found])
        self.table.show_records(_Line(name, listed.get(name), found.get(name)) for name in names)
        self.table.select_first()

    def _explain(self, index: QModelIndex) -> None:
        if index.isValid():
            explain_price(self, self.desk, self.table.records[index.row()].contract)
