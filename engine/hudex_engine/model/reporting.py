"""Position reports, the register and report files. All are public, and some are stored."""

from __future__ import annotations

from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar, Dict, Literal, Optional, Tuple

from msgspec import Struct

from hudex_engine.model.identifiers import concat_code
from hudex_engine.model.members import Person
from hudex_engine.model.vocabulary import Profile, Purpose
from hudex_engine.wording import Wording

# XOFF is a listed contract traded off the exchange, and XXXX an economically equivalent OTC one.
Venue = Literal["HUDX", "XOFF", "XXXX"]
Maturity = Literal["SPOT", "OTHR"]

MOST_UPLOAD_MEGABYTES = 1


class PositionLine(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """One holder's net MW in a contract, for one purpose. A short position is negative."""

    EQUIVALENT_OTC: ClassVar[Venue] = "XXXX"
    OFF_EXCHANGE: ClassVar[Venue] = "XOFF"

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
    # Drafts and limits count every position so. With None, each counts as its orders were flagged.
    purpose: Optional[Purpose] = None
    country: str = "HU"


class RegisterEntry(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Whom a member's short code stands for: a company with its `lei`, or a `person`."""

    code: str
    lei: str = ""
    person: Optional[Person] = None
    # A person's, with the nationality's two letters in front. If empty, it is the CONCAT code.
    national_id: str = ""
    # REMIT names a client by an LEI or by this.
    acer_code: str = ""

    @property
    def identifier(self) -> str:
        person = self.person
        if self.national_id or person is None:
            return self.lei or self.national_id
        return concat_code(person.nationality, person.born, person.first_names, person.surname)


class SftpKey(Struct, frozen=True, kw_only=True):
    """A public key with which a user can log in to SFTP."""

    # As `ssh-keygen -l` prints it.
    fingerprint: str
    kind: str
    comment: str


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
