"""The exchange's terms as the screen writes them."""

from __future__ import annotations

from hudex_desktop.ui.language import later, tr

_TERMS = {
    "power": later("Power"),
    "gas": later("Gas"),
    "base": later("Base load"),
    "peak": later("Peak load"),
    "buy": later("Buy"),
    "sell": later("Sell"),
    "open": later("OPEN"),
    "closed": later("CLOSED"),
    "inactive": later("INACTIVE"),
    "halt": later("HALT"),
    "firm": later("Firm"),
    "withheld": later("Withheld"),
    "filled": later("Filled"),
    "cancelled": later("Cancelled"),
    "expired": later("Expired"),
    "pending": later("Pending"),
    "cleared": later("Cleared"),
    "refused": later("Refused"),
    "speculative": later("Speculative"),
    "hedging": later("Hedging"),
    "member": later("Member"),
    "broker": later("Broker"),
}
PRODUCTS = {
    "base_day": later("Base load days"),
    "base_weekend": later("Base load weekends"),
    "base_week": later("Base load weeks"),
    "base_month": later("Base load months"),
    "peak_month": later("Peak load months"),
    "base_quarter": later("Base load quarters"),
    "peak_quarter": later("Peak load quarters"),
    "base_year": later("Base load years"),
    "peak_year": later("Peak load years"),
    "gas_bom": later("Gas balance of month"),
    "gas_month": later("Gas months"),
    "gas_quarter": later("Gas quarters"),
    "gas_season": later("Gas seasons"),
    "gas_year": later("Gas years"),
    "gas_october_year": later("Gas years from October"),
}


def term(key: str) -> str:
    return tr(_TERMS.get(key) or PRODUCTS[key])


def terms(*keys: str) -> dict[str, str]:
    return {key: term(key) for key in keys}


def translated(options: dict[str, str]) -> dict[str, str]:
    return {key: tr(text) for key, text in options.items()}
