"""Gives people logins, through an operator's client on any transport."""

from __future__ import annotations

import re
from collections.abc import AsyncIterator, Sequence
from pathlib import Path
from typing import NamedTuple

from anyascii import anyascii
from msgspec.structs import replace

from hudex_desktop import client as hudex
from hudex_engine.api.problems import RefusedError, in_words
from hudex_engine.background import in_background
from hudex_engine.core.lookups import LONGEST_TEXT
from hudex_engine.imports.class_list import Newcomer, free_name, read_class_list
from hudex_engine.model.identifiers import SHORT_CODE_LENGTH
from hudex_engine.model.members import NAME_PATTERN, PUBLIC
from hudex_engine.model.vocabulary import Role
from hudex_engine.runtime.services.passwords import check_strength, new_password
from hudex_engine.wording import cause_of, sentence

__all__ = (
    "Enrolled",
    "Newcomer",
    "deregistration",
    "enrol",
    "everyone",
    "load_class_list",
    "new_password",
    "people_in",
    "preview",
)


class Enrolled(NamedTuple):
    """There is no password in a preview, nor for someone who has a `problem`."""

    user: str
    member: str
    name: str
    password: str = ""
    problem: str = ""
    role: Role = "trader"


async def everyone(operator: hudex.Client) -> list[hudex.TraderRecord]:
    return people_in(await operator.send(hudex.DescribeMembers()))


def people_in(reply: hudex.Reply) -> list[hudex.TraderRecord]:
    """The users whom a person can log in as, apart from the operator."""
    real = (each for each in reply.members if not each.member.simulated)
    return [
        *(trader for each in real for trader in (*each.traders, *each.back_offices)),
        *reply.vendors,
    ]


def deregistration(user: hudex.User) -> hudex.Command:
    return hudex.SaveUser(user=replace(user, registered=False))


async def load_class_list(path: Path) -> list[Newcomer]:
    """Raises BadFileError."""
    return await in_background(lambda: read_class_list(path))


async def preview(operator: hudex.Client, people: Sequence[Newcomer]) -> list[Enrolled]:
    """What `enrol` would do. Nothing changes."""
    register = _Register(await operator.send(hudex.DescribeMembers()), people, readmits=True)
    return [register.plan(person)[0] for person in people]


async def enrol(
    operator: hudex.Client, people: Sequence[Newcomer], *, readmits: bool = True
) -> AsyncIterator[Enrolled]:
    """One person's problem does not stop the others. A list can be read in again."""
    register = _Register(await operator.send(hudex.DescribeMembers()), people, readmits=readmits)
    for person in people:
        is_new = not register.is_trader(person.user)
        outcome, steps = register.plan(person)
        if not outcome.problem:
            outcome = outcome._replace(password=person.password or new_password())
            for step in (*steps, hudex.SetPassword(user=outcome.user, password=outcome.password)):
                if not (reply := await operator.send(step)).ok:
                    outcome = outcome._replace(password="", problem=in_words(reply.problems))
                    break
        # Someone who is listed again keeps their login, and gains the name that the list gives.
        if register.is_trader(outcome.user) and (person.name or is_new):
            await operator.send(
                hudex.NameLearner(user=outcome.user, name=person.name[:LONGEST_TEXT])
            )
        yield outcome


class _Register:
    """The exchange's members and users, with those that are planned.

    A member cannot be deleted, so whatever would refuse its trader is looked for first.
    """

    def __init__(self, reply: hudex.Reply, people: Sequence[Newcomer], *, readmits: bool) -> None:
        self._readmits = readmits
        self._users = {each.user.name.casefold(): each.user for each in people_in(reply)}
        self._members = {each.member.name.casefold(): each.member for each in reply.members}
        traders = [trader.user for each in reply.members for trader in each.traders]
        self._reserved = {PUBLIC.name, "operator", *(each.name.casefold() for each in traders)}
        self._reserved -= self._users.keys()
        self._codes = {each.code.casefold() for each in traders}
        # A member of one's own is one that nobody else trades for.
        self._shared = {each.member.casefold() for each in traders}
        self._shared |= {each.member.casefold() for each in people}

    def plan(self, person: Newcomer) -> tuple[Enrolled, list[hudex.Command]]:
        """The outcome, and the commands that come before the password."""
        known = self._users.get(person.user.casefold())
        name = known.name if known else person.user
        member = known.member if known else self._member_for(person)
        role = known.role if known else person.role
        if problem := person.problem or self._problem(person, known, member):
            return Enrolled(name, member if known else "", person.name, problem=problem), []
        outcome = Enrolled(name, member, person.name, role=role)
        if known:
            is_back = self._readmits and not known.registered
            return outcome, [hudex.SaveUser(user=replace(known, registered=True))] * is_back
        steps: list[hudex.Command] = []
        if member and member.casefold() not in self._members:
            self._members[member.casefold()] = hudex.Member(member, hupx_member=True)
            steps.append(hudex.SaveMember(member=self._members[member.casefold()]))
        letters = re.sub("[^A-Z0-9]", "", anyascii(name).upper()) or "TRADER"
        code = free_name(letters, self._codes, SHORT_CODE_LENGTH)
        user = hudex.User(name, member, role, short_code=code)
        self._users[name.casefold()] = user
        self._codes.add(code.casefold())
        self._shared.add(member.casefold())
        return outcome, [*steps, hudex.SaveUser(user=user)]

    def is_trader(self, name: str) -> bool:
        user = self._users.get(name.casefold())
        return user is not None and user.role == "trader"

    def _member_for(self, person: Newcomer) -> str:
        if person.role == "vendor" or not person.user:
            return ""
        wanted = person.member or free_name(person.user.upper(), self._shared)
        known = self._members.get(wanted.casefold())
        return known.name if known else wanted

    def _problem(self, person: Newcomer, known: hudex.User | None, member: str) -> str:
        record = self._members.get(member.casefold())
        if not all(re.fullmatch(NAME_PATTERN, each) for each in (person.user, member or "a")):
            return sentence(
                "A name must have 1 to 24 letters, digits, dots or hyphens, and no spaces."
            )
        if person.user.casefold() in self._reserved:
            return sentence("The account name {user} is reserved; give another.", user=person.user)
        if known and known.registered and not person.password:
            return sentence(
                "{user} is a user already, and keeps the same password.", user=known.name
            )
        if known and person.member and person.member.casefold() != member.casefold():
            return sentence(
                "{user} is a user already, and cannot move to {member}.",
                user=known.name,
                member=person.member,
            )
        if person.role == "back_office" and not (known or record):
            return sentence("A back office needs a member that exists already.")
        if record and record.simulated:
            return sentence("{member} is a simulated member, and takes no traders.", member=member)
        if record and not record.segments and not (known and known.registered):
            return sentence(
                "{member} is admitted to no segment, so its traders cannot trade.", member=member
            )
        try:
            check_strength(person.password or new_password())
        except RefusedError as error:
            return cause_of(error)
        return ""
