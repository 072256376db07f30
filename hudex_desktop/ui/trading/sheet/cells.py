"""The sheet's columns, and how each cell looks."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.settings.preferences import OwnSheet
from hudex_desktop.ui.desk.words import expiry, term
from hudex_desktop.ui.trading.sheet.rows import Ladder, Rung
from hudex_desktop.ui.widgets.table import gain_ink
from hudex_desktop.ui.widgets.theme import colours, side_colour

PROFILE_TITLES = {
    "base": N_("Base load"),
    "peak": N_("Peak load"),
    "gas": N_("Natural gas"),
}
# The Market Rules fix this word, in both languages (III.5.4).
_HALT = "halt".upper()
# Samples are measured in the plain font, and the best prices are bold.
_BOLD_PRICE = "000.00."
# Each optional column's title, and text as wide as its widest.
FIGURES = {
    "last": (N_("Last"), "00000.00"),
    "volume": (N_("Vol"), "0,000"),
    "settlement": (N_("Settle"), "000.00"),
    "position": (N_("Pos."), "+000"),
    "change": (N_("Change"), "+00.00"),
    "interest": (N_("Open int."), "00,000"),
    "hours": (N_("Hours"), "0,000"),
    "expiry": (N_("Last trading day"), "00 000 0000"),
}


_WRITERS: dict[str, Callable[[Any], str]] = {
    "volume": formats.whole,
    "settlement": formats.price,
    "change": formats.signed_money,
    "interest": formats.whole,
    "hours": formats.whole,
    "expiry": formats.day,
}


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
    mark_ink: str = ""
    # Faint, at the right edge, if the text leaves room.
    note: str = ""
    # It starts at the left edge, and runs on over the next cells.
    runs_on: bool = False


def columns_of(source: hudex.Segment | OwnSheet) -> list[Column]:
    """An own sheet lists contracts one below the other, under the profile "own"."""
    if isinstance(source, OwnSheet):
        profiles, fields = ["own"], [each for each in FIGURES if each in source.columns]
    elif source == "power":
        profiles, fields = ["base", "peak"], ["last", "volume", "settlement", "position"]
    else:
        profiles, fields = ["gas"], list(FIGURES)
    columns = [Column("", "period", tr("Delivery"), "000000 00/00/0000")]
    for profile in profiles:
        columns += [
            Column(profile, "quantity", tr("Qty"), "0,000", "buy"),
            Column(profile, "price", tr("Bid"), _BOLD_PRICE, "buy"),
            Column(profile, "price", tr("Ask"), _BOLD_PRICE, "sell"),
            Column(profile, "quantity", tr("Qty"), "0,000", "sell"),
            *(Column(profile, each, tr(FIGURES[each][0]), FIGURES[each][1]) for each in fields),
        ]
    return columns


def value_of(column: Column, ladder: Ladder, level: int) -> Any:
    contract = ladder.contract
    if column.side:
        rung = ladder.rung(column.side, level)
        return getattr(rung, column.field) if rung else None
    if level or (column.field == "change" and not (contract.last and contract.settlement)):
        return None
    if column.field == "position":
        return ladder.net or None
    if column.field == "change":
        return (contract.last or 0) - (contract.settlement or 0)
    names = {"interest": "open_interest", "expiry": "last_trading_day"}
    return getattr(contract, names.get(column.field, column.field))


def order_look(column: Column, rung: Rung | None, level: int, user: str, greyed: bool) -> Look:
    theme, side = colours(), column.side or "buy"
    fill = theme.bid_fill if side == "buy" else theme.ask_fill
    if rung is None:
        return Look(fill=theme.halted_fill if greyed else fill)
    is_price = column.field == "price"
    text = formats.price(rung.price) if is_price else formats.whole(rung.quantity)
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
            return Look(_HALT, theme.base, theme.halted, bold=True)
        mark = "" if not change else "▲" if change > 0 else "▼"
        fill, ink = theme.flash if flashing else "", theme.text if flashing else gain_ink(change)
        return Look(formats.price(contract.last), fill=fill, mark=mark, mark_ink=ink)
    if column.field == "position":
        ink = side_colour("buy" if ladder.net > 0 else "sell")
        return Look(formats.signed_whole(ladder.net), ink, bold=True) if ladder.net else Look()
    value = value_of(column, ladder, 0)
    return Look(
        _WRITERS[column.field](value) if value or column.field != "volume" else "", theme.faint
    )


def base_only_look(contract: hudex.Contract) -> Look:
    """For the peak half of a day or a week, which HUDEX lists only as base load."""
    text = tr(
        "Base load only: {hours} h, last day {day}, open interest {open_interest} MW",
        hours=formats.whole(contract.hours),
        day=formats.short_day(contract.last_trading_day),
        open_interest=formats.whole(contract.open_interest),
    )
    return Look(text, colours().faint, runs_on=True)


def hint(column: Column, ladder: Ladder, level: int) -> str:
    contract = ladder.contract
    if contract.phase == "halt":
        return tr(
            "{name} is halted. These were the last orders; they cannot be traded.",
            name=contract.name,
        )
    if column.field == "settlement":
        return tr("The previous settlement price. Click to see how it came about.")
    if column.field == "position":
        return tr("Your member's net position in {name}, in MW.", name=contract.name)
    if column.side is None:
        return tr(
            "{name}: {hours} MWh for each MW\nDelivery {first_day} to {last_day}\n{expiry}\n"
            "Open interest {open_interest} MW\n▲ or ▼: the"
            " last price is above or below the settlement price",
            name=contract.name,
            hours=formats.whole(contract.hours),
            first_day=formats.day(contract.first_day),
            last_day=formats.day(contract.last_day),
            expiry=expiry(contract),
            open_interest=formats.whole(contract.open_interest),
        )
    rung = ladder.rung(column.side, level)
    if rung is None:
        return tr(
            "Click to enter an order: {side} {name}", side=term(column.side), name=contract.name
        )
    if rung.own:
        return tr(
            "Order {id} of {user}, {state}. Click to change it.",
            id=rung.own.id,
            user=rung.own.user,
            state=term(rung.own.state),
        )
    if column.side == "buy":
        return tr("Click to sell {name} at {price}.", name=contract.name, price=rung.price)
    return tr("Click to buy {name} at {price}.", name=contract.name, price=rung.price)
