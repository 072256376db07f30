"""The table of position limits and their use."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr
from hudex_desktop.ui.desk.words import term
from hudex_desktop.ui.widgets.table import Column, Table
from hudex_desktop.ui.widgets.theme import colours

HOLDER_SAMPLE = "X" * 22


def limit_table(*, with_members: bool) -> Table:
    def ink(use: hudex.LimitUse) -> str:
        return colours().red if use.over else ""

    def maturity(code: str) -> str:
        return tr("Spot month") if code == "SPOT" else tr("Other months")

    columns = (
        Column("Member", "X" * 12, lambda each: each.member),
        Column("Holder", HOLDER_SAMPLE, lambda each: each.holder),
        Column("Product", "x" * 12, lambda each: each.profile, term),
        Column("Maturity", "x" * 14, lambda each: each.maturity, maturity),
        Column("Net MWh", "+00,000,000", lambda each: each.net, formats.signed_whole, ink),
        Column("Limit MWh", "00,000,000", lambda each: each.limit, formats.whole),
        Column("Used %", "0,000", used, formats.whole, ink),
        Column("State", "x" * 16, lambda each: tr("Over the limit") if each.over else "", str, ink),
    )
    return Table(
        tr("Position limits"),
        tr("No position counts towards a limit. Hedges never do."),
        columns if with_members else columns[1:],
        lambda each: (each.member, each.holder, each.profile, each.maturity),
    )


def used(use: hudex.LimitUse) -> int | None:
    """Rounded up, so that a position over its limit never reads as 100."""
    return -(-100 * abs(use.net) // use.limit) if use.limit else None
