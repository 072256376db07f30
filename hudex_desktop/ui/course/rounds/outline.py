"""What a scenario holds, for whoever chooses one."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil

from hudex_desktop.i18n import N_, formats, tr, tr_count
from hudex_desktop.training.scenarios.scenario_file import WHOLE_MARKET, Cue, Role, Scenario
from hudex_desktop.ui.course.rounds.text import Text
from hudex_desktop.ui.course.rounds.words import said
from hudex_desktop.ui.desk.words import PRODUCTS, term

_MOODS = {
    "normal": N_("The market becomes normal."),
    "calm": N_("The market becomes calm."),
    "trending": N_("The market begins a trend."),
    "volatile": N_("The market becomes volatile."),
    "thin": N_("The market becomes thin."),
}


def outline(scenario: Scenario, *, with_timetable: bool) -> Text:
    text = Text()
    text.title(said(scenario.title))
    text.paragraph(said(scenario.brief))
    text.paragraph(" ".join(_length(scenario)), faint=True)
    for role in scenario.roles:
        text.heading(said(role.name))
        text.paragraph(said(role.brief))
        if terms := " ".join(_terms(role)):
            text.paragraph(terms, faint=True)
    if with_timetable and scenario.cues:
        _write_timetable(text, scenario)
    return text


def _length(scenario: Scenario) -> Iterator[str]:
    yield tr_count(
        "It takes about {count} real minute.",
        "It takes about {count} real minutes.",
        ceil(scenario.minutes * scenario.days / scenario.speed),
    )
    yield tr_count(
        "The exchange's clock runs for {count} minute, at {speed}× speed.",
        "The exchange's clock runs for {count} minutes, at {speed}× speed.",
        scenario.minutes,
        speed=scenario.speed,
    )
    if scenario.days > 1:
        yield tr("It does so on each of {days} trading days.", days=scenario.days)


def _terms(role: Role) -> Iterator[str]:
    for each in role.targets:
        yield f"{_named(each.contract)}: {formats.signed_whole(each.net)} MW."
    if role.max_position is not None:
        yield tr("Position limit: {most} MW in each contract.", most=role.max_position)


def _named(word: str) -> str:
    if word == WHOLE_MARKET:
        return tr("every contract")
    return term(word) if word in ("power", "gas", *PRODUCTS) else word


def _write_timetable(text: Text, scenario: Scenario) -> None:
    text.heading(tr("Timetable"))
    text.paragraph(tr("Keep this from the class. It leaves the screen when you start."), faint=True)
    for turn in ("", *scenario.turns):
        cues = sorted((e for e in scenario.cues if e.turn == turn), key=lambda e: (e.day, e.minute))
        if turn:
            text.paragraph(tr("If the round draws the turn “{turn}”:", turn=turn))
        if cues:
            text.table(((_time(scenario, each), _event(scenario, each)) for each in cues), "lw")


def _time(scenario: Scenario, cue: Cue) -> str:
    minute = formats.number(cue.minute)
    if cue.within:
        minute += "–" + formats.number(cue.minute + cue.within)
    if scenario.days > 1:
        return tr("Day {day}, minute {minute}", day=cue.day, minute=minute)
    return tr("Minute {minute}", minute=minute)


def _event(scenario: Scenario, cue: Cue) -> str:
    if cue.mood:
        return tr(_MOODS[cue.mood])
    if cue.action == "halt":
        return tr("A halt begins ({scope}).", scope=_named(cue.scope))
    if cue.text is None:
        return tr("The halt ends ({scope}).", scope=_named(cue.scope))
    figures = [f"{formats.signed_whole(cue.net)} MW"] if cue.net else []
    figures += [f"{formats.signed_money(cue.percent)}%"] if cue.percent else []
    who = f"{said(scenario.role(cue.role).name)}: " if cue.role else ""
    return who + said(cue.text) + (f" ({'; '.join(figures)})" if figures else "")
