"""The members and users that a new exchange starts with."""

from __future__ import annotations

import msgspec

from hudex_engine.model.members import Roster
from hudex_engine.resources import read_toml


def load_roster(*, simulated: bool) -> Roster:
    names = ["members", "simulated-members"] if simulated else ["members"]
    parts = [msgspec.convert(read_toml(f"scenarios/{name}.toml"), Roster) for name in names]
    return Roster(
        members=tuple(member for part in parts for member in part.members),
        users=tuple(user for part in parts for user in part.users),
    )
