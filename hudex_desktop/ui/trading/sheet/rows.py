"""The sheet's rows and what stands in them. No Qt here."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, formats, tr
from hudex_desktop.ui.desk.contracts import in_sheet_order
from hudex_desktop.ui.desk.words import term

GROUPS = {
    "day": N_("Days"),
    "weekend": N_("Days"),
    "week": N_("Weeks"),
    "bom": N_("Balance of month"),
    "month": N_("Months"),
    "quarter": N_("Quarters"),
    "season": N_("Seasons"),
    "year": N_("Years"),
    "gas_year": N_("Gas years"),
}


class Period(NamedTuple):
    """A delivery period, with its contract in each profile."""

    group: str
    title: str
    contracts: dict[str, str]

    @property
    def anchor(self) -> str:
        """Names the period in any language."""
        return min(self.contracts.values())


class Unfolding(NamedTuple):
    """By the periods' anchors: the rows of those that show their book, and those folded away."""

    expanded: dict[str, int]
    folded: set[str]


class Sorting(NamedTuple):
    column: int
    descending: bool


class Row(NamedTuple):
    """A group's heading if `period` is None. Level 0 holds the best prices, the rest the depth."""

    group: str
    period: Period | None = None
    level: int = 0


class Rung(NamedTuple):
    """One order on the sheet: a quote, an own withheld order, or both a quote and own."""

    price: Decimal
    quantity: int
    quote: hudex.Quote | None
    own: hudex.Order | None


class Ladder(NamedTuple):
    """A contract as last painted. A click acts on this, not on what has arrived since."""

    contract: hudex.Contract
    sides: dict[hudex.Side, list[Rung]]
    # The member's position, in MW.
    net: int

    def rung(self, side: hudex.Side, level: int) -> Rung | None:
        return self.sides[side][level] if level < len(self.sides[side]) else None

    def own_below(self, side: hudex.Side, rows: int) -> int:
        """How many of the member's orders do not fit in so many rows."""
        return sum(each.own is not None for each in self.sides[side][rows:])

    @property
    def depth(self) -> int:
        return max(map(len, self.sides.values()))


def periods_of(contracts: Iterable[hudex.Contract], *, one_by_one: bool) -> list[Period]:
    periods: dict[str, Period] = {}
    for contract in in_sheet_order(contracts):
        title = contract.name if contract.segment == "gas" else contract.name.partition(" ")[2]
        if contract.period == "day":
            title = f"{formats.weekday(contract.first_day)} {title}"
        if one_by_one:
            periods[contract.name] = Period(
                term(contract.product), contract.name, {"own": contract.name}
            )
        else:
            period = periods.setdefault(title, Period(tr(GROUPS[contract.period]), title, {}))
            period.contracts[contract.profile] = contract.name
    groups = list(dict.fromkeys(each.group for each in periods.values()))
    return sorted(periods.values(), key=lambda each: groups.index(each.group))


def ladder_of(
    market: hudex.Market, contract: hudex.Contract, own: list[hudex.Order], net: int
) -> Ladder:
    by_entry = {order.entry: order for order in own if order.entry}
    sides: dict[hudex.Side, list[Rung]] = {}
    live: dict[hudex.Side, tuple[hudex.Quote, ...]] = {
        "buy": market.bids(contract.name),
        "sell": market.asks(contract.name),
    }
    for side, quotes in live.items():
        if contract.phase == "halt":
            frozen = (each for each in contract.halted_book if each.side == side)
            sides[side] = [Rung(each.price, each.quantity, each, None) for each in frozen]
            continue
        firm = [Rung(each.price, each.quantity, each, by_entry.get(each.entry)) for each in quotes]
        withheld = [
            Rung(order.price, order.remaining, None, order)
            for order in own
            if order.state == "withheld" and order.side == side
        ]
        # The top row is the market's best price, even if a withheld order would beat it.
        sides[side] = firm[:1] + sorted(firm[1:] + withheld, key=_price, reverse=side == "buy")
    return Ladder(contract, sides, net)


def _price(rung: Rung) -> Decimal:
    return rung.price
