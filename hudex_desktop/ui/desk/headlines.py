"""A headline as the screen writes it, and the contracts that it concerns."""

from __future__ import annotations

from hudex_desktop.client import Contract, Headline
from hudex_desktop.i18n import translate


def text_of(headline: Headline) -> str:
    return translate(headline.text, headline.wording) if headline.wording else headline.text


def concerns(headline: Headline, contract: Contract) -> bool:
    first, last = headline.first_day or contract.first_day, headline.last_day or contract.last_day
    overlaps = first <= contract.last_day and contract.first_day <= last
    return overlaps and contract.segment in headline.segments
