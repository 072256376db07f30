"""A position report as a file, in the fields of Regulation 2017/1093, Annex II, Table 2."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from datetime import datetime

from hudex_engine.core.regulatory.position_lines import maturity
from hudex_engine.core.regulatory.records import Report, Version
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.instruments import isin_of, product_code
from hudex_engine.model.reporting import PositionHolder, PositionLine
from hudex_engine.reports.sheets import Cells
from hudex_engine.wording import sentence

# The last is ours, for people: the regulation names a contract by its ISIN alone.
HEADINGS = {
    "sent_at": sentence("Submission time (UTC)"),
    "reference": sentence("Report reference"),
    "day": sentence("Trading day"),
    "status": sentence("Report status"),
    "entity": sentence("Reporting entity"),
    "holder": sentence("Position holder"),
    "email": sentence("Holder's email"),
    "parent": sentence("Ultimate parent"),
    "parent_email": sentence("Parent's email"),
    "independent_fund": sentence("Independent fund"),
    "isin": "ISIN",
    "product": sentence("Venue product code"),
    "venue": sentence("Venue"),
    "type": sentence("Position type"),
    "maturity": sentence("Maturity"),
    "quantity": sentence("Net quantity"),
    "notation": sentence("Notation"),
    "delta": sentence("Delta quantity"),
    "risk_reducing": sentence("Risk reducing"),
    "contract": sentence("Contract"),
}
TYPE, NOTATION = "FUTR", "LOTS"


def reference(report: Report, line: PositionLine) -> str:
    """The same in the draft, the submission and every correction."""
    key = report.entity, line.holder, line.contract, str(line.risk_reducing), line.venue
    return f"R{report.day:%Y%m%d}{hashlib.sha256('|'.join(key).encode()).hexdigest()[:12].upper()}"


def current(catalogue: Catalogue, report: Report) -> list[Cells]:
    """The report as it stands, which is what a member edits."""
    holders = {each.id: each for each in report.holders}
    rows = (
        _row(catalogue, report, report.sent_at, "NEWT", line, holders[line.holder])
        for line in report.lines
    )
    return [tuple(HEADINGS.values()), *rows]


def sent(catalogue: Catalogue, report: Report) -> Iterator[Cells]:
    """Every record that went to the supervisor: the submission, then each correction."""
    yield tuple(HEADINGS.values())
    latest = [Version(report.lines, report.holders, report.sent_at)] if report.sent_at else []
    before: dict[str, tuple[PositionLine, PositionHolder]] = {}
    for version in (*report.superseded, *latest):
        holders = {each.id: each for each in version.holders}
        now = {reference(report, each): (each, holders[each.holder]) for each in version.lines}
        for key, record in before.items():
            if key not in now:
                yield _row(catalogue, report, version.sent_at, "CANC", *record)
        for key, record in now.items():
            if before.get(key) != record:
                status = "AMND" if key in before else "NEWT"
                yield _row(catalogue, report, version.sent_at, status, *record)
        before = now


def _row(
    catalogue: Catalogue,
    report: Report,
    at: datetime | None,
    status: str,
    line: PositionLine,
    holder: PositionHolder,
) -> Cells:
    contract = catalogue.named(line.contract)
    return (
        at,
        reference(report, line),
        report.day,
        status,
        report.entity,
        holder.id,
        holder.email,
        holder.parent,
        holder.parent_email,
        holder.independent_fund,
        isin_of(line.contract),
        product_code(contract.product),
        line.venue,
        TYPE,
        maturity(catalogue, contract, report.day),
        line.quantity,
        NOTATION,
        None,
        line.risk_reducing,
        line.contract,
    )
