"""The kinds of contract. A rulebook says how many of each are listed, and on what terms."""

from __future__ import annotations

from typing import NamedTuple

from hudex_engine.model.vocabulary import Period, Profile, Segment
from hudex_engine.wording import sentence


class Product(NamedTuple):
    key: str
    segment: Segment
    profile: Profile
    period: Period
    title: str

    @property
    def cascades(self) -> bool:
        return self.period in ("quarter", "season", "year", "gas_year")


PRODUCTS = {
    product.key: product
    for product in (
        Product("base_day", "power", "base", "day", sentence("power base load days")),
        Product("base_weekend", "power", "base", "weekend", sentence("power base load weekends")),
        Product("base_week", "power", "base", "week", sentence("power base load weeks")),
        Product("base_month", "power", "base", "month", sentence("power base load months")),
        Product("peak_month", "power", "peak", "month", sentence("power peak load months")),
        Product("base_quarter", "power", "base", "quarter", sentence("power base load quarters")),
        Product("peak_quarter", "power", "peak", "quarter", sentence("power peak load quarters")),
        Product("base_year", "power", "base", "year", sentence("power base load years")),
        Product("peak_year", "power", "peak", "year", sentence("power peak load years")),
        Product("gas_bom", "gas", "gas", "bom", sentence("gas balance of month")),
        Product("gas_month", "gas", "gas", "month", sentence("gas months")),
        Product("gas_quarter", "gas", "gas", "quarter", sentence("gas quarters")),
        Product("gas_season", "gas", "gas", "season", sentence("gas seasons")),
        Product("gas_year", "gas", "gas", "year", sentence("gas calendar years")),
        Product(
            "gas_october_year",
            "gas",
            "gas",
            "gas_year",
            sentence("gas years (October to September)"),
        ),
    )
}
