"""Shows what was understood from a price file, before anything is changed."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from decimal import Decimal

from qtpy.QtWidgets import QWidget

from hudex_desktop import client as hudex
from hudex_desktop.ui import formats
from hudex_desktop.ui.dialogs.messages import Dialog
from hudex_desktop.ui.panels.table import Column, Table
from hudex_desktop.ui.widgets import button, label, row

_KINDS = {
    "daily_report": "HUDEX daily report",
    "price_table": "Table of settlement prices",
    "entsoe": "ENTSO-E day-ahead prices",
    "hupx": "HUPX day-ahead prices",
    "ceegex": "CEEGEX reference prices",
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
    table = Table("What was read", "", columns)
    table.show_records((found.settlement or _power_days(found) or found.gas).items())
    return table


def _contents(found: hudex.PriceFile) -> str:
    if found.settlement:
        what = formats.count(len(found.settlement), "settlement price")
        what += f" of {formats.day(found.day)}" if found.day else ""
    else:
        days = list(_power_days(found) or found.gas)
        amount = formats.count(len(found.power or found.gas), "hour" if found.power else "gas day")
        what = f"{amount}, from {formats.day(min(days))} to {formats.day(max(days))}"
    if not found.unpriced:
        return f"{what}."
    more = len(found.unpriced) - _MOST_NAMED
    named = ", ".join(found.unpriced[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
    return f"{what}. Without a price, and so left alone: {named}."


def _effect(found: hudex.PriceFile, market: hudex.Market) -> str:
    today = formats.local(market.clock.now).date()
    if found.settlement:
        listed = len(found.settlement.keys() & market.contracts.keys())
        text = (
            "They become the latest settlement prices, and the collars move with them."
            f" Contracts among them that are listed now: {listed}."
        )
        if found.day and abs((today - found.day).days) > 4:
            text += f" This exchange is at {formats.day(today)}, so a new one may suit it better."
        return text
    use = (
        "settle power in delivery" if found.power else "move the balance of month's technical price"
    )
    last = max(_power_days(found) or found.gas)
    past = (
        f" All these days are before this exchange's date, {formats.day(today)}."
        if last < today
        else ""
    )
    return f"From the next close, they {use}.{past}"


class PricePreview(Dialog):
    """Accepted to import, or with `wants_new_exchange` to start an exchange from the report."""

    def __init__(
        self, parent: QWidget, name: str, found: hudex.PriceFile, market: hudex.Market | None
    ) -> None:
        super().__init__(parent, f"Import {name}")
        self.wants_new_exchange = False
        self.table = _table(found, market)
        self.import_button = button("Import", self.accept, default=market is not None)
        self.new_button = button("&New exchange from it…", self._choose_new, default=market is None)
        buttons = row(self.new_button, None, self.import_button, button("Cancel", self.reject))
        self.arrange(
            label(_KINDS[found.kind], "title"),
            self.paragraph(_contents(found)),
            self.table,
            self.paragraph(_effect(found, market) if market else "", "faint"),
            buttons,
            resizable=True,
        )
        self.import_button.setVisible(market is not None)
        self.new_button.setVisible(bool(found.settlement))
        self.resize(self.sizeHint().width(), 520)

    def _choose_new(self) -> None:
        self.wants_new_exchange = True
        self.accept()
