"""Reads a scenario's text, and says by line what is wrong in it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from msgspec.structs import replace

from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.scenarios.cues import halt_faults, read_cue
from hudex_engine.model.scenarios.fields import LONGEST_TEXT, FaultError, Fields
from hudex_engine.model.scenarios.roles import TASK_KEYS, only_role, read_role
from hudex_engine.model.scenarios.scenario import Role, Scenario
from hudex_engine.model.vocabulary import MARKETS, SEGMENTS, Segment
from hudex_engine.resources import parse_toml
from hudex_engine.wording import sentence

FORMAT = 2
_MOST_REPORTED, _MOST_ROLES, _MOST_EVENTS = 10, 8, 100
_LONGEST_TITLE, _MOST_MINUTES, _MOST_DAYS, _FASTEST, _MOST_EUROS = 80, 480, 10, 60, 1_000_000
_KEYS = (
    *("format", "title", "brief", "segment", "minutes", "days", "speed", "breach_cost"),
    *("expiry", "market", "start", "role", "event"),
)

_T = TypeVar("_T")


class ScenarioError(Exception):
    def __init__(self, faults: Iterable[FaultError]) -> None:
        self.faults = sorted(faults, key=lambda each: each.line)[:_MOST_REPORTED]
        super().__init__(*self.faults[0].args)


def parse_scenario(text: str) -> Scenario:
    """Raises ScenarioError."""
    faults: list[FaultError] = []
    try:
        scenario = _scenario(_parse(text.replace("\N{NO-BREAK SPACE}", " ")), faults)
    except FaultError as fault:
        faults.append(fault)
    if faults:
        raise ScenarioError(faults)
    return scenario


def _parse(text: str) -> Fields:
    lines = text.split("\n")
    try:
        return Fields(parse_toml(text), lines)
    except RecursionError:
        raise FaultError(1, sentence("its brackets are nested too deeply")) from None
    except ValueError as error:
        found = re.search(r"\(at line (\d+), column", str(error))
        number = int(found[1]) if found else text.rstrip("\n").count("\n") + 1
        raise FaultError(number, _syntax_cause(lines[number - 1], str(error))) from None


def _syntax_cause(line: str, error: str) -> str:
    if re.search(r"=\s*[„“”]", line):
        return sentence('write straight quotes (")')
    if re.search(r"=\s*[+-]?\d+,\d", line):
        return sentence("write a decimal point, not a comma")
    if error.startswith(("Illegal character '\\n'", "Unterminated string")):
        return sentence("the text has no closing quote")
    if error.startswith(("Cannot overwrite", "Cannot declare")):
        return sentence('this is given twice; is "[[event]]" or "[[target]]" missing above it?')
    return sentence(
        '"{line}" cannot be read; write key = 12, or key = "text"', line=line.strip()[:60]
    )


def _scenario(top: Fields, faults: list[FaultError]) -> Scenario:
    if top.whole("format", 1, 999, FORMAT) > FORMAT:
        raise top.fault("format", sentence("this scenario is for a later version of the program"))
    top.allow_only((*_KEYS, *TASK_KEYS))
    segment: Segment = top.one_of("segment", SEGMENTS) if "segment" in top else "power"
    products = [each.key for each in PRODUCTS.values() if each.segment == segment]
    scenario = Scenario(
        title=top.phrase("title", _LONGEST_TITLE),
        brief=top.phrase("brief", LONGEST_TEXT),
        segment=segment,
        minutes=top.whole("minutes", 1, _MOST_MINUTES),
        days=top.whole("days", 1, _MOST_DAYS, 1),
        speed=top.whole("speed", 1, _FASTEST, 1),
        breach_cost=top.decimal("breach_cost", 0, _MOST_EUROS, 1000),
        expiry=top.one_of("expiry", products) if "expiry" in top else "",
        market=top.one_of("market", MARKETS) if "market" in top else MARKETS[0],
        start=top.day("start") if "start" in top else None,
        roles=_roles(top, segment, faults),
        cues=(),
    )
    if faults:
        return scenario
    cues = _each(top.tables("event", _MOST_EVENTS), lambda each: read_cue(each, scenario), faults)
    cues.sort(key=lambda pair: (pair[1].day, pair[1].minute))
    if not faults:
        faults += halt_faults(cues)
    return replace(scenario, cues=tuple(cue for _, cue in cues))


def _roles(top: Fields, segment: Segment, faults: list[FaultError]) -> tuple[Role, ...]:
    if not (tables := top.tables("role", _MOST_ROLES)):
        return (only_role(top, segment),)
    for key in TASK_KEYS:
        if key in top:
            raise top.fault(key, sentence('"{key}" belongs to a role in this file', key=key))
    roles: dict[str, Role] = {}
    for fields, role in _each(tables, lambda each: read_role(each, segment), faults):
        if roles.setdefault(role.key, role) is not role:
            faults.append(fields.fault("key", sentence("an earlier role has the same key")))
    return tuple(roles.values())


def _each(
    tables: Iterable[Fields], read: Callable[[Fields], _T], faults: list[FaultError]
) -> list[tuple[Fields, _T]]:
    found = []
    for table in tables:
        try:
            found.append((table, read(table)))
        except FaultError as fault:
            faults.append(fault)
    return found
