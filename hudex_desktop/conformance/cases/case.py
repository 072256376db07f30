"""What every case has."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from typing import NamedTuple

from hudex_desktop.conformance.run import JOULE_TRAITS, Questionnaire
from hudex_desktop.conformance.scene import Scene

_PROTOCOLS = frozenset({"fix", "own_protocol"})


class Case(NamedTuple):
    key: str
    play: Callable[[Scene], Awaitable[None]]
    # It is mandatory for a member that has all these traits.
    needs: frozenset[str]

    def is_mandatory(self, member: Questionnaire) -> bool:
        return self.needs <= member.traits

    def fits(self, member: Questionnaire) -> bool:
        return self.needs & _PROTOCOLS <= member.traits

    def traits_for(self, member: Questionnaire) -> set[str]:
        """A case that is not mandatory can be tried too, with the rights that it needs."""
        traits = (
            member.traits
            | self.needs
            | (set() if self.needs.isdisjoint(JOULE_TRAITS) else {"joule"})
        )
        return traits - {"joule"} if "hudex_client" in self.needs else traits


def case(*needs: str) -> Callable[[Callable[[Scene], Awaitable[None]]], Case]:
    return lambda play: Case(play.__name__.replace("_", "-"), play, frozenset(needs))
