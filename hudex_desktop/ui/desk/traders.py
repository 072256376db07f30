"""Who can sit at a desk."""

from __future__ import annotations

from hudex_desktop import client as hudex


async def traders_of(operator: hudex.Client) -> list[str]:
    """Those whom a person can log in as."""
    members = (await operator.send(hudex.DescribeMembers())).members
    docket = (await operator.send(hudex.DescribeProcedures())).procedures
    locked = {e.details.trader for e in docket.procedures if e.stage == "locked"} if docket else ()
    return [
        trader.user.name
        for each in members
        if not each.member.simulated
        for trader in each.traders
        if trader.user.registered and trader.user.name not in locked
    ]
