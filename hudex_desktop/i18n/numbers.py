"""The one reader of typed numbers. It takes what the screen writes, and never guesses."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Literal

from hudex_desktop.i18n import formats, language, tr

# A price or a percentage, an amount that may run into thousands, or a whole number from 0.
Kind = Literal["price", "amount", "whole"]

_NUMBER = re.compile(
    r"(?P<sign>[+-]?)"
    r"(?P<whole>[1-9][0-9]{0,2}(?P<gap>[ ,.])[0-9]{3}((?P=gap)[0-9]{3}){0,3}|[0-9]{0,15})"
    r"((?P<point>[,.])(?P<fraction>[0-9]{0,9}))?"
)


class NumberError(ValueError):
    """Its text says, in the screen's language, what to type instead."""


def read_number(text: str, kind: Kind) -> Decimal:
    text = " ".join(text.replace("−", "-").split())
    found = _NUMBER.fullmatch(text)
    if not found or not (found["whole"] or found["fraction"]):
        raise NumberError(_advice(kind))
    gap, point, is_english = found["gap"], found["point"], language() == "en"
    digits = re.sub(r"\D", "", found["whole"])
    # Prices take a decimal comma in English too, so there it is never a sure sign of thousands.
    marks_thousands = gap == " " or (gap == "," and is_english and kind != "price")
    if gap and not marks_thousands and not point and text.count(gap) == 1:
        raise NumberError(
            tr(
                '"{text}" can be read in two ways. Type {thousands}, or at most two decimals.',
                text=text,
                thousands=found["sign"] + digits,
            )
            if kind != "whole"
            else _advice(kind)
        )
    # In English, 600,00 is as likely a slip for 600,000.
    has_stray_comma = point == "," and is_english and kind != "price"
    is_not_whole = kind == "whole" and (point or found["sign"] == "-")
    if has_stray_comma or is_not_whole or (point and point == gap):
        raise NumberError(_advice(kind))
    return Decimal(found["sign"] + digits + (f".{found['fraction']}" if point else ""))


def number_or_zero(text: str, kind: Kind) -> Decimal:
    """For figures that follow the typing."""
    try:
        return read_number(text, kind)
    except NumberError:
        return Decimal(0)


def _advice(kind: Kind) -> str:
    if kind == "price":
        return tr("Type a number, such as 74.50 or 74,50.")
    if kind == "whole":
        return tr("Type a whole number, such as 5 or {large}.", large=formats.whole(1000))
    small, large = Decimal("2.5"), formats.whole(250_000)
    return tr("Type a number, such as {small} or {large}.", small=small, large=large)
