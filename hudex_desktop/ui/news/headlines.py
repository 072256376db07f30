"""The News panel."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk import words
from hudex_desktop.ui.desk.desk import Desk, Frame
from hudex_desktop.ui.desk.headlines import text_of
from hudex_desktop.ui.widgets.table import Column, Table, gain_ink


def _concerned(headline: hudex.Headline) -> str:
    segments = ", ".join(map(words.term, headline.segments))
    days = dict.fromkeys(filter(None, (headline.first_day, headline.last_day)))
    return f"{segments}  " + " – ".join(map(formats.short_day, days)) if days else segments


def _way(headline: hudex.Headline) -> int:
    return 0 if headline.rising is None else 1 if headline.rising else -1


_COLUMNS = (
    Column("Time", "00 May 00:00:00.", lambda each: each.at, formats.short_moment),
    Column("Concerns", "Power, Gas  00 May – 00 May", _concerned),
    Column("Prices", "▲", lambda each: ("", "▲", "▼")[_way(each)], ink=lambda e: gain_ink(_way(e))),
    Column("Headline", "x" * 58, text_of),
)


class NewsTable(Table):
    def __init__(self, desk: Desk) -> None:
        has_news = desk.market.status.mood is not None
        empty = (
            tr("There is no news yet.")
            if has_news
            else tr("Only an exchange with simulated members has news.")
        )
        super().__init__(tr("News"), empty, _COLUMNS, hint=text_of)
        self._market = desk.market
        desk.changed.connect(self._follow)
        self._follow(Frame(kinds={hudex.Headline}))

    def _follow(self, frame: Frame) -> None:
        if frame.has(hudex.Headline):
            self.show_records(reversed(self._market.headlines))
