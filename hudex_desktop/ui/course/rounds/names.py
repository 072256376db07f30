"""The real names of the people behind each member."""

from __future__ import annotations

from typing import Dict

from hudex_desktop import client as hudex

Names = Dict[str, str]


def names_in(reply: hudex.Reply) -> Names:
    """From the answer to DescribeClasswork. A member that nobody was named for is left out."""
    people: dict[str, list[str]] = {}
    for each in reply.classwork.learners if reply.classwork else ():
        if each.name:
            people.setdefault(each.member, []).append(each.name)
    return {member: ", ".join(names) for member, names in people.items()}


def titled(member: str, names: Names) -> str:
    return f"{names[member]} ({member})" if member in names else member
