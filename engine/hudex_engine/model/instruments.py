"""Made-up ISINs and product codes. An ISIN spells its contract, so no register is needed."""

from __future__ import annotations

from datetime import date
from functools import lru_cache

from stdnum import isin

from hudex_engine.model.periods import contract_name, parse_name
from hudex_engine.model.products import PRODUCTS

VENUE = "HUDX"

_PERIODS = {
    "day": "D",
    "weekend": "E",
    "week": "W",
    "bom": "B",
    "month": "M",
    "quarter": "Q",
    "season": "S",
    "year": "Y",
    "gas_year": "G",
}
_LETTERS = {key: each.profile[0].upper() + _PERIODS[each.period] for key, each in PRODUCTS.items()}


def product_code(product: str) -> str:
    return "HU" + _LETTERS[product]


@lru_cache(maxsize=2048)
def isin_of(contract: str) -> str:
    """Empty if the name is not a contract's."""
    parsed = parse_name(contract)
    if parsed is None:
        return ""
    stem = f"HUX{_LETTERS[parsed[0].key]}{parsed[1]:%y%m%d}"
    return stem + isin.calc_check_digit(stem)


def contract_of(code: str) -> str | None:
    product = next((key for key, letters in _LETTERS.items() if letters == code[3:5]), None)
    try:
        first_day = date(2000 + int(code[5:7]), int(code[7:9]), int(code[9:11]))
    except ValueError:
        return None
    name = contract_name(PRODUCTS[product], first_day) if product else None
    return name if name and isin_of(name) == code else None
