"""Position reports and report files. These classes are public, and some are stored in events."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar, Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.vocabulary import Profile
from hudex_engine.wording import Wording

# XXXX is an OTC position that is economically equivalent to a listed contract.
Venue = Literal["HUDX", "XXXX"]
Maturity = Literal["SPOT", "OTHR"]
ReportKind = Literal["daily", "trades", "positions", "otr", "orders", "remit", "controls"]

MOST_UPLOAD_MEGABYTES = 1


class PositionLine(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One holder's net MW in a contract, for one purpose. A short position is negative."""

    EQUIVALENT_OTC: ClassVar[Venue] = "XXXX"

    holder: str
    contract: str
    quantity: Decimal
    risk_reducing: bool = False
    venue: Venue = "HUDX"


class PositionHolder(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """The member or a client, by LEI or short code. With no parent, it is its own."""

    id: str
    email: str = ""
    parent: str = ""
    parent_email: str = ""
    independent_fund: bool = False


class PositionReport(Struct, frozen=True, kw_only=True):
    """A member's report for a trading day. It is "provisional" until that day's last close."""

    member: str
    # The member's LEI.
    entity: str
    day: date
    state: Literal["provisional", "draft", "amended", "submitted", "corrected"]
    due: datetime
    correctable_until: date
    lines: Tuple[PositionLine, ...]
    holders: Tuple[PositionHolder, ...]


class ReportingDetails(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """From a member's application form. An empty LEI or email is made up."""

    lei: str = ""
    email: str = ""
    # A licensed investment firm reports for itself, and gets no draft.
    investment_firm: bool = False


class LimitUse(Struct, frozen=True, kw_only=True):
    """A holder's net MWh in a product's spot month or its other months, hedges left out."""

    member: str
    holder: str
    profile: Profile
    maturity: Maturity
    net: int
    limit: Optional[int]

    @property
    def over(self) -> bool:
        return self.limit is not None and abs(self.net) > self.limit


class ReportFile(Struct, frozen=True, kw_only=True):
    """A file, or as much of its `size` as one reply carries."""

    name: str
    size: int
    content: bytes
    # With the first part: those of the headings and of the sentences in it, by their text.
    wordings: Dict[str, Wording] = {}
