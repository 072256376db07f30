"""Which files a day has. Each is made only when it is asked for."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from datetime import datetime
from functools import partial, reduce
from typing import Callable, Dict, NamedTuple

from hudex_engine.core.regulatory.position_reports import provisional
from hudex_engine.core.regulatory.records import Report, revised
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.times import ONE_DAY, at_local
from hudex_engine.model.vocabulary import SEGMENTS, ReportKind, Segment
from hudex_engine.reports import alerts, controls, market, mifir, otr, positions
from hudex_engine.reports.clearing import clearing_statement, statement_of
from hudex_engine.reports.contracts import contract_list
from hudex_engine.reports.day import Day, Refusal
from hudex_engine.reports.identities import short_codes
from hudex_engine.reports.order_records import order_records
from hudex_engine.reports.remit import table_1
from hudex_engine.reports.sheets import Cells, as_csv, as_text, as_xlsx
from hudex_engine.resources import RESOURCES

Maker = Callable[[], bytes]


class File(NamedTuple):
    make: Maker
    # By the exchange's clock. None while its day is not over, and it may change at any moment.
    modified: datetime | None


Files = Dict[str, File]

PUBLIC_KINDS: tuple[ReportKind, ...] = ("daily", "trades", "contracts")
MEMBER_KINDS: tuple[ReportKind, ...] = (
    *PUBLIC_KINDS,
    *("positions", "otr", "orders", "remit", "mifir", "clearing", "codes"),
)


def public_files(day: Day, kinds: Collection[ReportKind]) -> Files:
    files: Files = {}
    for segment in SEGMENTS if "daily" in kinds else ():
        files.update(daily_files(day, segment))
    if "trades" in kinds:
        later = (each.at for each in day.cancelled_later.values())
        files.update(_of_day(day, "post-trade.csv", _csv(market.post_trade, day), later))
    if "contracts" in kinds:
        files.update(_of_day(day, "contracts.csv", _csv(contract_list, day)))
    return files


def daily_files(day: Day, segment: Segment) -> Files:
    def workbook() -> bytes:
        rows = market.daily_report(day, segment)
        return as_xlsx(rows, market.DAILY_HEADINGS_AT, market.DAILY_FORMATS)

    if not day.catalogue.calendars[segment].is_trading_day(day.day):
        return {}
    return {
        **_of_day(day, f"daily-{segment}.xlsx", workbook),
        **_of_day(day, f"daily-{segment}.csv", _csv(market.daily_report, day, segment)),
    }


def member_files(day: Day, kinds: Collection[ReportKind], member: str) -> Files:
    files: Files = {}
    record = day.state.members.get(member)
    if record is None:
        return {}

    def add(kind: ReportKind, name: str, make: Maker, later: Iterable[datetime] = ()) -> None:
        if kind in kinds:
            files.update(_of_day(day, name.format(member), make, later))

    cancelled = (e.at for e in day.cancelled_later.values() if e.trade.has_party(member))
    add("trades", "trades_{}.csv", _csv(market.own_trades, day, member), cancelled)
    add("otr", "otr-statement_{}.csv", _csv(otr.statement, day, member))
    add("otr", "otr-contracts_{}.csv", _csv(otr.by_contract, day, member))
    add("orders", "order-records_{}.csv", _csv(order_records, day, member))
    add("remit", "remit_{}.xml", partial(table_1, day, member))
    if not record.reporting.details.investment_firm:
        corrected = mifir.correction_times(day, member)
        add("mifir", "mifir_{}.csv", _csv(mifir.transaction_reports, day, member), corrected)
    add("codes", "short-codes_{}.csv", _csv(short_codes, day, member))
    add("clearing", "clearing_{}.csv", _csv(clearing_statement, day, member))
    if warnings := otr.warnings(day, member):
        add("otr", "otr-warning_{}.txt", partial(as_text, warnings))
    if report := record.reporting.reports.get(day.day):
        files.update(position_files(day.catalogue, member, report) if "positions" in kinds else {})
    elif not day.is_over and (today := provisional(day.ledger, record)):
        rows = _csv(positions.current, day.catalogue, member, today)
        add("positions", "positions-provisional_{}.csv", rows)
    return files


def position_files(catalogue: Catalogue, member: str, report: Report) -> Files:
    current, sent = (
        partial(each, catalogue, member, report) for each in (positions.current, positions.sent)
    )
    makers: dict[str, Maker] = {
        f"positions_{member}.csv": _csv(current),
        f"positions_{member}.xlsx": lambda: as_xlsx(list(current())),
        f"positions_{member}.xml": lambda: positions.in_xml(current()),
    }
    if report.sent_at:
        makers[f"positions-submitted_{member}.csv"] = _csv(sent)
        makers[f"positions-submitted_{member}.xml"] = lambda: positions.in_xml(sent())
    files = {name: File(make, report.changed_at) for name, make in makers.items()}
    schema = (RESOURCES / "position-report.xsd").read_bytes
    files["position-schema.xsd"] = File(schema, at_local(report.day))
    return {f"{report.day}_{name}": each for name, each in files.items()}


def control_files(day: Day) -> Files:
    return {
        **_of_day(day, "controls-alerts.csv", _csv(alerts.alerts, day)),
        **_of_day(day, "controls-concentration.csv", _csv(controls.concentration, day)),
        **_of_day(day, "controls-limits.csv", _csv(controls.limit_uses, day)),
    }


def active_members(day: Day) -> list[str]:
    """Those whose files would hold more than headings."""
    active = {each.member if isinstance(each, Refusal) else each.terms.member for each in day.steps}
    active.update(party.member for each in day.listed_trades() for _, party in each.sides)
    for name, member in day.state.members.items():
        report = member.reporting.reports.get(day.day)
        has_lines = report and (report.lines or report.superseded)
        if has_lines or member.reporting.holdings or member.month_otr or statement_of(day, member):
            active.add(name)
    return [name for name in day.state.members if name in active]


def _csv(rows: Callable[..., Iterable[Cells]], *about: object) -> Maker:
    return lambda: as_csv(rows(*about))


def _of_day(day: Day, name: str, make: Maker, later: Iterable[datetime] = ()) -> Files:
    """It is finished at midnight, and changed again at the `later` times."""
    modified = reduce(revised, later, at_local(day.day + ONE_DAY)) if day.is_over else None
    return {f"{day.day}_{name}": File(make, modified)}
