"""The member's positions, valued at the market."""

from __future__ import annotations

from decimal import Decimal
from typing import NamedTuple

from qtpy.QtWidgets import QSizePolicy, QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.columns import CONTRACT
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.widgets.basics import footer, label, set_tone, stack
from hudex_desktop.ui.widgets.table import Column, Table, gain_ink


class _Valued(NamedTuple):
    contract: str
    held: hudex.Position
    mark: Decimal | None

    @property
    def profit(self) -> Decimal | None:
        if self.mark is None and self.held.net:
            return None
        return self.held.profit_at(self.mark or Decimal(0))

    @property
    def cost(self) -> Decimal:
        return -self.held.profit_at(Decimal(0))

    def average(self, value: Decimal, quantity: int) -> Decimal | None:
        return value / (quantity * self.held.hours) if quantity else None


_COLUMNS = (
    CONTRACT,
    Column("Account", "TECHNICAL", lambda each: each.held.account),
    Column("Bought", "0000", lambda each: each.held.bought),
    Column(
        "Avg buy",
        "000.00",
        lambda each: each.average(each.held.bought_value, each.held.bought),
        formats.price,
    ),
    Column("Sold", "0000", lambda each: each.held.sold),
    Column(
        "Avg sell",
        "000.00",
        lambda each: each.average(each.held.sold_value, each.held.sold),
        formats.price,
    ),
    Column("Cascaded", "+0000", lambda each: each.held.cascaded or None, formats.signed_whole),
    Column(
        "At price",
        "000.00",
        lambda each: each.average(each.held.cascaded_value, each.held.cascaded),
        formats.price,
    ),
    Column("Net MW", "+0000", lambda each: each.held.net, formats.signed_whole),
    Column("MWh", "+000,000", lambda each: each.held.net * each.held.hours, formats.signed_whole),
    Column("Mark", "000.00", lambda each: each.mark, formats.price),
    Column("Net cost, EUR", "00,000,000.00", lambda each: each.cost, formats.money),
    Column(
        "Profit, EUR",
        "+0,000,000.00",
        lambda each: each.profit,
        formats.signed_money,
        lambda each: gain_ink(each.profit),
    ),
)


def _working(each: _Valued) -> str:
    held, lines = each.held, []
    for title, quantity, value in (
        (tr("Bought"), held.bought, held.bought_value),
        (tr("Sold"), -held.sold, -held.sold_value),
        (tr("Cascaded"), held.cascaded, held.cascaded_value),
    ):
        amount = f"{formats.signed_money(value)} EUR"
        if quantity:
            price = formats.number(formats.exact_price(value, quantity * held.hours))
            size = f"{formats.signed_whole(quantity)} MW × {formats.whole(held.hours)} h"
            lines.append(f"{title}: {size} × {price} = {amount}")
        elif value:
            lines.append(f"{title}: {amount}")
    lines.append(f"{tr('Net cost, EUR')}: {formats.money(each.cost)}")
    if each.mark is not None:
        worth = f"{formats.signed_whole(held.net * held.hours)} MWh × {formats.price(each.mark)}"
        less_cost = f"{'+' if each.cost < 0 else '−'} {formats.money(abs(each.cost))}"
        profit = formats.signed_money(each.profit)
        lines.append(f"{tr('Profit, EUR')}: {worth} {less_cost} = {profit}")
    return "\n".join(lines)


def _valued(market: hudex.Market) -> list[_Valued]:
    return [_Valued(each.contract, each, market.mark(each.contract)) for each in market.positions]


def total_profit(market: hudex.Market) -> Decimal:
    """Before fees."""
    balance = market.balance()
    return sum(
        (each.profit or Decimal(0) for each in _valued(market)),
        balance.realised + balance.gas_result,
    )


class PositionsPanel(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.table = Table(
            tr("Positions"),
            tr("No positions yet. They appear with your first trade."),
            _COLUMNS,
            lambda each: (each.contract, each.held.account),
            _working,
        )
        self.total = label()
        self.others = label(tone="faint")
        self.total.setToolTip(
            tr(
                "Profit = MWh × mark − net cost. The mark is the middle of the book, else the last"
                " price, else the settlement price. A halt freezes it, and outside trading hours"
                " it is the settlement price."
            )
        )
        self.others.setToolTip(
            tr(
                "Gas is paid for at its final price. From then on it counts at what CEEGEX's"
                " day-ahead price would bring, and the difference is profit or loss."
            )
        )
        self.others.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        bar = footer(self.others, self.total)
        bar.setStretch(0, 1)
        stack(self, self.table, bar)
        self.setFocusProxy(self.table)
        desk.changed.connect(self._follow)
        self._refresh()

    def _follow(self, frame: Frame) -> None:
        held = {each.contract for each in self.table.records}
        if frame.has(hudex.Balance, hudex.Status) or not held.isdisjoint(frame.contracts):
            self._refresh()

    def _refresh(self) -> None:
        market, balance = self._desk.market, self._desk.market.balance()
        self.table.show_records(_valued(market))
        total = total_profit(market)
        ended, fees = formats.signed_money(balance.realised), formats.money(balance.fees)
        parts = [tr("From ended positions {ended}    Fees paid {fees}", ended=ended, fees=fees)]
        if balance.gas_result:
            parts.append(tr("Gas at CEEGEX {gas}", gas=formats.signed_money(balance.gas_result)))
        self.others.setText("    ".join(parts))
        self.total.setText(
            tr("Profit and loss before fees: {total} EUR", total=formats.signed_money(total))
        )
        set_tone(self.total, "strong" if not total else "good" if total > 0 else "red")
