"""The member's trades."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.desk import Desk, Frame
from hudex_desktop.ui.panels.table import CONTRACT, SIDE, Column, Table

_COLUMNS = (
    Column("Trade", "000000", lambda fill: fill.trade),
    Column("Time", "00 May 00:00:00.", lambda fill: fill.at, formats.short_moment),
    CONTRACT,
    SIDE,
    Column("MW", "0000", lambda fill: fill.quantity),
    Column("Price", "000.00", lambda fill: fill.price, formats.price),
    Column("MWh", "000,000", lambda fill: fill.quantity * fill.hours, formats.whole),
    Column(
        "Value, EUR",
        "00,000,000.00",
        lambda fill: fill.quantity * fill.hours * fill.price,
        formats.money,
    ),
    Column("Role", "Aggressor", lambda fill: "Aggressor" if fill.aggressor else "Initiator"),
    Column("Trader", "gamma1", lambda fill: fill.user),
)


class TradesTable(Table):
    def __init__(self, desk: Desk) -> None:
        hint = "No trades yet. Click an ask on the sheet to buy, or a bid to sell."
        super().__init__("Trades", hint, _COLUMNS, lambda fill: fill.trade)
        self._desk = desk
        desk.changed.connect(self._follow)
        self.show_records(reversed(desk.market.fills))

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Fill):
            self.show_records(reversed(self._desk.market.fills))
