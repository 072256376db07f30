"""Position reports, and reconciling the night's files. They may come and go over any channel."""

from __future__ import annotations

import asyncio
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from hudex_desktop import client as hudex
from hudex_desktop.conformance.bench import MEMBER
from hudex_desktop.conformance.cases.case import case
from hudex_desktop.conformance.cases.safeguards import erroneous_price
from hudex_desktop.conformance.scene import Scene
from hudex_desktop.conformance.steps import FailedError, worded
from hudex_engine.model.times import at_local, local_day

_LOOK_SECONDS = 0.2


@case("back_office")
async def position_report(scene: Scene) -> None:
    report = await _drafted(scene)
    held = sum(each.quantity for each in report.lines if each.contract == scene.contract)
    hours, part = scene.terms.hours, scene.some()
    await scene.ask("reported", held * hours, day=report.day, contract=scene.contract)
    hedge = hudex.PositionLine(report.entity, scene.contract, Decimal(part), risk_reducing=True)
    rest = hudex.PositionLine(report.entity, scene.contract, Decimal(-part))
    await _changed(scene, "amend_report", report, hedge, rest)


@case("back_office")
async def position_correction(scene: Scene) -> None:
    report = await _drafted(scene)
    await scene.move_to(report.due)
    venue = hudex.PositionLine.EQUIVALENT_OTC
    added = hudex.PositionLine(report.entity, scene.contract, Decimal(scene.some()), venue=venue)
    await _changed(scene, "correct_report", report, added)
    await scene.ask("records", len(report.lines) + 1, day=report.day)


@case("back_office")
async def reconcile_cancellation(scene: Scene) -> None:
    await scene.turn_to("quarter", 1)
    for _ in range(scene.some(2, 4)):
        await _trade(scene, scene.price(scene.some(0, scene.room)))
    trade = await _trade(scene, erroneous_price(scene))
    await scene.bench.rival.send(hudex.CancelTrade(trade=trade))
    scene.tap.note("fault", f"The counterparty has trade {trade} cancelled as an obvious error")
    day = await _end_the_day(scene)
    own = (e for e in scene.market.fills if (e.member, e.contract) == (MEMBER, scene.contract))
    standing = sum(local_day(each.at) == day and not each.cancelled for each in own)
    await scene.ask("day_trades", standing, day=day, contract=scene.contract)
    await scene.ask_position()
    await _ask_margins(scene, day)


@case("back_office")
async def reconcile_cascade(scene: Scene) -> None:
    await scene.turn_to("quarter", 0)
    quarter = scene.terms
    await scene.move_to(at_local(quarter.last_trading_day))
    await scene.next_opening()
    await scene.turn_to("quarter", 0)
    for steps in (0, scene.room):
        await _trade(scene, scene.price(steps))
    day = await _end_the_day(scene)
    scene.tap.note("fault", f"{quarter.name} has cascaded into its months")
    months = [
        each.contract
        for each in scene.market.positions
        if (each.member, each.period, each.profile) == (MEMBER, "month", quarter.profile)
        and quarter.first_day <= each.first_day <= quarter.last_day
    ]
    await scene.ask_position()
    await scene.ask_position(scene.chance.choice(months))
    await _ask_margins(scene, day)


async def _trade(scene: Scene, price: Decimal) -> int:
    """A colleague buys, so the back office learns of it from the exchange alone."""
    quantity = scene.some(10, 20)
    await scene.bench.as_colleague(scene.order("buy", quantity, price, confirm=True))
    if not (fills := (await scene.rival("sell", quantity, price)).fills):
        raise FailedError("seen_no_scene", cause=scene.contract)
    return fills[0].trade


async def _end_the_day(scene: Scene) -> date:
    """At midnight, its files are finished."""
    day = local_day(scene.market.clock.now)
    await scene.move_to(at_local(day + timedelta(days=1)))
    return day


async def _drafted(scene: Scene) -> hudex.PositionReport:
    await scene.turn_to("quarter", 1)
    await _trade(scene, scene.price())
    return await _report(scene, await _end_the_day(scene))


async def _report(scene: Scene, day: date) -> hudex.PositionReport:
    reporting = (await scene.operate(hudex.DescribeReporting(member=MEMBER))).reporting
    assert reporting is not None
    return next(each for each in reporting.reports if each.day == day)


async def _changed(
    scene: Scene, action: str, report: hudex.PositionReport, *added: hudex.PositionLine
) -> None:
    """A file that is refused changes nothing, and may be mended. The first change is marked."""

    async def next_version() -> hudex.PositionReport:
        while (found := await _report(scene, report.day)).lines == report.lines:
            await asyncio.sleep(_LOOK_SECONDS)
        return found

    quantity = added[0].quantity
    facts = {"quantity": quantity, "energy": quantity * scene.terms.hours}
    await scene.tell(action, day=report.day, contract=scene.contract, **facts)
    given, wanted = (await scene.patiently(next_version())).lines, (*report.lines, *added)
    expected = worded("expected_lines", lines=_changes(report.lines, wanted))
    if (seen := _changes(report.lines, given)) != expected.facts["lines"]:
        raise FailedError("seen_lines", expected, lines=seen[:300])
    scene.met(expected)


def _changes(before: tuple[hudex.PositionLine, ...], after: tuple[hudex.PositionLine, ...]) -> str:
    totals: defaultdict[tuple[str, str, str, bool], Decimal] = defaultdict(Decimal)
    for sign, lines in ((-1, before), (1, after)):
        for e in lines:
            totals[e.contract, e.holder, e.venue, e.risk_reducing] += sign * e.quantity
    return "; ".join(
        f"{contract}, {holder}, {venue}, {str(hedges).upper()}: {change.normalize():+f} MW"
        for (contract, holder, venue, hedges), change in sorted(totals.items())
        if change
    )


async def _ask_margins(scene: Scene, day: date) -> None:
    clearing = (await scene.operate(hudex.DescribeClearing(member=MEMBER))).clearing
    assert clearing is not None
    statement = next(each for each in clearing.statements if each.day == day)
    await scene.ask("variation_margin", statement.margin, day=day)
    await scene.ask("initial_margin", statement.initial_margin, day=day)
