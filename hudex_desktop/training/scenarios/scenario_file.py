"""Reads a scenario's file, shipped or an instructor's, and says by line what is wrong in it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TypeVar, get_args

from hudex_desktop.training.scenarios.fields import FaultError, Fields
from hudex_desktop.training.scenarios.scenario import WHOLE_MARKET, Event, Scenario, Target
from hudex_engine.imports.text import faults_in, read_text
from hudex_engine.model.periods import contract_name, parse_name
from hudex_engine.model.products import PRODUCTS
from hudex_engine.model.vocabulary import SEGMENT_WORDS, SEGMENTS, Mood, Segment
from hudex_engine.resources import RESOURCES, parse_toml
from hudex_engine.wording import sentence

FORMAT = 1
_MOST_MEGABYTES, _MOST_REPORTED = 1, 10
_MOST_TARGETS, _MOST_EVENTS = 5, 100
# The exchange's limit on a notice is 500 characters.
_LONGEST_TITLE, _LONGEST_TEXT = 80, 450
_MOST_MINUTES, _FASTEST, _LARGEST_SHOCK = 480, 60, 50
_MOST_MEGAWATTS, _MOST_EUROS = 10_000, 1_000_000
_KEYS = ("format", "title", "brief", "segment", "minutes", "speed", "breach_cost", "max_position")
_ACTIONS = ("announce", "mood", "shock", "halt", "resume")

_T = TypeVar("_T")


def shipped_files() -> list[Path]:
    return sorted((RESOURCES / "class-scenarios").glob("*.toml"))


def read_scenario(path: Path) -> Scenario:
    """Raises BadFileError, with a line for each fault."""
    text = read_text(path, _MOST_MEGABYTES).replace("\N{NO-BREAK SPACE}", " ")
    faults: list[FaultError] = []
    try:
        scenario = _scenario(_parse(text), faults)
    except FaultError as fault:
        faults.append(fault)
    if faults:
        first = sorted(faults, key=lambda each: each.line)[:_MOST_REPORTED]
        raise faults_in(path, ((each.line, each) for each in first))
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
    if top.whole("format", 1, 999, FORMAT) != FORMAT:
        raise top.fault("format", sentence("this scenario is for a later version of the program"))
    top.allow_only((*_KEYS, "target", "event"))
    title, brief = top.phrase("title", _LONGEST_TITLE), top.phrase("brief", _LONGEST_TEXT)
    segment: Segment = top.one_of("segment", SEGMENTS) if "segment" in top else "power"
    minutes = top.whole("minutes", 1, _MOST_MINUTES)
    limit = top.whole("max_position", 1, _MOST_MEGAWATTS) if "max_position" in top else None
    targets = _each(top.tables("target", _MOST_TARGETS), _target, faults)
    events = _each(top.tables("event", _MOST_EVENTS), lambda each: _event(each, minutes), faults)
    events.sort(key=lambda pair: pair[1].minute)
    if not faults:
        faults += [*_target_faults(targets, segment, limit), *_halt_faults(events)]
    return Scenario(
        title,
        brief,
        segment,
        minutes,
        top.whole("speed", 1, _FASTEST, 1),
        top.decimal("breach_cost", 0, _MOST_EUROS, 1000),
        limit,
        tuple(target for _, target in targets),
        tuple(event for _, event in events),
    )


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


def _scope(fields: Fields, key: str, wider: tuple[str, ...] = ()) -> str:
    """A product's key, a contract's name as the exchange writes it, or one of `wider`."""
    word, known = fields.word(key), (*wider, *PRODUCTS)
    if word.lower() in known:
        return word.lower()
    if parsed := parse_name(word):
        return contract_name(*parsed)
    raise fields.unknown(key, word, (*known, "BL Aug-21"))


def _target(fields: Fields) -> Target:
    fields.allow_only(("contract", "net", "miss_cost"))
    return Target(
        _scope(fields, "contract"),
        fields.whole("net", -_MOST_MEGAWATTS, _MOST_MEGAWATTS),
        fields.decimal("miss_cost", 0, 1000, 5),
    )


def _event(fields: Fields, minutes: int) -> Event:
    fields.allow_only(("minute", *_ACTIONS, "headline"))
    minute = fields.decimal("minute", 0, minutes)
    actions = [each for each in _ACTIONS if each in fields]
    if len(actions) != 1:
        cause = sentence('an event takes exactly one of "{actions}"', actions=", ".join(_ACTIONS))
        raise fields.fault(actions[-1] if actions else "", cause)
    if "shock" in fields:
        percent = fields.decimal("shock", -_LARGEST_SHOCK, _LARGEST_SHOCK)
        if not percent:
            raise fields.fault("shock", sentence("a shock of 0% moves nothing"))
        return Event(minute, fields.phrase("headline", _LONGEST_TEXT), shock=percent)
    if "headline" in fields:
        raise fields.fault("headline", sentence('only a shock has a headline; use "announce"'))
    if "announce" in fields:
        return Event(minute, fields.phrase("announce", _LONGEST_TEXT))
    if "mood" in fields:
        return Event(minute, mood=fields.one_of("mood", get_args(Mood)))
    scope = _scope(fields, actions[0], (WHOLE_MARKET, *SEGMENTS))
    return Event(minute, halt=scope) if "halt" in fields else Event(minute, resume=scope)


def _target_faults(
    targets: list[tuple[Fields, Target]], segment: str, limit: int | None
) -> Iterable[FaultError]:
    seen = set()
    for fields, target in targets:
        parsed = parse_name(target.contract)
        product = parsed[0] if parsed else PRODUCTS[target.contract]
        if product.segment != segment:
            cause = sentence(
                'this contract needs segment = "{segment}" at the top of the file',
                segment=SEGMENT_WORDS[product.segment],
            )
            yield fields.fault("contract", cause)
        elif target.contract in seen:
            yield fields.fault("contract", sentence("an earlier target has the same contract"))
        elif limit and abs(target.net) > limit:
            yield fields.fault(
                "net", sentence("this target is beyond max_position = {limit}", limit=limit)
            )
        seen.add(target.contract)


def _halt_faults(events: list[tuple[Fields, Event]]) -> Iterable[FaultError]:
    halted = set()
    for fields, event in events:
        if event.resume and event.resume not in halted:
            yield fields.fault(
                "resume", sentence('no earlier event halts exactly "{resume}"', resume=event.resume)
            )
        halted.add(event.halt)
        halted.discard(event.resume)
