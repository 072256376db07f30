"""A position report as a file, in the fields of Regulation 2017/1093, Annex II, Table 2."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime

from hudex_engine.core.regulatory.position_lines import in_mwh, maturity
from hudex_engine.core.regulatory.records import Report, Version
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.instruments import isin_of, product_code
from hudex_engine.model.reporting import PositionHolder, PositionLine
from hudex_engine.reports.identities import stand_in, warning_about
from hudex_engine.reports.markup import as_xml
from hudex_engine.reports.sheets import Cells, as_cell_text
from hudex_engine.wording import sentence

# The last two are ours, for people: the regulation names a contract by its ISIN alone.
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
    "warning": sentence("Warning"),
}
# The same fields in resources/position-report.xsd.
TAGS = {
    "sent_at": "SubmissionTime",
    "reference": "ReportReference",
    "day": "TradingDay",
    "status": "ReportStatus",
    "entity": "ReportingEntity",
    "holder": "PositionHolder",
    "email": "HolderEmail",
    "parent": "UltimateParent",
    "parent_email": "ParentEmail",
    "independent_fund": "IndependentFund",
    "isin": "ISIN",
    "product": "VenueProductCode",
    "venue": "Venue",
    "type": "PositionType",
    "maturity": "Maturity",
    "quantity": "NetQuantity",
    "notation": "Notation",
    "delta": "DeltaQuantity",
    "risk_reducing": "RiskReducing",
    "contract": "Contract",
    "warning": "Warning",
}
NAMESPACE, ROOT, RECORD = "urn:hudex-desktop:position-report:1", "PositionReport", "Position"
# Lots are allowed only where the position limits are in lots.
TYPE, NOTATION = "FUTR", "MWh"


def reference(report: Report, line: PositionLine) -> str:
    """The same in the draft, the submission and every correction."""
    key = report.entity, line.holder, line.contract, str(line.risk_reducing), line.venue
    return f"R{report.day:%Y%m%d}{hashlib.sha256('|'.join(key).encode()).hexdigest()[:12].upper()}"


def identifier(member: str, identifiers: Mapping[str, str], code: str) -> str:
    return identifiers.get(code) or stand_in(member, code).entry.identifier


def warning(member: str, identifiers: Mapping[str, str], holders: Iterable[PositionHolder]) -> str:
    codes = (code for each in holders for code in (each.id, each.parent) if code not in identifiers)
    made_up = (stand_in(member, code) for code in codes)
    return warning_about(each.warning for each in made_up if each.entry.person)


def current(catalogue: Catalogue, member: str, report: Report) -> list[Cells]:
    """The report as it stands, which is what a member edits."""
    records = _records(catalogue, member, report, report).values()
    return [tuple(HEADINGS.values()), *(_row(report.sent_at, "NEWT", each) for each in records)]


def sent(catalogue: Catalogue, member: str, report: Report) -> Iterator[Cells]:
    """Every record that went to the supervisor: the submission, then each correction."""
    yield tuple(HEADINGS.values())
    before: dict[str, Cells] = {}
    versions: list[Version | Report] = [*report.superseded, report]
    for version in versions:
        now = _records(catalogue, member, report, version)
        for key, record in before.items():
            if key not in now:
                yield _row(version.sent_at, "CANC", record)
        for key, record in now.items():
            if before.get(key) != record:
                yield _row(version.sent_at, "AMND" if key in before else "NEWT", record)
        before = now


def in_xml(rows: Iterable[Cells]) -> bytes:
    _, *records = rows
    tagged = (zip(TAGS.values(), map(as_cell_text, each)) for each in records)
    nodes = [(RECORD, [(tag, text) for tag, text in each if text]) for each in tagged]
    return as_xml(ROOT, NAMESPACE, nodes)


def _row(at: datetime | None, status: str, record: Cells) -> Cells:
    return (at, *record[:2], status, *record[2:])


def _records(
    catalogue: Catalogue, member: str, report: Report, version: Version | Report
) -> dict[str, Cells]:
    """By reference, and without the submission time and the status."""
    holders, identifiers = {each.id: each for each in version.holders}, version.identifiers
    found: dict[str, Cells] = {}
    for line in version.lines:
        contract, holder = catalogue.named(line.contract), holders[line.holder]
        key = reference(report, line)
        found[key] = (
            key,
            report.day,
            report.entity,
            identifier(member, identifiers, holder.id),
            holder.email,
            identifier(member, identifiers, holder.parent),
            holder.parent_email,
            holder.independent_fund,
            isin_of(line.contract),
            product_code(contract.product),
            line.venue,
            TYPE,
            maturity(catalogue, contract, report.day),
            in_mwh(line.quantity, contract),
            NOTATION,
            None,
            line.risk_reducing,
            line.contract,
            warning(member, identifiers, [holder]),
        )
    return found
