"""What the regulators' files call the exchange, a trade, and those behind a member's short codes.

An order may carry a code that is in no register. Its reports then have a made-up identifier of the
right form, and a warning.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from hudex_engine.core.regulatory.register import codes_in, entries_of
from hudex_engine.model.identifiers import is_concat, is_lei, made_up_lei
from hudex_engine.model.instruments import VENUE
from hudex_engine.model.members import Person
from hudex_engine.model.orders import Trade
from hudex_engine.model.reporting import RegisterEntry
from hudex_engine.reports.day import Day
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import joined, sentence

EXCHANGE_LEI = made_up_lei("(exchange)")


class Identity(NamedTuple):
    entry: RegisterEntry
    warning: str = ""


class Register:
    """One member's, at one time."""

    def __init__(self, member: str, entries: Mapping[str, RegisterEntry]) -> None:
        self._member, self._entries = member, entries

    @classmethod
    def of(cls, day: Day, member: str) -> Register:
        return cls(member, entries_of(day.state, day.state.members[member]))

    def with_entry(self, entry: RegisterEntry) -> Register:
        return Register(self._member, {**self._entries, entry.code: entry})

    def client(self, code: str) -> Identity:
        entry = self._entries.get(code)
        return Identity(entry) if entry else stand_in(self._member, code)

    def maker(self, code: str) -> Identity:
        """A decision or an execution maker."""
        found = self.client(code)
        if not found.entry.lei:
            return found
        warning = sentence("{code} is registered as a company, but must be a person.", code=code)
        return Identity(stand_in(self._member, code).entry, warning)

    def acer_code(self, code: str) -> str:
        """Empty for a client that REMIT names by its LEI."""
        entry = self.client(code).entry
        if entry.lei or entry.acer_code:
            return "" if entry.lei else entry.acer_code
        return "TEST" + _letters(self._member, code) + ".HU"


@lru_cache(maxsize=4096)
def stand_in(member: str, code: str) -> Identity:
    """For a code that is not registered. An LEI or a CONCAT code stands for itself."""
    if is_lei(code):
        return Identity(RegisterEntry(code, lei=code))
    if is_concat(code):
        warning = sentence("{code} is not in the register, so its names are missing.", code=code)
        return Identity(RegisterEntry(code, national_id=code), warning)
    born = date(1900, 1, 1) + timedelta(days=int.from_bytes(_digest(member, code), "big") % 3650)
    warning = sentence("{code} is not in the register, so its identifier is made up.", code=code)
    person = Person("Test", _letters(member, code), "HU", born)
    return Identity(RegisterEntry(code, person=person), warning)


def warning_about(warnings: Iterable[str]) -> str:
    found = list(dict.fromkeys(filter(None, warnings)))
    return joined(found) if found else ""


def transaction_id(trade: Trade) -> str:
    """The same for both sides. Its digest of public facts tells two rehearsals' trades apart."""
    digest = _digest(trade.at.timestamp(), trade.contract, trade.price, trade.quantity)
    return f"{VENUE}{trade.at:%Y%m%d}{digest.hex()[:8].upper()}{trade.number:010}"


def short_codes(day: Day, member: str) -> Iterator[Cells]:
    """Each code of the day's orders, trades and positions, with what the reports made of it."""
    yield sentence("Short code"), sentence("Identifier"), sentence("ACER code"), sentence("Warning")
    register, mifids = Register.of(day, member), {e.terms.mifid for e in day.steps_of(member)}
    clients = {each.client_id for each in mifids}
    clients.update(party.client_id for _, _, party in day.sides_of(member))
    clients.update(day.state.members[member].reporting.holdings)
    for code in sorted(filter(None, clients.union(*map(codes_in, mifids)))):
        if is_lei(code):
            continue
        entry, warning = register.client(code) if code in clients else register.maker(code)
        acer_code = register.acer_code(code) if code in clients else ""
        if acer_code and not entry.acer_code:
            missing = sentence("{code} has no ACER code, so REMIT has a made-up one.", code=code)
            warning = warning_about([warning, missing])
        yield code, entry.identifier, acer_code, warning


def _digest(*facts: object) -> bytes:
    return hashlib.sha256("|".join(map(str, facts)).encode()).digest()


def _letters(member: str, code: str) -> str:
    return "".join(chr(ord("A") + each % 26) for each in _digest(member, code)[:5])
