"""Which files a day has. Each is made only when it is asked for."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from typing import Callable, Dict

from hudex_engine.core.regulatory.position_reports import provisional
from hudex_engine.core.regulatory.records import Report
from hudex_engine.model.contracts import Catalogue
from hudex_engine.model.reporting import ReportKind
from hudex_engine.model.vocabulary import SEGMENTS, Segment
from hudex_engine.reports import alerts, controls, market, otr, positions
from hudex_engine.reports.day import Day, Refusal
from hudex_engine.reports.order_records import order_records
from hudex_engine.reports.remit import table_1
from hudex_engine.reports.sheets import Cells, as_csv, as_text, as_xlsx

Maker = Callable[[], bytes]
Files = Dict[str, Maker]

PUBLIC_KINDS: tuple[ReportKind, ...] = ("daily", "trades")
MEMBER_KINDS: tuple[ReportKind, ...] = (*PUBLIC_KINDS, "positions", "otr", "orders", "remit")


def public_files(day: Day, kinds: Collection[ReportKind]) -> Files:
    files: list[tuple[str, Maker]] = []
    for segment in SEGMENTS if "daily" in kinds else ():
        if day.catalogue.calendars[segment].is_trading_day(day.day):
            files += _daily(day, segment)
    if "trades" in kinds:
        files.append(("post-trade.csv", lambda: as_csv(market.post_trade(day))))
    return _dated(day.day, files)


def member_files(day: Day, kinds: Collection[ReportKind], member: str) -> Files:
    record = day.state.members.get(member)
    if record is None:
        return {}
    files: list[tuple[ReportKind, str, Maker]] = [
        ("trades", f"trades_{member}.csv", lambda: as_csv(market.own_trades(day, member))),
        ("otr", f"otr-statement_{member}.csv", lambda: as_csv(otr.statement(day, member))),
        ("otr", f"otr-contracts_{member}.csv", lambda: as_csv(otr.by_contract(day, member))),
        ("orders", f"order-records_{member}.csv", lambda: as_csv(order_records(day, member))),
        ("remit", f"remit_{member}.xml", lambda: table_1(day, member)),
    ]
    if warnings := otr.warnings(day, member):
        files.append(("otr", f"otr-warning_{member}.txt", lambda: as_text(warnings)))
    found = _dated(day.day, ((name, make) for kind, name, make in files if kind in kinds))
    if "positions" in kinds:
        if report := record.reporting.reports.get(day.day):
            found.update(position_files(day.catalogue, member, report))
        elif not day.is_over and (today := provisional(day.ledger, record)):
            name = f"{day.day}_positions-provisional_{member}.csv"
            found[name] = lambda: as_csv(positions.current(day.catalogue, today))
    return found


def position_files(catalogue: Catalogue, member: str, report: Report) -> Files:
    files: list[tuple[str, Maker]] = [
        (f"positions_{member}.csv", lambda: as_csv(positions.current(catalogue, report))),
        (f"positions_{member}.xlsx", lambda: as_xlsx(positions.current(catalogue, report))),
    ]
    if report.sent_at:
        name = f"positions-submitted_{member}.csv"
        files.append((name, lambda: as_csv(positions.sent(catalogue, report))))
    return _dated(report.day, files)


def control_files(day: Day) -> Files:
    files: list[tuple[str, Maker]] = [
        ("controls-alerts.csv", lambda: as_csv(alerts.alerts(day))),
        ("controls-concentration.csv", lambda: as_csv(controls.concentration(day))),
        ("controls-limits.csv", lambda: as_csv(controls.limit_uses(day))),
    ]
    return _dated(day.day, files)


def active_members(day: Day) -> list[str]:
    """Those whose files would hold more than headings."""
    active = {each.member if isinstance(each, Refusal) else each.terms.member for each in day.steps}
    trades = *day.trades.values(), *(each.trade for each in day.cancelled.values())
    active.update(party.member for each in trades for _, party in each.sides)
    for name, member in day.state.members.items():
        report = member.reporting.reports.get(day.day)
        has_lines = report and (report.lines or report.superseded)
        if has_lines or member.reporting.holdings or member.month_otr:
            active.add(name)
    return [name for name in day.state.members if name in active]


def _daily(day: Day, segment: Segment) -> Iterator[tuple[str, Maker]]:
    def rows() -> list[Cells]:
        return market.daily_report(day, segment)

    layout = market.DAILY_HEADINGS_AT, market.DAILY_FORMATS
    yield f"daily-{segment}.xlsx", lambda: as_xlsx(rows(), *layout)
    yield f"daily-{segment}.csv", lambda: as_csv(rows())


def _dated(day: date, files: Iterable[tuple[str, Maker]]) -> Files:
    return {f"{day}_{name}": make for name, make in files}
