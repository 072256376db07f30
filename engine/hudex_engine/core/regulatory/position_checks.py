"""What a member may change in a position report (Technical Requirements 2.7)."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from hudex_engine.api.problems import RefusedError
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory.position_lines import in_mw, in_mwh
from hudex_engine.core.regulatory.records import Report
from hudex_engine.core.state import MemberState
from hudex_engine.model.contracts import Contract
from hudex_engine.model.identifiers import is_client_id
from hudex_engine.model.prices import to_cents, to_whole
from hudex_engine.model.reporting import PositionHolder, PositionLine
from hudex_engine.wording import grouped, sentence

MOST_LINES, MOST_CORRECTIONS = 2_000, 50
_LARGEST_MW = 1_000_000
_EMAIL = re.compile(r"\w[\w.%+'-]{0,63}@[\w-]{1,63}(\.[\w-]{1,63}){1,3}")


class Fault(NamedTuple):
    """`line` counts from 0. It is None if the fault is in no line."""

    line: int | None
    cause: str


def open_report(ledger: Ledger, member: MemberState, day: date) -> Report:
    report = member.reporting.reports.get(day)
    if report is None and member.reporting.details.investment_firm:
        raise RefusedError("investment_firm")
    if report is None:
        days = ledger.state.rules.reports.correction_days
        raise RefusedError("no_position_report", day=day, days=days)
    if len(report.superseded) >= MOST_CORRECTIONS:
        raise RefusedError("too_many_corrections", most=MOST_CORRECTIONS)
    return report


def faults(
    ledger: Ledger,
    report: Report,
    lines: Sequence[PositionLine],
    holders: Sequence[PositionHolder],
    *,
    totals: bool = True,
) -> list[Fault]:
    if max(len(lines), len(holders)) > MOST_LINES:
        return [
            Fault(
                None,
                sentence(
                    "a report may have at most {most_lines} lines", most_lines=grouped(MOST_LINES)
                ),
            )
        ]
    found = []
    first: dict[str, int] = {}
    seen = set()
    for place, line in enumerate(lines):
        first.setdefault(line.holder, place)
        causes = list(_line_faults(ledger, report, line))
        if not causes:
            name = ledger.catalogue.named(line.contract).name
            key = line.holder, name, line.risk_reducing, line.venue
            if key in seen:
                causes.append(
                    sentence("an earlier line has the same holder, contract, venue and purpose")
                )
            seen.add(key)
        found += [Fault(place, cause) for cause in causes]
    if totals and not found:
        found += _total_faults(ledger, report, lines)
    for holder in holders:
        if holder.id in first:
            found += [Fault(first[holder.id], cause) for cause in _holder_faults(holder)]
    return found


def email_fault(text: str) -> str | None:
    is_wrong = text and not _EMAIL.fullmatch(text)
    return sentence('"{text}" is not an email address', text=text[:40]) if is_wrong else None


def _id_fault(text: str) -> str | None:
    return (
        None
        if is_client_id(text)
        else sentence('"{text}" is neither a valid LEI nor a short code', text=text[:40])
    )


def _holder_faults(holder: PositionHolder) -> Iterable[str]:
    parent = _id_fault(holder.parent) if holder.parent else None
    return filter(None, (email_fault(holder.email), parent, email_fault(holder.parent_email)))


def _line_faults(ledger: Ledger, report: Report, line: PositionLine) -> Iterator[str]:
    if cause := _id_fault(line.holder):
        yield cause
    contract = ledger.catalogue.find(line.contract[:40])
    if contract is None:
        shown = f'"{line.contract[:40]}"'
        yield sentence(
            "{shown} is not a contract; names look like BL Aug-21 or Winter-21", shown=shown
        )
    elif contract.last_day < report.day:
        yield sentence(
            "the delivery of {name} was over before {day}", name=contract.name, day=report.day
        )
    if contract and not _is_reportable(line.quantity, contract):
        yield sentence(
            "a quantity may have two decimals, and be at most {largest_mw} MW",
            largest_mw=grouped(_LARGEST_MW),
        )
    elif contract and line.venue == "HUDX" and to_whole(line.quantity) is None:
        yield sentence(
            "a position on the exchange is a whole number of MW, and 1 MW of {name} is {hours} MWh",
            name=contract.name,
            hours=contract.hours,
        )


def _is_reportable(quantity: Decimal, contract: Contract) -> bool:
    """It has two decimals as MW, or as MWh."""
    if not quantity.is_finite() or quantity.copy_abs() > _LARGEST_MW:
        return False
    return to_cents(quantity) is not None or quantity == in_mw(in_mwh(quantity, contract), contract)


def _total_faults(ledger: Ledger, report: Report, lines: Sequence[PositionLine]) -> Iterator[Fault]:
    """A member may move its position between holders and purposes, but not change its size."""
    given: Counter[str] = Counter()
    held: Counter[str] = Counter()
    first: dict[str, int] = {}
    for totals, source in ((given, lines), (held, report.lines)):
        for place, line in enumerate(source):
            if line.venue == "HUDX":
                name = ledger.catalogue.named(line.contract).name
                totals[name] += int(line.quantity)
                if totals is given:
                    first.setdefault(name, place)
    for name in {**held, **given}:
        if given[name] != held[name]:
            yield Fault(
                first.get(name),
                sentence(
                    "the HUDX lines of {name} add up to {given} MW, but the position is {held}"
                    " MW ({energy} MWh); a position off the exchange has the venue XXXX or XOFF",
                    name=name,
                    given=given[name],
                    held=held[name],
                    energy=held[name] * ledger.catalogue.named(name).hours,
                ),
            )
