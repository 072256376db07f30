"""Delivery periods: where each kind starts and ends, and how it is written."""

from __future__ import annotations

import re
from datetime import date, timedelta
from functools import lru_cache

from hudex_engine.model.calendar import SATURDAY
from hudex_engine.model.products import PRODUCTS, Product
from hudex_engine.model.times import ONE_DAY
from hudex_engine.model.vocabulary import Period

# Not strftime's: contract names must not follow the computer's language.
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_PREFIXES = {"base": "BL ", "peak": "PL ", "gas": ""}
# For periods of whole months: how many, and a month in which one starts.
_MONTH_SPANS = {
    "month": (1, 1),
    "quarter": (3, 1),
    "season": (6, 4),
    "year": (12, 1),
    "gas_year": (12, 10),
}
_MONTH = "(?P<month_name>" + "|".join(MONTHS) + ")"
_YY = r"-(?P<yy>\d\d)"
_YEAR = r"(?P<year>20\d\d)"
_PATTERNS = {
    "day": r"(?P<day>\d\d?)/(?P<month>\d\d?)/" + _YEAR,
    "weekend": r"Wknd(?P<week>\d\d?)" + _YY,
    "week": r"Wk(?P<week>\d\d?)" + _YY,
    "bom": r"BoM (?P<day>\d\d?) " + _MONTH + _YY,
    "month": _MONTH + _YY,
    "quarter": r"Q(?P<quarter>[1-4])" + _YY,
    "season": r"(?P<season>Summer|Winter)" + _YY,
    "year": "YR" + _YY,
    "gas_year": "GY-" + _YEAR,
}


def add_months(first: date, months: int) -> date:
    year, month = divmod(first.year * 12 + first.month - 1 + months, 12)
    return date(year, month + 1, 1)


def months_of(first: date, last: date) -> list[date]:
    """The first day of each month that has any of these days."""
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return [add_months(first, ahead) for ahead in range(count)]


def last_day(period: Period, first: date) -> date:
    if period in _MONTH_SPANS:
        return add_months(first, _MONTH_SPANS[period][0]) - ONE_DAY
    if period == "bom":
        return add_months(first, 1) - ONE_DAY
    return first + timedelta(days={"day": 0, "weekend": 1, "week": 6}[period])


def first_start_after(period: Period, day: date) -> date:
    if period in _MONTH_SPANS:
        months, starting_month = _MONTH_SPANS[period]
        return add_months(day, (starting_month - day.month - 1) % months + 1)
    if period in ("week", "weekend"):
        weekday = SATURDAY if period == "weekend" else 0
        return day + timedelta(days=(weekday - day.weekday() - 1) % 7 + 1)
    return day + ONE_DAY


def contract_name(product: Product, first: date) -> str:
    iso_year, week, _ = first.isocalendar()
    month, yy = MONTHS[first.month - 1], f"{first.year % 100:02}"
    names = {
        "day": f"{first.day:02}/{first.month:02}/{first.year}",
        "weekend": f"Wknd{week:02}-{iso_year % 100:02}",
        "week": f"Wk{week:02}-{iso_year % 100:02}",
        "bom": f"BoM {first.day} {month}-{yy}",
        "month": f"{month}-{yy}",
        "quarter": f"Q{(first.month + 2) // 3}-{yy}",
        "season": f"{'Summer' if first.month == 4 else 'Winter'}-{yy}",
        "year": f"Y-{first.year}" if product.segment == "gas" else f"YR-{yy}",
        "gas_year": f"GY-{first.year}",
    }
    return _PREFIXES[product.profile] + names[product.period]


@lru_cache(maxsize=2048)
def parse_name(text: str) -> tuple[Product, date] | None:
    """The product and first delivery day of a well-formed name, in any letter case."""
    text = " ".join(text.split())
    for product in PRODUCTS.values():
        pattern = "Y-" + _YEAR if product.key == "gas_year" else _PATTERNS[product.period]
        found = re.fullmatch(_PREFIXES[product.profile] + pattern, text, re.IGNORECASE | re.ASCII)
        if found:
            try:
                return product, _first_day(product.period, found.groupdict())
            except ValueError:  # 31 June, or week 53 of a year without one
                return None
    return None


def _first_day(period: Period, parts: dict[str, str]) -> date:
    year = int(parts["year"]) if "year" in parts else 2000 + int(parts["yy"])
    if "week" in parts:
        return date.fromisocalendar(year, int(parts["week"]), 6 if period == "weekend" else 1)
    if "month_name" in parts:
        month = MONTHS.index(parts["month_name"].title()) + 1
    elif "quarter" in parts:
        month = int(parts["quarter"]) * 3 - 2
    elif "season" in parts:
        month = 4 if parts["season"].lower() == "summer" else 10
    else:
        month = int(parts["month"]) if "month" in parts else _MONTH_SPANS[period][1]
    return date(year, month, int(parts.get("day", 1)))
