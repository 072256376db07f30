"""Judges each day's order-to-trade ratios, and sends the month's (Market Rules III.8.4)."""

from __future__ import annotations

from hudex_engine.core.ledger import Ledger
from hudex_engine.core.orders.events import OtrAssessed
from hudex_engine.core.orders.otr import ratios
from hudex_engine.model.prices import cents, euros
from hudex_engine.model.vocabulary import SEGMENT_WORDS, SEGMENTS
from hudex_engine.wording import joined, sentence


def assess_otr(ledger: Ledger) -> None:
    state, day = ledger.state, ledger.state.day
    for name, member in state.members.items():
        for segment, tally in member.segment_otr.items():
            if not ledger.catalogue.calendars[segment].is_trading_day(day):
                continue
            found = ratios(tally, state.rules, segment, member.member)
            figures = cents(found.by_number), cents(found.by_volume)
            ledger.record(OtrAssessed(name, segment, day, *figures, found.over_limit))
            if found.over_limit:
                ledger.notify(
                    "otr_breach",
                    name,
                    segment=SEGMENT_WORDS[segment],
                    day=day,
                    by_number=found.by_number,
                    by_volume=found.by_volume,
                    number_limit=found.number_limit or sentence("none"),
                    volume_limit=found.volume_limit or sentence("none"),
                )


def send_monthly_otr(ledger: Ledger) -> None:
    for name, member in ledger.state.members.items():
        for segment in SEGMENTS:
            figures = [
                sentence(
                    "{day}: {by_number} / {by_volume}",
                    day=each.day,
                    by_number=euros(each.by_number),
                    by_volume=euros(each.by_volume),
                )
                for each in member.month_otr
                if each.segment == segment
            ]
            if figures:
                month = f"{ledger.state.day:%Y-%m}"
                ledger.notify(
                    "otr_month",
                    name,
                    segment=SEGMENT_WORDS[segment],
                    month=month,
                    figures=joined(figures, "; "),
                )
