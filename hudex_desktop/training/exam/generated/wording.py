"""Puts numbers into both languages. No Hungarian sentence attaches a suffix to one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from hudex_desktop.training.exam.generated.situation import Situation
from hudex_desktop.training.exam.question import Text, Typed, both, number
from hudex_engine.model.contracts import Contract
from hudex_engine.model.vocabulary import Side

SIDES: dict[Side, Text] = {"buy": both("buy"), "sell": both("sell")}
_PROFILES = {
    "base": both("base load"),
    "peak": both("peak load"),
    "gas": both("gas"),
}
_PERIODS = {
    "week": both("week"),
    "month": both("month"),
    "quarter": both("quarter"),
    "season": both("season"),
    "year": both("year"),
}


class Draft(NamedTuple):
    """`wrong` are typical mistakes, the most tempting first. Some may come out right, or alike."""

    text: Text
    right: Text
    wrong: Sequence[Text]
    why: Text
    situation: Situation
    typed: Typed | None = None


def joined(parts: Iterable[Text], english: str = " ", hungarian: str = "") -> Text:
    listed = list(parts)
    return Text(
        english.join(each.en for each in listed),
        (hungarian or english).join(each.hu for each in listed),
    )


def named(contract: Contract) -> Text:
    words = "{name} ({profile} {period})"
    profile, period = _PROFILES[contract.profile], _PERIODS[contract.period]
    return both(words, name=contract.name, profile=profile, period=period)


def deal(quantity: int, price: Decimal) -> Text:
    return both("{mw} MW at {price}", mw=quantity, price=price)


def deals(pairs: Iterable[tuple[int, Decimal]]) -> Text:
    # Hungarian prices have commas of their own.
    return joined((deal(*each) for each in pairs), ", ", "; ")


def position(net: int) -> Text:
    if net > 0:
        return both("{mw} MW long", mw=net)
    return both("{mw} MW short", mw=-net) if net else both("0 MW")


def signed(value: int | Decimal) -> Text:
    return both("+{value}", value=value) if value > 0 else number(value)


def percent_off(price: Decimal, reference: Decimal) -> Decimal:
    return round(abs(price - reference) * 100 / reference, 1)
