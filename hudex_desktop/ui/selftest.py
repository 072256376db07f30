"""`hudex selftest`: buys one MW on a temporary exchange and opens a guide, in the real window."""

from __future__ import annotations

import asyncio
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path

from qtpy import API_NAME, QT_VERSION
from qtpy.QtCore import Qt, QUrl
from qtpy.QtTest import QTest

from hudex_desktop import __version__, i18n
from hudex_desktop.client import DescribeRules, LocalExchange, SetClockSpeed
from hudex_desktop.exports.publications import Publications
from hudex_desktop.i18n import tr
from hudex_desktop.ui.app import features
from hudex_desktop.ui.shell.application import run_with_window
from hudex_desktop.ui.shell.shell import Shell
from hudex_desktop.ui.trading.charts.prices import PriceChart
from hudex_desktop.ui.trading.panels.positions import PositionsPanel
from hudex_desktop.ui.trading.panels.trades import TradesTable
from hudex_desktop.ui.trading.sheet.tabs import SheetTabs
from hudex_desktop.ui.trading.tickets.deal_ticket import DealTicket
from hudex_desktop.ui.trading.toolbar import TradingBar

_NAME = "Self-test"
_PATIENCE_SECONDS = 30


class _FailedError(Exception):
    pass


def run_selftest(screenshot: Path | None, language: str | None) -> int:
    errors: list[BaseException] = []

    async def work(shell: Shell) -> int:
        window = shell.window
        try:
            print(f"HUDEX Desktop {__version__}, {API_NAME} {QT_VERSION}: {await _trade(shell)}")
            _read_a_guide(shell)
            await _make_the_calendar(shell)
        except Exception as error:
            errors.append(error)
        if screenshot and not window.grab().save(
            str(screenshot), None if screenshot.suffix else "PNG"
        ):
            errors.append(_FailedError(f"cannot save the picture as {screenshot}"))
        return 0

    sys.excepthook = lambda kind, error, trace: errors.append(error)
    try:
        with tempfile.TemporaryDirectory(prefix="hudex-") as folder:
            run_with_window(Path(folder), language, features, work)
    finally:
        sys.excepthook = sys.__excepthook__
    for error in errors:
        if not isinstance(error, _FailedError):
            traceback.print_exception(type(error), error, error.__traceback__)
        print(f"Self-test failed: {error}", file=sys.stderr)
    if not errors:
        print("Self-test passed.")
    return 1 if errors else 0


async def _until(what: str, condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise _FailedError(f"{what} did not appear")
        await asyncio.sleep(0.02)


def _read_a_guide(shell: Shell) -> None:
    shell.guides.action.trigger()
    manual = shell.guides.manual
    assert manual is not None
    manual.pages.anchorClicked.emit(QUrl(f"trader.{i18n.language()}.md"))
    pictures = manual.pages.pictures.values()
    if not pictures or any(each.isNull() for each in pictures):
        raise _FailedError(f"the pictures of {manual.pages.page} are missing")
    manual.close()


async def _make_the_calendar(shell: Shell) -> None:
    """Its library is loaded only on demand, so nothing else would miss it in an installation."""
    assert shell.workspace is not None
    rules = (await shell.workspace.desk.trader.send(DescribeRules())).rules
    assert rules is not None
    published, year = Publications(rules), shell.workspace.desk.market.clock.now.year
    path = shell.data_folder.root / "calendar.ics"
    published.save_icalendar(year, published.expiries(year)[:1], path)
    if b"BEGIN:VEVENT" not in path.read_bytes():
        raise _FailedError("the trading calendar is empty")


async def _trade(shell: Shell) -> str:
    window = shell.window
    window.showNormal()
    window.resize(1366, 728)
    # Paused, so that the price is still there when the click arrives.
    exchange = await LocalExchange.create(shell.data_folder.path(_NAME), seed=1)
    await shell.show_exchange(_NAME, exchange)
    workspace = shell.workspace
    assert workspace is not None
    sheet = workspace.part(SheetTabs).segments["power"]
    contract = sheet.chosen_contract()
    await _until("the chart", lambda: workspace.part(PriceChart).canvas)
    cell = sheet.sheet.index_of(contract, tr("Ask"))
    sheet.scrollTo(cell)
    price = cell.data()
    left, plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    QTest.mouseClick(sheet.viewport(), left, plain, sheet.visualRect(cell).center())
    await _until("the deal ticket", lambda: window.findChild(DealTicket))
    ticket = window.findChild(DealTicket)
    assert ticket is not None
    QTest.keyClicks(ticket.quantity, "1")
    QTest.mouseClick(ticket.send_button, left)
    await _until(
        "the trade",
        lambda: (
            workspace.part(TradesTable).records and workspace.part(PositionsPanel).table.records
        ),
    )
    shown = workspace.part(TradesTable).texts()[0]
    if [shown[title] for title in ("Contract", "Side", "MW", "Price")] != [
        contract,
        tr("Buy"),
        "1",
        price,
    ]:
        raise _FailedError(f"expected to buy 1 MW {contract} at {price}, but the table has {shown}")
    workspace.reveal("trades")
    await workspace.desk.operator.send(SetClockSpeed(speed=1))
    await _until(
        "the running clock", lambda: tr("PAUSED") not in workspace.part(TradingBar).clock.text()
    )
    workspace.part(PriceChart).redraw()
    # The Pause button's text has just grown, and the picture must not catch it clipped.
    await asyncio.sleep(0.1)
    return f"bought 1 MW {contract} at {price}."
