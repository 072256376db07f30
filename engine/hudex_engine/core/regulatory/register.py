"""Whom a member's short codes stand for (Technical Requirements 2.2)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from hudex_engine.core.collateral import close_out
from hudex_engine.core.state import MemberState, State
from hudex_engine.model.identifiers import SHORT_CODE_LENGTH, is_concat, is_lei, is_short_code
from hudex_engine.model.members import Person
from hudex_engine.model.orders import Mifid
from hudex_engine.model.reporting import PositionHolder, RegisterEntry
from hudex_engine.wording import grouped, sentence

MOST_ENTRIES = 1_000
_LONGEST_NAME, _EARLIEST_BIRTH = 70, date(1900, 1, 1)


def entries_of(state: State, member: MemberState) -> dict[str, RegisterEntry]:
    """The register, and the member's users whose personal data the exchange has."""
    users = (each.user for each in state.users.values() if each.user.member == member.member.name)
    own = {e.code: RegisterEntry(e.code, person=e.person) for e in users if e.person}
    return {**own, **member.reporting.register}


def algorithm_of(mifid: Mifid) -> str:
    """Empty if people made the order. The exchange's technical account is a program too."""
    return mifid.execution_maker if mifid == close_out.MIFID else mifid.algo_id


def codes_in(mifid: Mifid) -> Iterator[str]:
    makers = () if algorithm_of(mifid) else (mifid.decision_maker, mifid.execution_maker)
    return filter(None, (mifid.client_id, *makers))


def unregistered(state: State, member: MemberState, codes: Iterable[str]) -> list[str]:
    entries = entries_of(state, member)
    return sorted({each for each in codes if each and each not in entries and not is_lei(each)})


def identifiers_of(
    state: State, member: MemberState, holders: Iterable[PositionHolder], kept: Mapping[str, str]
) -> dict[str, str]:
    """A code that has left the register stays as `kept` has it."""
    entries = entries_of(state, member)
    return {
        code: entries[code].identifier if code in entries else kept[code]
        for each in holders
        for code in (each.id, each.parent)
        if code in entries or code in kept
    }


def entry_faults(
    state: State, member: MemberState, entry: RegisterEntry
) -> Iterator[tuple[str, str]]:
    """Each with the field to blame. A later one may follow from the first."""
    register = member.reporting.register
    if not is_short_code(entry.code):
        yield (
            "code",
            sentence(
                "a short code has up to {most} letters, digits, hyphens or underscores; a client"
                " that orders name by its LEI needs no entry",
                most=SHORT_CODE_LENGTH,
            ),
        )
    if entry.code not in register and len(register) >= MOST_ENTRIES:
        yield "code", sentence("the register takes {most} entries", most=grouped(MOST_ENTRIES))
    if bool(entry.lei) == bool(entry.person) or (entry.lei and entry.national_id):
        yield "lei", sentence("give either a company's LEI or a person's details")
    if entry.lei and not is_lei(entry.lei):
        yield "lei", sentence('"{lei}" is not a valid LEI', lei=entry.lei[:40])
    if entry.person:
        yield from _person_faults(entry, entry.person, state.day)
    if entry.acer_code and not re.fullmatch(r"[A-Z0-9]{9}\.[A-Z]{2}", entry.acer_code):
        yield "acer_code", sentence("an ACER code looks like A0000001B.HU")
    identifier = entry.identifier
    for code, other in register.items():
        if code != entry.code and other.identifier == identifier:
            yield (
                "code",
                sentence(
                    "{identifier} has the short code {code} already",
                    identifier=identifier,
                    code=code,
                ),
            )


def country_fault(code: str) -> str | None:
    if re.fullmatch("[A-Z]{2}", code):
        return None
    return sentence('"{text}" is not a country code like HU', text=code[:40])


def _person_faults(entry: RegisterEntry, person: Person, today: date) -> Iterator[tuple[str, str]]:
    for field, name in (("first_names", person.first_names), ("surname", person.surname)):
        if not (name[:1].isalpha() and name.isprintable() and len(name) <= _LONGEST_NAME):
            yield (
                field,
                sentence(
                    "a name begins with a letter, and has up to {most} characters",
                    most=_LONGEST_NAME,
                ),
            )
    if cause := country_fault(person.nationality):
        yield "nationality", cause
    if not _EARLIEST_BIRTH <= person.born < today:
        yield "born", sentence("the date of birth must be from 1900 to yesterday")
    if not entry.national_id:
        if not is_concat(entry.identifier):
            yield "surname", sentence("write the names in Latin letters, or give a national id")
    elif not re.fullmatch(f"{re.escape(person.nationality)}[A-Z0-9#+-]{{1,33}}", entry.national_id):
        yield (
            "national_id",
            sentence(
                "a national id is the nationality, {country}, and then up to 33 capitals or digits",
                country=person.nationality[:2],
            ),
        )
