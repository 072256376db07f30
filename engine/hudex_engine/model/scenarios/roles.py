"""Reads a scenario's roles. A file without any has one, made from the keys at its top."""

from __future__ import annotations

from decimal import Decimal
from typing import get_args

from hudex_engine.model.course import Job
from hudex_engine.model.phrases import Phrase
from hudex_engine.model.scenarios.contracts import read_contract
from hudex_engine.model.scenarios.fields import LONGEST_TEXT, MOST_MEGAWATTS, Fields
from hudex_engine.model.scenarios.scenario import Role, Target
from hudex_engine.model.vocabulary import Segment
from hudex_engine.wording import sentence

TASK_KEYS = (
    *("target", "contracts", "max_position", "collateral", "margin_cover"),
    *("risk_percent", "miss_percent"),
)
_QUOTE_KEYS = ("quote_quantity", "quote_percent")
_MOST_TARGETS, _MOST_CONTRACTS, _LONGEST_NAME = 5, 10, 30
_MOST_COLLATERAL = 10**9
_EVERYONE = Phrase("Trader", "Kereskedő")
# What a target at the top of the file costs to miss, in EUR/MWh, unless it says otherwise.
_USUAL_MISS_COST = Decimal(5)
# By job: risk_percent and miss_percent.
_USUAL_COSTS: dict[Job, tuple[int, int]] = {
    "hedger": (2, 5),
    "market_maker": (1, 5),
    "speculator": (0, 0),
}


def only_role(top: Fields, segment: Segment) -> Role:
    targets = _targets(top, segment, None if "miss_percent" in top else _USUAL_MISS_COST)
    job: Job = "hedger" if any(each.net for each in targets) else "speculator"
    return _role(top, segment, "trader", _EVERYONE, job, targets)


def read_role(fields: Fields, segment: Segment) -> Role:
    job: Job = fields.one_of("job", get_args(Job))
    quoting = _QUOTE_KEYS if job == "market_maker" else ()
    fields.allow_only(("key", "name", "job", "brief", "share", *TASK_KEYS, *quoting))
    key, name = fields.word("key").lower(), fields.phrase("name", _LONGEST_NAME)
    role = _role(fields, segment, key, name, job, _targets(fields, segment, None))
    if quoting and not role.contracts:
        raise fields.missing("contracts")
    if job != "hedger" and role.max_position is None:
        raise fields.missing("max_position")
    if role.quote_quantity > (role.max_position or 0):
        raise fields.fault("quote_quantity", _beyond(role.max_position))
    return role


def _role(
    fields: Fields, segment: Segment, key: str, name: Phrase, job: Job, targets: tuple[Target, ...]
) -> Role:
    if "collateral" in fields and "margin_cover" in fields:
        raise fields.fault(
            "margin_cover", sentence('give "collateral" or "margin_cover", not both')
        )
    words = fields.words("contracts", _MOST_CONTRACTS)
    contracts = [read_contract(fields, segment, "contracts", each) for each in words]
    if contracts:
        contracts += (each.contract for each in targets)
    risk, miss = _USUAL_COSTS[job]
    quotes = job == "market_maker"
    return Role(
        key=key,
        name=name,
        job=job,
        brief=fields.phrase("brief", LONGEST_TEXT),
        share=fields.whole("share", 1, 10, 1),
        targets=targets,
        contracts=tuple(dict.fromkeys(contracts)),
        max_position=_limit(fields),
        collateral=fields.decimal("collateral", 0, _MOST_COLLATERAL)
        if "collateral" in fields
        else None,
        margin_cover=fields.whole("margin_cover", 1, 10_000) if "margin_cover" in fields else None,
        risk_percent=fields.decimal("risk_percent", 0, 100, risk),
        miss_percent=fields.decimal("miss_percent", 0, 100, miss),
        quote_percent=fields.decimal("quote_percent", 0, 100, 1) if quotes else Decimal(0),
        quote_quantity=fields.whole("quote_quantity", 1, MOST_MEGAWATTS) if quotes else 0,
    )


def _limit(fields: Fields) -> int | None:
    return fields.whole("max_position", 1, MOST_MEGAWATTS) if "max_position" in fields else None


def _targets(role: Fields, segment: Segment, miss_cost: Decimal | None) -> tuple[Target, ...]:
    targets: dict[str, Target] = {}
    limit = _limit(role)
    for fields in role.tables("target", _MOST_TARGETS):
        fields.allow_only(("contract", "net", "miss_cost"))
        contract = read_contract(fields, segment)
        net = fields.whole("net", -MOST_MEGAWATTS, MOST_MEGAWATTS)
        if contract in targets:
            raise fields.fault("contract", sentence("an earlier target has the same contract"))
        if limit and abs(net) > limit:
            raise fields.fault("net", _beyond(limit))
        own = fields.decimal("miss_cost", 0, 1000) if "miss_cost" in fields else miss_cost
        targets[contract] = Target(contract, net, own)
    return tuple(targets.values())


def _beyond(limit: int | None) -> str:
    return sentence("this is beyond max_position = {limit}", limit=limit)
