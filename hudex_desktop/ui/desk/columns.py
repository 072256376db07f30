"""Columns that many tables share."""

from __future__ import annotations

from hudex_desktop.ui.desk.words import contract_title, term
from hudex_desktop.ui.widgets.table import Column
from hudex_desktop.ui.widgets.theme import side_colour

CONTRACT = Column(
    "Contract", "Gas BoM 00 May.", lambda each: each.contract, contract_title, raw=True
)


SIDE = Column("Side", "Sell", lambda each: each.side, term, lambda each: side_colour(each.side))
