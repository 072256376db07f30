"""The exchange's terms as the screen writes them."""

from __future__ import annotations

from decimal import Decimal

from hudex_desktop.client import Contract, Fill, Notice
from hudex_desktop.i18n import N_, tr, translate
from hudex_desktop.i18n.formats import long_day, money, price, whole

_TERMS = {
    "power": N_("Power"),
    "gas": N_("Gas"),
    "base": N_("Base load"),
    "peak": N_("Peak load"),
    "buy": N_("Buy"),
    "sell": N_("Sell"),
    "open": N_("OPEN"),
    "closed": N_("CLOSED"),
    "inactive": N_("INACTIVE"),
    "halt": N_("HALT"),
    "firm": N_("Firm"),
    "withheld": N_("Withheld"),
    "filled": N_("Filled"),
    "cancelled": N_("Cancelled"),
    "expired": N_("Expired"),
    "pending": N_("Pending"),
    "cleared": N_("Cleared"),
    "refused": N_("Refused"),
    "speculative": N_("Speculative"),
    "hedging": N_("Hedging"),
    "member": N_("Member"),
    "broker": N_("Broker"),
}
_LIMITS = {
    "sane_low": N_("{subject}: the sane band now starts at {value} EUR/MWh."),
    "sane_high": N_("{subject}: the sane band now ends at {value} EUR/MWh."),
    "collar_percent": N_("{subject}: the collar is now {value}%."),
}
PRODUCTS = {
    "base_day": N_("Base load days"),
    "base_weekend": N_("Base load weekends"),
    "base_week": N_("Base load weeks"),
    "base_month": N_("Base load months"),
    "peak_month": N_("Peak load months"),
    "base_quarter": N_("Base load quarters"),
    "peak_quarter": N_("Peak load quarters"),
    "base_year": N_("Base load years"),
    "peak_year": N_("Peak load years"),
    "gas_bom": N_("Gas balance of month"),
    "gas_month": N_("Gas months"),
    "gas_quarter": N_("Gas quarters"),
    "gas_season": N_("Gas seasons"),
    "gas_year": N_("Gas years"),
    "gas_october_year": N_("Gas years from October"),
}


def term(key: str) -> str:
    return tr(_TERMS.get(key) or PRODUCTS[key])


def terms(*keys: str) -> dict[str, str]:
    return {key: term(key) for key in keys}


def translated(options: dict[str, str]) -> dict[str, str]:
    return {key: tr(text) for key, text in options.items()}


ORDER_TYPES = {
    "firm": N_("Firm order"),
    "fill_and_kill": N_("Fill and kill"),
    "iceberg": N_("Iceberg"),
}


VALIDITIES = {
    "day": N_("For the day"),
    "gtc": N_("Good till cancelled"),
    "gtd": N_("Good till date"),
    "session": N_("Session"),
}


def is_power(contract: str) -> bool:
    """HUDEX's names mark power with BL or PL, and gas with nothing."""
    return contract.startswith(("BL ", "PL "))


def contract_title(name: str) -> str:
    return name if not name or is_power(name) else f"{term('gas')} {name}"


def size(quantity: int, hours: int, at_price: Decimal) -> str:
    energy, value = whole(quantity * hours), money(quantity * hours * at_price)
    return f"{whole(quantity)} MW × {whole(hours)} h = {energy} MWh = {value} EUR"


def expiry(contract: Contract) -> str:
    """Its last trading day, and what then becomes of a position."""
    if contract.period in ("quarter", "season", "year", "gas_year"):
        fate = tr("A position then cascades into shorter contracts.")
    elif contract.segment == "gas":
        fate = tr("A position is then delivered, and paid for by the day.")
    else:
        fate = tr("A position then settles in cash, on HUPX's prices.")
    return tr("Last trading day: {day}", day=long_day(contract.last_trading_day)) + "\n" + fate


def dealt(side: str, quantity: int, contract: str, at_price: Decimal) -> str:
    contract = contract_title(contract)
    if side == "buy":
        return tr(
            "Bought {quantity} MW {contract} at {at_price}",
            quantity=whole(quantity),
            contract=contract,
            at_price=price(at_price),
        )
    return tr(
        "Sold {quantity} MW {contract} at {at_price}",
        quantity=whole(quantity),
        contract=contract,
        at_price=price(at_price),
    )


def deal(fill: Fill) -> str:
    return dealt(fill.side, fill.quantity, fill.contract, fill.price)


def notice(sent: Notice) -> str:
    """A change of a price limit is told in a trader's words, and not by the rulebook's key."""
    *_, subject, key = ("", "", *sent.facts.get("key", "").split("."))
    value = sent.facts.get("value", "")
    if sent.kind == "threshold_changed" and key in _LIMITS and value[:1].isdigit():
        text = _LIMITS[key]
        return tr(text, subject=term(subject), value=Decimal(value))
    return translate(sent.text, sent.wording)
