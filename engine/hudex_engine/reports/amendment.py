"""Turns an upload into an amendment of the member's report, and answers it with a reply file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from msgspec.structs import replace

from hudex_engine.api.commands import AmendPositionReport
from hudex_engine.core.ledger import Ledger
from hudex_engine.core.regulatory.position_checks import faults
from hudex_engine.core.regulatory.position_lines import key_of
from hudex_engine.core.regulatory.records import Report
from hudex_engine.core.state import MemberState
from hudex_engine.imports.tables import Row
from hudex_engine.model.reporting import PositionHolder, PositionLine, ReportFile
from hudex_engine.reports.positions import HEADINGS, reference
from hudex_engine.reports.sheets import Cells, as_csv, wordings_of
from hudex_engine.reports.upload import Entry, Problem, Upload
from hudex_engine.wording import sentence

_MOST_PROBLEMS = 100


def amendment(
    ledger: Ledger, member: MemberState, report: Report, upload: Upload
) -> tuple[AmendPositionReport, list[Problem]]:
    """The command may be sent only if there is no problem."""
    problems = list(upload.problems)
    for entry in upload.entries:
        if entry.entity not in ("", report.entity):
            cause = sentence(
                'the reporting entity must be {entity}, not "{other_entity}"',
                entity=report.entity,
                other_entity=entry.entity[:40],
            )
            problems.append(Problem(entry.row, cause))
    placed = _lines(report, upload.entries)
    lines = tuple(line for line, _ in placed)
    known = {**member.reporting.known_holders, **{each.id: each for each in report.holders}}
    holders = _holders(known, upload.entries, problems)
    # With a row unread, the totals would be wrong for that reason alone.
    for place, cause in faults(ledger, report, lines, holders, totals=not upload.problems):
        problems.append(Problem(None if place is None else placed[place][1], cause))
    problems.sort(key=lambda each: each.row.number if each.row else 0)
    return AmendPositionReport(day=report.day, lines=lines, holders=holders), problems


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
    stem = re.sub(r"[^\w. -]", "_", re.sub(r"(?i)(\.(csv|xlsx|txt|filepart))+$", "", name))[:100]
    return ReportFile(
        name=f"{stem}.reply.csv",
        size=len(content),
        content=bytes(content),
        wordings=wordings_of(content),
    )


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
