"""A round for one learner, against robots, on an exchange that is kept only in memory."""

from __future__ import annotations

import secrets
from typing import NamedTuple

from hudex_desktop import client as hudex
from hudex_desktop.training.scenarios.scenario_file import ScenarioFile
from hudex_engine.resources import EDITIONS

_TRADER = "alfa1"


class Solo(NamedTuple):
    exchange: hudex.LocalExchange
    trader: hudex.Client
    operator: hudex.Client


async def start_solo(
    file: ScenarioFile, role: str, rules: str, reading_seconds: int
) -> Solo | hudex.Reply:
    """The reply is a refusal. Rules that are not a shipped edition give way to the latest."""
    exchange = await hudex.LocalExchange.create(
        rules=rules if rules in EDITIONS else EDITIONS[0],
        at=file.scenario.start,
        seed=secrets.randbelow(2**31),
        market=file.scenario.market,
    )
    try:
        solo = Solo(exchange, await exchange.connect(_TRADER), await exchange.connect("operator"))
        members = {solo.trader.market.identity.member: role}
        reply = await solo.operator.send(
            hudex.StartRound(
                scenario=file.text, members=members, robots=True, reading_seconds=reading_seconds
            )
        )
    except BaseException:
        await exchange.close()
        raise
    if reply.ok:
        return solo
    await exchange.close()
    return reply
