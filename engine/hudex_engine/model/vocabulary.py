"""The words that commands, events and views share."""

from __future__ import annotations

from typing import Literal

from hudex_engine.wording import sentence

Segment = Literal["power", "gas"]
Profile = Literal["base", "peak", "gas"]
Block = Literal["peak", "off_peak", "gas"]
Period = Literal["day", "weekend", "week", "bom", "month", "quarter", "season", "year", "gas_year"]
Phase = Literal["open", "closed", "inactive", "halt"]
HaltKind = Literal["technical", "suspension"]
ReportKind = Literal[
    "daily",
    "trades",
    "positions",
    "otr",
    "orders",
    "remit",
    "controls",
    "mifir",
    "clearing",
    "contracts",
    "codes",
]

Side = Literal["buy", "sell"]
OrderType = Literal["firm", "fill_and_kill", "iceberg"]
Validity = Literal["day", "gtc", "gtd", "session"]
Purpose = Literal["speculative", "hedging"]
OrderState = Literal["firm", "withheld", "filled", "cancelled", "expired"]
# Why an order was withheld or cancelled. Only "trader" and "unfilled" count towards the OTR.
Cause = Literal["trader", "unfilled", "kill", "halt", "disconnect", "suspension"]

# A trade is pending until the clearing run after the close. A refused one is cancelled too.
ClearingStatus = Literal["pending", "cleared", "cancelled", "refused"]
CancellationGround = Literal["obvious_error", "consent", "malfunction", "clearing_refused"]
DeliveryState = Literal["requested", "confirmed", "physical", "cash"]
# Why a clearing house will not clear a member's trades.
ClearingFault = Literal["missed_call", "excluded", "clearing_member"]
IndicationSource = Literal["member", "broker"]
VenueKind = Literal["trade", "bid", "ask", "change"]

MARKETS = ("ordinary", "crisis", "solar")
Mood = Literal["normal", "calm", "trending", "volatile", "thin"]
SanctionKind = Literal["warning", "fine", "restriction", "suspension", "termination"]

# How MW came into a position.
Origin = Literal["held", "trade", "cancellation", "cascade"]
# A back office reads its member's records. A vendor watches the market live, and the public late.
Role = Literal["trader", "operator", "vendor", "public", "back_office"]
FrontEnd = Literal["hudex_client", "joule"]

SEGMENTS: tuple[Segment, ...] = ("power", "gas")
PROFILES: tuple[Profile, ...] = ("base", "peak", "gas")
SIDES: tuple[Side, ...] = ("buy", "sell")


def segments_of(segment: Segment | None) -> tuple[Segment, ...]:
    """Where none is named, both are meant."""
    return (segment,) if segment else SEGMENTS


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


SEGMENT_WORDS: dict[Segment, str] = {"power": sentence("power"), "gas": sentence("gas")}
