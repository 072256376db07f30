"""The markets that a new exchange can start in, as the user is offered them."""

from __future__ import annotations

from datetime import date
from functools import partial
from typing import NamedTuple

from hudex_desktop.i18n import N_, formats, tr
from hudex_engine.background import in_background
from hudex_engine.model.vocabulary import MARKETS
from hudex_engine.runtime.markets import find_market

DEFAULT_MARKET = MARKETS[0]

_WORDS = {
    "ordinary": (N_("Ordinary"), N_("All prices and news are invented.")),
    "crisis": (
        N_("The crisis of 2021-22"),
        N_("Day-ahead prices follow the real monthly means. Collars bite, and are widened."),
    ),
    "solar": (
        N_("A solar spring"),
        N_("Sunshine puts peak load below base load from April on, and some hours below zero."),
    ),
}
_HISTORY = N_("Day-ahead power prices are the file's.")


class Offer(NamedTuple):
    usual_start: date
    text: str


def market_titles() -> dict[str, str]:
    return {name: tr(title) for name, (title, _) in _WORDS.items()}


def about(name_or_file: str) -> str:
    text = _WORDS[name_or_file][1] if name_or_file in _WORDS else _HISTORY
    return tr(text)


async def describe_market(name_or_file: str) -> Offer:
    """Raises BadFileError."""
    found = await in_background(partial(find_market, name_or_file))
    text = about(name_or_file)
    if found.days:
        first, last = map(formats.day, found.days)
        text += " " + tr(
            "The forward curves are modelled, not historical. It covers {first} – {last}.",
            first=first,
            last=last,
        )
    return Offer(found.usual_start, text)
