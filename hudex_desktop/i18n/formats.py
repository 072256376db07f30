"""Numbers and times as the screen writes them in its language, and as people type them."""

from __future__ import annotations

from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

from babel.dates import format_date

from hudex_desktop.i18n import language, local_number, tr
from hudex_engine.model.times import BUDAPEST

_CENT = Decimal("0.01")


def rounded(value: Decimal) -> Decimal:
    # Adding zero turns -0.00 into 0.00.
    return value.quantize(_CENT, ROUND_HALF_UP) + 0


def price(value: Decimal | None) -> str:
    return "" if value is None else local_number(_in_cents(value))


@lru_cache(maxsize=1024)
def _in_cents(value: Decimal) -> str:
    return f"{rounded(value):.2f}"


def money(value: Decimal | None) -> str:
    return "" if value is None else local_number(f"{rounded(value):,.2f}")


def signed_money(value: Decimal | None) -> str:
    return f"+{money(value)}" if value is not None and rounded(value) > 0 else money(value)


def whole(value: int | None) -> str:
    return "" if value is None else local_number(f"{value:,}")


def number(value: Decimal | int | None) -> str:
    """With the decimals that it has."""
    return "" if value is None else local_number(f"{Decimal(value):,f}")


def plain(value: object) -> str:
    return number(value) if isinstance(value, Decimal) else str(value)


def exact_price(value: Decimal, energy: int) -> Decimal:
    """With as many decimals as it takes to give the value back to the cent."""
    places = _CENT
    while rounded((found := (value / energy).quantize(places, ROUND_HALF_UP)) * energy) != value:
        places /= 10
    return found


def signed_whole(value: int) -> str:
    return local_number(f"{value:+,}") if value else "0"


def weekday(value: date) -> str:
    return _written(value, "EEE")


def month(value: date) -> str:
    # Translators: a date's pattern, in Unicode's letters.
    return _written(value, tr("MMM-yy"))


def short_day(value: date) -> str:
    # Translators: a date's pattern, in Unicode's letters.
    return _written(value, tr("d MMM"))


def day(value: date) -> str:
    # Translators: a date's pattern, in Unicode's letters.
    return _written(value, tr("d MMM y"))


def long_day(value: date) -> str:
    # Translators: a date's pattern, in Unicode's letters.
    return _written(value, tr("EEE d MMM y"))


def _written(value: date, pattern: str) -> str:
    return _in_language(value.toordinal(), pattern, language())


@lru_cache(maxsize=1024)
def _in_language(ordinal: int, pattern: str, code: str) -> str:
    return format_date(date.fromordinal(ordinal), pattern, code)


def local(instant: datetime) -> datetime:
    return instant.astimezone(BUDAPEST)


def clock(instant: datetime) -> str:
    return f"{local(instant):%H:%M:%S}"


def short_moment(instant: datetime) -> str:
    return f"{short_day(local(instant))} {clock(instant)}"


def to_the_minute(instant: datetime) -> str:
    return short_moment(instant)[:-3]


def moment(instant: datetime) -> str:
    return f"{long_day(local(instant))}  {clock(instant)}"
