"""The prices that would pass without a refusal or a warning, in words for the ticket."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from hudex_desktop import client as hudex
from hudex_desktop.i18n import formats, tr

_CENT = Decimal("0.01")


def quiet_band(market: hudex.Market, contract: hudex.Contract) -> tuple[Decimal, Decimal]:
    segment = market.status.segments[contract.segment]
    low, high = segment.sane_low + _CENT, segment.sane_high - _CENT
    if contract.collar_low is not None and contract.collar_high is not None:
        low, high = max(low, contract.collar_low), min(high, contract.collar_high)
    for best in (*market.bids(contract.name)[:1], *market.asks(contract.name)[:1]):
        reach = best.price * contract.warning_percent / 100
        low = max(low, (best.price - reach).quantize(_CENT, ROUND_CEILING))
        high = min(high, (best.price + reach).quantize(_CENT, ROUND_FLOOR))
    return low, high


def bands_text(market: hudex.Market, contract: hudex.Contract) -> str:
    low, high = quiet_band(market, contract)
    quiet = (
        tr("No warning: {low}", low=_span(low, high))
        if low <= high
        else tr("Every price gets a warning")
    )
    if contract.collar_low is None:
        return quiet + "\n" + tr("No collar")
    return (
        quiet
        + "\n"
        + tr("Collar: {collar_low}", collar_low=_span(contract.collar_low, contract.collar_high))
    )


def _span(low: Decimal | None, high: Decimal | None) -> str:
    return f"{formats.price(low)} – {formats.price(high)}"
