"""Turns an upload into an amendment of the member's report, and answers it with a reply file."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from msgspec.structs import replace

from hudex_engine.api.commands import AmendPositionReport
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory.position_checks import faults
from hudex_engine.core.regulatory.position_lines import in_mw, in_mwh, key_of
from hudex_engine.core.regulatory.records import Report
from hudex_engine.core.regulatory.register import entries_of
from hudex_engine.core.state import MemberState
from hudex_engine.imports.tables import Row
from hudex_engine.model.prices import to_cents
from hudex_engine.model.reporting import PositionHolder, PositionLine, ReportFile
from hudex_engine.reports.positions import HEADINGS, NOTATION, identifier, reference
from hudex_engine.reports.sheets import Cells, as_csv, wordings_of
from hudex_engine.reports.upload import Entry, Problem, Upload
from hudex_engine.wording import sentence

_MOST_PROBLEMS, _MOST_DIGITS = 100, 13
# Clients upload under such a name, and rename the file when it is whole.
PASSING = r"\.(filepart|part|partial|tmp|temp|writing)"


def amendment(
    ledger: Ledger, member: MemberState, report: Report, upload: Upload
) -> tuple[AmendPositionReport, list[Problem]]:
    """The command may be sent only if there is no problem."""
    problems = list(upload.problems)
    entries = list(_as_kept(ledger, member, report, upload.entries, problems))
    is_whole = not problems
    for entry in entries:
        if entry.entity not in ("", report.entity):
            cause = sentence(
                'the reporting entity must be {entity}, not "{other_entity}"',
                entity=report.entity,
                other_entity=entry.entity[:40],
            )
            problems.append(Problem(entry.row, cause))
    placed = _lines(report, entries)
    lines = tuple(line for line, _ in placed)
    known = {**member.reporting.known_holders, **{each.id: each for each in report.holders}}
    holders = _holders(known, entries, problems)
    # With a row unread, the totals would be wrong for that reason alone.
    for place, cause in faults(ledger, report, lines, holders, totals=is_whole):
        problems.append(Problem(None if place is None else placed[place][1], cause))
    if (
        problems
        and is_whole
        and not any(each.unit for each in entries)
        and _are_mwh(ledger, report, lines)
    ):
        cause = sentence(
            'without a "{heading}", the quantities were read as lots of 1 MW; if they are MWh, say'
            " so in that column",
            heading=HEADINGS["notation"],
        )
        problems.insert(0, Problem(None, cause))
    problems.sort(key=lambda each: each.row.number if each.row else 0)
    return AmendPositionReport(day=report.day, lines=lines, holders=holders), problems


def reply_name(name: str) -> str:
    stem = re.sub(rf"(?i)(\.(csv|xlsx|xml|txt)|{PASSING})+$", "", name)
    return re.sub(r"[^\w. -]", "_", stem)[:100] + ".reply.csv"


def reply_file(name: str, problems: Sequence[Problem], outcome: str = "") -> ReportFile:
    rows: list[Cells] = [(sentence("Result"), sentence("Row"), sentence("Cause"))]
    rows += [("REJECTED", row and row.number, cause) for row, cause in problems[:_MOST_PROBLEMS]]
    if problems[_MOST_PROBLEMS:]:
        rows.append(
            (
                "REJECTED",
                None,
                sentence("{count} more are not listed", count=len(problems) - _MOST_PROBLEMS),
            )
        )
    content = as_csv(rows if problems else [*rows, ("ACCEPTED", None, outcome)])
    return ReportFile(
        name=reply_name(name),
        size=len(content),
        content=bytes(content),
        wordings=wordings_of(content),
    )


def _as_kept(
    ledger: Ledger,
    member: MemberState,
    report: Report,
    entries: Sequence[Entry],
    problems: list[Problem],
) -> Iterator[Entry]:
    """A file has MWh and identifiers where the exchange keeps MW and short codes."""

    def shown(code: str) -> str:
        return identifier(member.member.name, report.identifiers, code)

    register = entries_of(ledger.state, member)
    codes = {each.identifier: code for code, each in register.items() if not each.lei}
    named = [code for each in report.holders for code in (each.parent, each.id)]
    codes[member.member.name] = member.member.name if member.member.name in named else report.entity
    # The file may have been fetched before its short codes were registered.
    codes.update((identifier(member.member.name, {}, code), code) for code in (*register, *named))
    codes.update((shown(code), code) for code in named)
    holders = {each.id: each for each in report.holders}
    # Two codes can have one identifier. Then a line's reference says which it had.
    by_reference = {reference(report, each): each.holder for each in report.lines}
    for entry in entries:
        line, details = entry.line, dict(entry.details)
        had = by_reference.get(entry.reference)
        holder = had if had and shown(had) == line.holder else codes.get(line.holder, line.holder)
        if parent := details.get("parent"):
            kept = holders[holder].parent if holder in holders else holder
            details["parent"] = kept if shown(kept) == parent else codes.get(parent, parent)
        quantity = line.quantity
        if entry.unit == NOTATION:
            if to_cents(quantity) is None or quantity.adjusted() >= _MOST_DIGITS:
                cause = sentence("a quantity in MWh may have 13 digits and two decimals")
                problems.append(Problem(entry.row, cause))
                continue
            quantity = in_mw(quantity, ledger.catalogue.named(line.contract))
        yield entry._replace(line=replace(line, holder=holder, quantity=quantity), details=details)


def _are_mwh(ledger: Ledger, report: Report, lines: Sequence[PositionLine]) -> bool:
    """Whether a line has the very figure that the draft's file had."""
    drafted = {
        (e.contract, in_mwh(e.quantity, ledger.catalogue.named(e.contract))) for e in report.lines
    }
    return any((each.contract, each.quantity) in drafted for each in lines)


def _lines(report: Report, entries: Sequence[Entry]) -> list[tuple[PositionLine, Row | None]]:
    """A file with AMND or CANC changes the lines that it names. Any other replaces them all."""
    placed: list[tuple[PositionLine, Row | None]] = []
    if any(each.status != "NEWT" for each in entries):
        keys, references = {key_of(e.line) for e in entries}, {e.reference for e in entries}
        placed = [
            (line, None)
            for line in report.lines
            if key_of(line) not in keys and reference(report, line) not in references
        ]
    last = {key_of(each.line): n for n, each in enumerate(entries) if each.status != "NEWT"}
    return placed + [
        (each.line, each.row)
        for n, each in enumerate(entries)
        if each.status != "CANC" and n >= last.get(key_of(each.line), 0)
    ]


def _holders(
    known: dict[str, PositionHolder], entries: Sequence[Entry], problems: list[Problem]
) -> tuple[PositionHolder, ...]:
    """A holder's details repeat on each of its rows, and changing them on one is enough."""
    changes: dict[str, dict[str, Any]] = {}
    for entry in entries:
        name = entry.line.holder
        for key, value in entry.details.items() if entry.status != "CANC" else ():
            if value == "" or value == getattr(known.get(name, PositionHolder(name)), key):
                continue
            if changes.setdefault(name, {}).setdefault(key, value) != value:
                cause = sentence(
                    'an earlier row gives this holder another "{heading}"', heading=HEADINGS[key]
                )
                problems.append(Problem(entry.row, cause))
    return tuple(
        replace(known.get(name, PositionHolder(name)), **changed)
        for name, changed in changes.items()
    )
