"""The sheet's columns, and how each cell looks."""

from __future__ import annotations

from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.sheet.rows import Ladder, Rung
from hudex_desktop.ui.theme import colours, side_colour

PROFILE_TITLES = {"": "", "base": "Base load", "peak": "Peak load", "gas": "Natural gas"}


class Column(NamedTuple):
    profile: str
    field: str
    title: str
    # Text as wide as the widest that the column should hold.
    sample: str
    side: hudex.Side | None = None


class Look(NamedTuple):
    text: str = ""
    ink: str = ""
    fill: str = ""
    bold: bool = False
    italic: bool = False
    # At the left edge, so that colour is never the only signal.
    mark: str = ""


def columns_of(segment: hudex.Segment) -> list[Column]:
    columns = [Column("", "period", "Delivery", "000Wed 00/00/0000")]
    for profile in ("base", "peak") if segment == "power" else ("gas",):
        columns += [
            Column(profile, "quantity", "Qty", "00000", "buy"),
            Column(profile, "price", "Bid", "000.00", "buy"),
            Column(profile, "price", "Ask", "000.00", "sell"),
            Column(profile, "quantity", "Qty", "00000", "sell"),
            Column(profile, "last", "Last", "00000.00"),
            Column(profile, "volume", "Vol", "0,000"),
            Column(profile, "settlement", "Settle", "000.00"),
        ]
    if segment == "gas":
        columns += [
            Column("gas", "change", "Change", "+00.00"),
            Column("gas", "interest", "Open int.", "Open int."),
            Column("gas", "hours", "Hours", "0,000"),
            Column("gas", "expiry", "Last trading day", "Last trading day"),
        ]
    return columns


def order_look(column: Column, rung: Rung | None, level: int, user: str, greyed: bool) -> Look:
    theme, side = colours(), column.side or "buy"
    fill = theme.bid_fill if side == "buy" else theme.ask_fill
    if rung is None:
        return Look(fill=theme.halted_fill if greyed else fill)
    is_price = column.field == "price"
    text = formats.price(rung.price) if is_price else str(rung.quantity)
    if greyed:
        return Look(text, theme.halted, theme.halted_fill)
    if rung.own is None:
        return Look(text, side_colour(side) if is_price else "", fill, is_price and not level)
    if rung.quote is None:
        return Look(text, theme.faint, theme.base, italic=True, mark="" if is_price else "W")
    mark = "" if is_price else "●" if rung.own.user == user else "○"
    return Look(text, theme.own, theme.own_fill, bold=True, mark=mark)


def figure_look(column: Column, ladder: Ladder, flashing: bool) -> Look:
    theme, contract = colours(), ladder.contract
    change = contract.last - contract.settlement if contract.last and contract.settlement else None
    if column.field == "last":
        if contract.phase == "halt":
            return Look("HALT", theme.base, theme.halted, bold=True)
        mark = "" if not change else "▲" if change > 0 else "▼"
        return Look(formats.price(contract.last), fill=theme.flash if flashing else "", mark=mark)
    text = {
        "volume": formats.whole(contract.volume or None),
        "settlement": formats.price(contract.settlement),
        "change": formats.signed_money(change),
        "interest": formats.whole(contract.open_interest),
        "hours": formats.whole(contract.hours),
        "expiry": formats.day(contract.last_trading_day),
    }[column.field]
    return Look(text, theme.faint)


def hint(column: Column, ladder: Ladder, level: int) -> str:
    contract = ladder.contract
    if contract.phase == "halt":
        return f"{contract.name} is halted. These were the last orders; they cannot be traded."
    if column.field == "settlement":
        return "The previous settlement price. Click to see how it came about."
    if column.side is None:
        return (
            f"{contract.name}: {contract.hours:,} MWh for each MW\n"
            f"Delivery {formats.day(contract.first_day)} to {formats.day(contract.last_day)}\n"
            f"Last trading day {formats.day(contract.last_trading_day)}\n"
            f"Open interest {contract.open_interest:,} MW\n"
            "▲ or ▼: the last price is above or below the settlement price"
        )
    rung = ladder.rung(column.side, level)
    if rung is None:
        return f"Click to enter an order to {column.side} {contract.name}."
    if rung.own:
        return f"Order {rung.own.id} of {rung.own.user}, {rung.own.state}. Click to change it."
    verb = "sell" if column.side == "buy" else "buy"
    return f"Click to {verb} {contract.name} at {formats.price(rung.price)}."
