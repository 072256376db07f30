"""Gives people logins, through an operator's client on any transport."""

from __future__ import annotations

import re
from collections.abc import AsyncIterator, Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from engine.background import in_background
from engine.imports.cells import heading
from engine.imports.class_list import Newcomer, read_class_list
from engine.model.problems import RefusedError
from engine.services.passwords import check_strength, new_password
from hudex_desktop import client as hudex

__all__ = (
    "Enrolled",
    "Newcomer",
    "deregistration",
    "enrol",
    "everyone",
    "load_class_list",
    "new_password",
    "people_in",
)


class Enrolled(NamedTuple):
    """There is no password for someone who was a user already, or who has a `problem`."""

    user: str
    member: str
    name: str
    password: str = ""
    problem: str = ""


async def everyone(operator: hudex.Client) -> list[hudex.TraderRecord]:
    return people_in(await operator.send(hudex.DescribeMembers()))


def people_in(reply: hudex.Reply) -> list[hudex.TraderRecord]:
    """The traders and vendors whom a person can log in as."""
    real = (each for each in reply.members if not each.member.simulated)
    return [*(trader for each in real for trader in each.traders), *reply.vendors]


def deregistration(user: hudex.User) -> hudex.Command:
    return hudex.SaveUser(user=replace(user, registered=False))


async def load_class_list(path: Path) -> list[Newcomer]:
    """Raises BadFileError."""
    return await in_background(lambda: read_class_list(path))


async def enrol(operator: hudex.Client, people: Sequence[Newcomer]) -> AsyncIterator[Enrolled]:
    """One person's problem does not stop the others. A list can be read in again."""
    known = {each.user.name: each.user for each in await everyone(operator)}
    for person in people:
        if person.user in known and not person.password:
            problem = f"{person.user} is a user already, and keeps the same password."
            yield Enrolled(person.user, known[person.user].member, person.name, problem=problem)
        else:
            yield await _enrol(operator, person, known.get(person.user))


async def _enrol(operator: hudex.Client, person: Newcomer, known: hudex.User | None) -> Enrolled:
    password, members = person.password or new_password(), operator.market.identity.members
    wanted = (
        "" if person.vendor else person.member or (known.member if known else person.user.upper())
    )
    member = next((each for each in members if each.casefold() == wanted.casefold()), wanted)
    outcome = Enrolled(person.user, member, person.name)
    try:
        check_strength(password)
    except RefusedError as error:
        return outcome._replace(problem=str(error))
    steps: list[hudex.Command] = []
    if member and member not in members and known is None:
        steps.append(hudex.SaveMember(member=hudex.Member(member, hupx_member=True)))
    if known is None or known.member != member:
        code = re.sub(r"\W", "", heading(person.user)).upper() or "TRADER"
        user = hudex.User(
            person.user, member, "vendor" if person.vendor else "trader", short_code=code
        )
        steps.append(hudex.SaveUser(user=user))
    for command in (*steps, hudex.SetPassword(user=person.user, password=password)):
        if not (reply := await operator.send(command)).ok:
            return outcome._replace(problem=reply.message)
    return outcome._replace(password=password)
