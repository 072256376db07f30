"""Exact money: integer cents inside the engine, Decimal at its edges."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor

from hudex_engine.wording import sentence

# Bounds on a number from outside, tested before any arithmetic: 1e999999999 is a valid Decimal.
_LARGEST = Decimal("1e12")
_SMALLEST = Decimal("1e-12")


@lru_cache(maxsize=2048)
def _finite_cents(price: Decimal) -> int | None:
    if price.is_zero():
        return 0
    if not _SMALLEST <= price.copy_abs() <= _LARGEST:
        return None
    numerator, denominator = price.as_integer_ratio()
    whole, rest = divmod(numerator * 100, denominator)
    return None if rest else whole


def to_cents(price: Decimal) -> int | None:
    """The price in cents, or None if it is no whole number of cents."""
    return _finite_cents(price) if price.is_finite() else None


def cents(price: Decimal) -> int:
    """The cents of a price that has already been validated."""
    result = to_cents(price)
    if result is None:
        raise ValueError(sentence("{price} is not a whole number of cents", price=price))
    return result


def to_whole(quantity: int | Decimal) -> int | None:
    if isinstance(quantity, int):
        return quantity
    hundredths = to_cents(quantity)
    return None if hundredths is None or hundredths % 100 else hundredths // 100


# Large, since equal prices in the history then share one object.
@lru_cache(maxsize=8192)
def euros(amount_cents: int) -> Decimal:
    return Decimal(f"{amount_cents}e-2")


def nearest(value: Fraction) -> int:
    """The nearest whole number, halves away from zero."""
    size = (2 * abs(value.numerator) + value.denominator) // (2 * value.denominator)
    return size if value.numerator >= 0 else -size


def two_decimals(value: Fraction) -> Decimal:
    return euros(nearest(value * 100))


def optional_euros(amount_cents: int | None) -> Decimal | None:
    return None if amount_cents is None else euros(amount_cents)


@lru_cache(maxsize=1024)
def fee(euros_per_mwh: Decimal, mwh: int) -> int:
    return nearest(Fraction(euros_per_mwh) * mwh * 100)


@lru_cache(maxsize=1024)
def band(reference_cents: int, percent: Decimal) -> tuple[int, int]:
    """The lowest and highest prices that are not more than `percent` away from the reference."""
    reach = abs(reference_cents) * Fraction(percent) / 100
    return ceil(reference_cents - reach), floor(reference_cents + reach)


def deviation_percent(price_cents: int, reference_cents: int) -> Decimal:
    """Rounded up, so that a price just past a threshold never reads as equal to it."""
    share = Fraction(abs(price_cents - reference_cents), abs(reference_cents))
    return euros(ceil(share * 10_000))
