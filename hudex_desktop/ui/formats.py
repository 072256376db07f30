"""Numbers and times as the screen writes them, and as people type them."""

from __future__ import annotations

import re
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal

from hudex_desktop.client import BUDAPEST, Fill

# Not strftime's, which would follow the computer's language while the rest does not.
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_CENT = Decimal("0.01")

ORDER_TYPES = {"firm": "Firm", "fill_and_kill": "Fill and kill", "iceberg": "Iceberg"}
VALIDITIES = {
    "day": "Day",
    "gtc": "Good till cancelled",
    "gtd": "Good till date",
    "session": "Session",
}


def rounded(value: Decimal) -> Decimal:
    # Adding zero turns -0.00 into 0.00.
    return value.quantize(_CENT, ROUND_HALF_UP) + 0


def price(value: Decimal | None) -> str:
    return "" if value is None else f"{rounded(value):.2f}"


def money(value: Decimal | None) -> str:
    return "" if value is None else f"{rounded(value):,.2f}"


def signed_money(value: Decimal | None) -> str:
    return f"+{money(value)}" if value is not None and rounded(value) > 0 else money(value)


def whole(value: int | None) -> str:
    return "" if value is None else f"{value:,}"


def signed_whole(value: int) -> str:
    return f"{value:+,}" if value else "0"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def weekday(value: date) -> str:
    return _WEEKDAYS[value.weekday()]


def month(value: date) -> str:
    return f"{_MONTHS[value.month - 1]}-{value.year % 100:02}"


def day(value: date) -> str:
    return f"{value.day} {_MONTHS[value.month - 1]} {value.year}"


def local(instant: datetime) -> datetime:
    return instant.astimezone(BUDAPEST)


def clock(instant: datetime) -> str:
    return f"{local(instant):%H:%M:%S}"


def short_moment(instant: datetime) -> str:
    here = local(instant)
    return f"{here.day} {_MONTHS[here.month - 1]} {here:%H:%M:%S}"


def to_the_minute(instant: datetime) -> str:
    return short_moment(instant)[:-3]


def moment(instant: datetime) -> str:
    here = local(instant)
    return f"{weekday(here)} {day(here)}  {here:%H:%M:%S}"


def size(quantity: int, hours: int, at_price: Decimal) -> str:
    energy = quantity * hours
    return f"{quantity:,} MW × {hours:,} h = {energy:,} MWh = {money(energy * at_price)} EUR"


def deal(fill: Fill) -> str:
    verb = "Bought" if fill.side == "buy" else "Sold"
    return f"{verb} {fill.quantity:,} MW {fill.contract} at {price(fill.price)}"


def typed_price(text: str) -> Decimal | None:
    """Takes a decimal comma or a decimal point."""
    text = "".join(text.split()).replace(",", ".")
    is_number = re.fullmatch(r"[+-]?([0-9]{1,9}\.?[0-9]{0,9}|\.[0-9]{1,9})", text)
    return Decimal(text) if is_number else None


def typed_quantity(text: str) -> int | None:
    """Digits only: "1,000" is a thousand to one trader and one to another."""
    text = "".join(text.split())
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) else None
