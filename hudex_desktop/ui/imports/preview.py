"""Shows what was understood from a price file, before anything is changed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.widgets.basics import button, label, row
from hudex_desktop.ui.widgets.dialogs import Dialog
from hudex_desktop.ui.widgets.table import Column, Table

_KINDS = {
    "daily_report": N_("HUDEX daily report"),
    "price_table": N_("Table of settlement prices"),
    "entsoe": N_("ENTSO-E day-ahead prices"),
    "hupx": N_("HUPX day-ahead prices"),
    "power_table": N_("Hourly power prices"),
    "ceegex": N_("CEEGEX reference prices"),
}
_MOST_NAMED = 4


def _power_days(found: hudex.PriceFile) -> dict[date, list[Decimal]]:
    days = defaultdict(list)
    for start, price in sorted(found.power.items()):
        days[formats.local(start).date()].append(price)
    return days


def _table(found: hudex.PriceFile, market: hudex.Market | None) -> Table:
    def current(name: str) -> Decimal | None:
        return market.contracts[name].settlement if market and name in market.contracts else None

    day = Column("Day", "00 May 0000.", lambda each: each[0], formats.day)
    price = Column("Price in the file", "000.00", lambda each: each[1], formats.price)
    if found.settlement:
        columns = [Column("Contract", "BL 00/00/0000.", lambda each: each[0]), price]
        if market:
            columns.append(
                Column("Price now", "000.00", lambda each: current(each[0]), formats.price)
            )
    elif found.power:
        columns = [
            day,
            Column("Hours", "00", lambda each: len(each[1])),
            Column("Mean", "-000.00", lambda each: sum(each[1]) / len(each[1]), formats.price),
            Column("Lowest", "-000.00", lambda each: min(each[1]), formats.price),
            Column("Highest", "-000.00", lambda each: max(each[1]), formats.price),
        ]
    else:
        columns = [day, price]
    table = Table(tr("What was read"), "", columns)
    table.show_records((found.settlement or _power_days(found) or found.gas).items())
    return table


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", …" * (len(names) > _MOST_NAMED)


def _contents(found: hudex.PriceFile) -> str:
    count, days = (
        len(found.settlement or found.power or found.gas),
        list(_power_days(found) or found.gas),
    )
    if days:
        first, last = formats.day(min(days)), formats.day(max(days))
        parts = [
            tr(
                "Hours: {count}, from {first} to {last}",
                count=formats.whole(count),
                first=first,
                last=last,
            )
            if found.power
            else tr(
                "Gas days: {count}, from {first} to {last}",
                count=formats.whole(count),
                first=first,
                last=last,
            )
        ]
    else:
        parts = [tr("Settlement prices: {count}", count=formats.whole(count))]
    if found.power:
        parts.append(tr("Days are in Budapest time. A file that names no zone is read in it."))
    if found.day:
        parts.append(tr("Trading day: {day}", day=formats.day(found.day)))
    if found.unpriced:
        parts.append(
            tr(
                "Without a price, and so left alone ({count}): {named}",
                count=len(found.unpriced),
                named=_some(found.unpriced),
            )
        )
    if low := _not_positive(found):
        parts.append(tr("Zero or less, which only a final price can be: {named}", named=_some(low)))
    return "\n".join(parts)


def _not_positive(found: hudex.PriceFile) -> list[str]:
    return [name for name, price in found.settlement.items() if price <= 0]


def _obstacle(found: hudex.PriceFile, market: hudex.Market | None) -> str:
    """A final price may be negative, so it is the exchange's date that decides."""
    traded = [name for name in _not_positive(found) if market and name in market.contracts]
    if not traded:
        return ""
    return tr(
        "This file cannot be imported, because it gives a price of zero or less to contracts that"
        " are still traded: {named}. Correct or delete those prices.",
        named=_some(traded),
    )


def _effect(found: hudex.PriceFile, market: hudex.Market) -> str:
    today = formats.local(market.clock.now).date()
    if found.settlement:
        listed = len(found.settlement.keys() & market.contracts.keys())
        text = tr(
            "They become the latest settlement prices, and the collars move with them."
            " Contracts among them that are listed now: {listed}.",
            listed=listed,
        )
        if found.day and abs((today - found.day).days) > 4:
            text += " " + tr(
                "This exchange is at {today}, so a new one may suit it better.",
                today=formats.day(today),
            )
        return text
    if found.power:
        text = tr("From the next close, they settle power in delivery.")
    else:
        text = tr("From the next close, they move the balance of month's technical price.")
    if max(_power_days(found) or found.gas) < today:
        text += " " + tr(
            "All these days are before this exchange's date, {today}", today=formats.day(today)
        )
    return text


class PricePreview(Dialog):
    """Accepted to import, or with `wants_new_exchange` to start an exchange from the report."""

    def __init__(
        self, parent: QWidget, name: str, found: hudex.PriceFile, market: hudex.Market | None
    ) -> None:
        super().__init__(parent, tr("Import {name}", name=name))
        self.wants_new_exchange = False
        self.table = _table(found, market)
        self.import_button = button(tr("Import"), self.accept, default=market is not None)
        self.new_button = button(
            tr("&New exchange from it…"), self._choose_new, default=market is None
        )
        buttons = row(self.new_button, None, self.import_button, button(tr("Close"), self.reject))
        obstacle = _obstacle(found, market)
        effect = obstacle or (_effect(found, market) if market else "")
        self.import_button.setEnabled(not obstacle)
        self.arrange(
            label(tr(_KINDS[found.kind]), "title"),
            self.paragraph(_contents(found)),
            self.table,
            self.paragraph(effect, "refusal" if obstacle else "faint"),
            buttons,
            resizable=True,
        )
        self.import_button.setVisible(market is not None)
        self.new_button.setVisible(bool(found.settlement))
        self.resize(self.sizeHint().width(), 520)

    def _choose_new(self) -> None:
        self.wants_new_exchange = True
        self.accept()
