"""What a form must know to offer the right choices."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from hudex_desktop import client as hudex
from hudex_desktop.background import in_background
from hudex_desktop.ui.desk.desk import Desk
from hudex_desktop.ui.desk.refusals import messages

_MOST_RUNS = 20


@dataclass
class Situation:
    client: hudex.Client
    docket: hudex.Procedures
    members: dict[str, hudex.MemberRecord]
    over_limits: list[hudex.LimitUse] = field(default_factory=list)
    lei: str = ""
    # The passed acceptance tests on this computer, by their ids.
    test_runs: dict[str, str] = field(default_factory=dict)

    @property
    def own(self) -> str:
        """Empty for the operator."""
        return self.client.market.identity.member

    def traders(self, member: str) -> list[str]:
        found = self.members[member].traders if member in self.members else ()
        return [each.user.name for each in found if each.user.registered]


async def look_up(desk: Desk, kind: str = "") -> Situation:
    """With what the forms of this kind need too. Raises HudexError."""
    client = desk.trader
    reply = await client.send(hudex.DescribeProcedures())
    if reply.procedures is None:
        raise hudex.HudexError(messages(reply))
    records = (await client.send(hudex.DescribeMembers())).members
    found = Situation(client, reply.procedures, {each.member.name: each for each in records})
    if kind in ("liquidity", "admission"):
        told = (await client.send(hudex.DescribeReporting())).reporting
        found.over_limits = [each for each in told.limits if each.over] if told else []
        found.lei = told.details.lei if told and told.details else ""
    if kind == "admission" and found.own:
        found.test_runs = await in_background(lambda: _passed_runs(desk.data_folder.root))
    return found


def _passed_runs(folder: Path) -> dict[str, str]:
    # Loading the acceptance test takes time, and only an application needs it.
    from hudex_desktop.conformance import run, verdict

    passed = {}
    for path in run.stored_runs(folder)[:_MOST_RUNS]:
        with suppress(hudex.HudexError):
            if verdict.has_passed(stored := run.load(path)):
                passed[stored.id] = f"{stored.id}: {stored.questionnaire.system[:30]}"
    return passed
