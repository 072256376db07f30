"""How a class scenario and its ranking are put into words and columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hudex_desktop.i18n import N_, formats, language, tr, tr_count
from hudex_desktop.training.scenarios.lesson import Lesson
from hudex_desktop.training.scenarios.ranking import Standing
from hudex_desktop.training.scenarios.scenario import WHOLE_MARKET, Event, Scenario, Target
from hudex_desktop.ui.desk.words import PRODUCTS, term
from hudex_desktop.ui.training.classroom.briefing import BEGINS, CONTINUES
from hudex_desktop.ui.widgets.table import Column, gain_ink

_PLACES_IN_A_NOTICE = 6
BREACHES = {
    "price_collar": N_("outside the collar"),
    "self_trade": N_("trade with itself"),
    "throttled": N_("too many messages"),
    "member_limit": N_("member's own limit"),
    "member_suspended": N_("no right to trade"),
    "otr": N_("over the OTR limit"),
    "position": N_("position too large"),
    "sanction": N_("sanction received"),
}
_MOODS = {
    "normal": N_("The market becomes normal."),
    "calm": N_("The market becomes calm."),
    "trending": N_("The market begins a trend."),
    "volatile": N_("The market becomes volatile."),
    "thin": N_("The market becomes thin."),
}


def _breaches(standing: Standing) -> str:
    return ", ".join(f"{tr(BREACHES[kind])} ×{n}" for kind, n in standing.breaches.items())


COLUMNS = (
    Column("Rank", "000", lambda each: each.place),
    Column("Member", "KOVACS.ANNA.", lambda each: each.member),
    Column("Traders", "kovacs.anna.", lambda each: ", ".join(each.traders)),
    Column(
        "Score, EUR",
        "+000,000.00",
        lambda each: each.score,
        formats.signed_money,
        lambda each: gain_ink(each.score),
    ),
    Column("Trading, EUR", "+000,000.00", lambda each: each.result, formats.signed_money),
    Column("Trades", "000", lambda each: each.trades),
    Column("MW off", "000", lambda each: each.missed_megawatts),
    Column("Its cost, EUR", "000,000.00", lambda each: each.miss_cost, formats.money),
    Column("Breaches", "00", lambda each: each.breach_count),
    Column("Which breaches", "outside the collar ×1, over the OTR", _breaches),
)


def _task(target: Target, contract: str) -> str:
    facts = {"quantity": abs(target.net), "contract": contract, "cost": target.miss_cost}
    if target.net > 0:
        return tr("Buy {quantity} MW net of {contract}; a miss costs {cost} EUR/MWh.", **facts)
    if target.net < 0:
        return tr("Sell {quantity} MW net of {contract}; a miss costs {cost} EUR/MWh.", **facts)
    return tr("Buy as much {contract} as you sell; a miss costs {cost} EUR/MWh.", **facts)


def _terms(scenario: Scenario) -> str:
    cost = tr("Each breach costs {cost} EUR.", cost=formats.money(scenario.breach_cost))
    if scenario.max_position is None:
        return cost
    limit = tr("Keep your net trades within {most} MW a contract.", most=scenario.max_position)
    return f"{limit} {cost}"


def briefing(lesson: Lesson) -> Iterator[str]:
    scenario = lesson.scenario
    title, ends = scenario.title.in_language(language()), formats.clock(lesson.ends)
    yield BEGINS + tr("{title}, until {ends}", title=title, ends=ends)
    yield CONTINUES + scenario.brief.in_language(language())
    for target, contract in lesson.targets:
        yield CONTINUES + _task(target, contract.name)
    yield CONTINUES + _terms(scenario)


def outline(scenario: Scenario) -> str:
    """All that will happen, for the instructor."""
    lines = [
        scenario.brief.in_language(language()),
        tr_count(
            "It lasts {count} minute of the exchange's time, at {speed}× speed.",
            "It lasts {count} minutes of the exchange's time, at {speed}× speed.",
            scenario.minutes,
            speed=scenario.speed,
        ),
    ]
    for target in scenario.targets:
        name = target.contract
        front = tr("the front contract ({name})", name=term(name)) if name in PRODUCTS else name
        lines.append(_task(target, front))
    lines.append(_terms(scenario))
    lines += [
        tr("Minute {minute}: {event}", minute=each.minute, event=_event(each))
        for each in scenario.events
    ]
    return "\n".join(lines)


def _event(event: Event) -> str:
    text = event.text.in_language(language()) if event.text else ""
    if event.shock:
        return f"{text} ({formats.signed_money(event.shock)}%)"
    if event.mood:
        return tr(_MOODS[event.mood])
    if scope := event.halt or event.resume:
        if scope == WHOLE_MARKET:
            scope = tr("every contract")
        elif scope in ("power", "gas", *PRODUCTS):
            scope = term(scope)
        if event.halt:
            return tr("A halt begins ({scope}).", scope=scope)
        return tr("The halt ends ({scope}).", scope=scope)
    return text


def ranking_notices(standings: Sequence[Standing]) -> Iterator[str]:
    places = [
        tr(
            "{place}. {member} {score} EUR (breaches: {count})",
            place=each.place,
            member=each.member,
            score=formats.signed_money(each.score),
            count=each.breach_count,
        )
        for each in standings
    ]
    # The last first, so that the winners end up at the top of everyone's list.
    for start in reversed(range(0, len(places), _PLACES_IN_A_NOTICE)):
        yield "; ".join(places[start : start + _PLACES_IN_A_NOTICE])
