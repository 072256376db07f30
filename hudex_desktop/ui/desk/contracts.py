"""The order in which contracts are listed everywhere."""

from __future__ import annotations

from collections.abc import Iterable

from hudex_desktop import client as hudex

_PERIODS = ("day", "weekend", "week", "bom", "month", "quarter", "season", "year", "gas_year")


def in_sheet_order(contracts: Iterable[hudex.Contract]) -> list[hudex.Contract]:
    return sorted(
        contracts,
        key=lambda each: (
            each.segment != "power",
            _PERIODS.index(each.period),
            each.first_day,
            each.profile,
        ),
    )
