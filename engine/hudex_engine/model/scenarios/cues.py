"""Reads a scenario's timetable."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, get_args

from msgspec.structs import replace

from hudex_engine.model.scenarios.contracts import read_contract, read_scope
from hudex_engine.model.scenarios.fields import LONGEST_TEXT, MOST_MEGAWATTS, FaultError, Fields
from hudex_engine.model.scenarios.scenario import WHOLE_MARKET, Cue, Scenario
from hudex_engine.model.vocabulary import SEGMENTS, Mood
from hudex_engine.wording import sentence

_LARGEST_SHOCK = 50
# Each action, and the keys that may go with it.
_ACTIONS = {
    "announce": ("within",),
    "mood": ("within",),
    "shock": ("within", "headline"),
    "halt": (),
    "resume": (),
    "news": ("within", "role", "hint", "contract", "net"),
    "tender": ("within", "role", "contract", "net", "premium", "open"),
    "loan": ("within", "role", "percent", "fee", "open"),
}
_TIMING = ("minute", "day", "turn")


def read_cue(fields: Fields, scenario: Scenario) -> Cue:
    fields.allow_only(dict.fromkeys(chain(_TIMING, _ACTIONS, *_ACTIONS.values())))
    minute = fields.decimal("minute", 0, scenario.minutes)
    actions = [each for each in _ACTIONS if each in fields]
    if len(actions) != 1:
        cause = sentence('an event takes exactly one of "{actions}"', actions=", ".join(_ACTIONS))
        raise fields.fault(actions[-1] if actions else "", cause)
    action = actions[0]
    if "headline" in fields and action != "shock":
        raise fields.fault("headline", sentence('only a shock has a headline; use "announce"'))
    fields.allow_only((*_TIMING, action, *_ACTIONS[action]))
    cue = Cue(
        action=action,
        minute=minute,
        day=fields.whole("day", 1, scenario.days, 1),
        within=fields.decimal("within", 0, int(scenario.minutes - minute), 0),
        turn=fields.word("turn").lower() if "turn" in fields else "",
        role=fields.one_of("role", [e.key for e in scenario.roles]) if "role" in fields else "",
    )
    return replace(cue, **_particulars(fields, action, scenario))


def _particulars(fields: Fields, action: str, scenario: Scenario) -> dict[str, Any]:
    if action == "mood":
        return {"mood": fields.one_of("mood", get_args(Mood))}
    if action in ("halt", "resume"):
        return {"scope": read_scope(fields, action, fields.word(action), (WHOLE_MARKET, *SEGMENTS))}
    if action == "shock":
        if not (percent := fields.decimal("shock", -_LARGEST_SHOCK, _LARGEST_SHOCK)):
            raise fields.fault("shock", sentence("a shock of 0% moves nothing"))
        return {"percent": percent, "text": fields.phrase("headline", LONGEST_TEXT)}
    found: dict[str, Any] = {"text": fields.phrase(action, LONGEST_TEXT)}
    if "hint" in fields:
        found["rising"] = fields.one_of("hint", ("up", "down")) == "up"
    if action == "tender" or "contract" in fields or "net" in fields:
        found["contract"] = read_contract(fields, scenario.segment)
        found["net"] = fields.whole("net", -MOST_MEGAWATTS, MOST_MEGAWATTS)
        if not found["net"]:
            raise fields.fault("net", sentence("0 MW changes nothing"))
    if action in ("tender", "loan"):
        found["open_minutes"] = fields.decimal(
            "open", 1, scenario.minutes, min(5, scenario.minutes)
        )
    if action == "tender":
        found["percent"] = fields.decimal("premium", -_LARGEST_SHOCK, _LARGEST_SHOCK)
    if action == "loan":
        found["loan_percent"] = fields.whole("percent", 1, 1000)
        found["fee_percent"] = fields.decimal("fee", 0, 100, 0)
    return found


def halt_faults(cues: Sequence[tuple[Fields, Cue]]) -> Iterator[FaultError]:
    """The cues are in the order of time."""
    halted = set()
    for fields, cue in cues:
        if cue.action == "halt":
            halted.add((cue.scope, cue.turn))
        elif cue.action == "resume":
            turns = {turn for scope, turn in halted if scope == cue.scope}
            if not (turns & {"", cue.turn} if cue.turn else turns):
                cause = sentence('no earlier event halts exactly "{resume}"', resume=cue.scope)
                yield fields.fault("resume", cause)
            halted.discard((cue.scope, cue.turn))
