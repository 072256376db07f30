"""Each action on 2,000 selected rows, from the key or click until the screen has settled."""

import asyncio
import tempfile
from datetime import date
from decimal import Decimal
from pathlib import Path

from tests.benchmarks.report import clock, show, verdict
from tests.benchmarks.screen import in_desktop, on_a_screen

_ROWS, _CONTRACT = 2_000, "BL Aug-21"
_SEVERAL_FRAMES = 0.1


def selection(folder):
    """Each action on 2,000 selected orders, with the throttle out of the way"""
    on_a_screen(__name__)


async def _fill(shell):
    from hudex_desktop import client as hudex

    def bid(price):
        return hudex.SubmitOrder(contract=_CONTRACT, side="buy", price=price, quantity=1)

    path, prices = shell.data_folder.path("Benchmark"), {_CONTRACT: Decimal(70)}
    exchange = await hudex.LocalExchange.create(path, at=date(2021, 7, 19), prices=prices)
    await shell.show_exchange("Benchmark", exchange)
    desk, rival = shell.workspace.desk, await exchange.connect("beta1")
    room = hudex.SetThreshold(key="orders.messages_per_second", value=Decimal(100_000))
    replies = [await desk.operator.send(room), await rival.send(bid(Decimal(70)))]
    own = (bid(Decimal("69.50") + Decimal(place % 20) / 100) for place in range(_ROWS))
    replies += await asyncio.gather(*map(desk.trader.send, own))
    assert all(each.ok for each in replies), next(e.message for e in replies if not e.ok)
    return desk


async def _timed(title, tasks, table, act, has_worked):
    table.selectAll()
    await asyncio.sleep(_SEVERAL_FRAMES)
    assert len(table.selected()) == _ROWS, title
    began = clock()
    act()
    while tasks or not has_worked():
        await asyncio.sleep(0.005)
    table.window().repaint()
    seconds = clock() - began
    show(title, f"{seconds:.2f} s" + verdict("under 1 s", seconds < 1))


async def _in_the_panel(shell, desk):
    from qtpy.QtCore import Qt
    from qtpy.QtTest import QTest
    from qtpy.QtWidgets import QApplication

    from hudex_desktop.exports.tables import export

    table, folder = shell.workspace.panel("orders").table, tempfile.TemporaryDirectory()
    saved, queue = Path(folder.name, "orders.xlsx"), table.titles.index("Queue")

    def key(text):
        return lambda: QTest.keyClicks(table, text)

    def every(field, *values):
        return lambda: all(getattr(each, field) in values for each in table.records)

    def at_least(price):
        return lambda: min(each.price for each in table.records) == Decimal(price)

    actions = {
        "copy": (table.copy, lambda: QApplication.clipboard().text().count("\n") >= _ROWS),
        "export to Excel": (lambda: export(table.contents(False), saved), saved.exists),
        "withhold": (key("w"), every("state", "withheld")),
        "make firm": (key("f"), every("state", "firm")),
        "sort by the queue": (
            lambda: table.horizontalHeader().setSortIndicator(queue, Qt.SortOrder.AscendingOrder),
            lambda: table.records[0].price == Decimal("69.69"),
        ),
        "filter": (lambda: table.show_filter("firm"), table.filter.isVisible),
        "a tick up, sorted and filtered": (key("+"), at_least("69.51")),
        "join the best price": (key("j"), at_least("70")),
        "lead the book": (key("i"), at_least("70.01")),
    }
    with folder:
        for title, (act, has_worked) in actions.items():
            await _timed(title, desk.tasks, table, act, has_worked)
    return table


async def _in_the_console(shell, desk):
    from hudex_desktop.ui.operator.console.business import OrdersPage
    from hudex_desktop.ui.operator.console.window import Console

    shell.menus["operator"].actions()[0].trigger()
    while not (console := shell.window.findChild(Console)):
        await asyncio.sleep(_SEVERAL_FRAMES)
    page = console.findChild(OrdersPage)
    console.tabs.setCurrentWidget(page)
    page.table.show_filter("alfa")
    await asyncio.sleep(1)
    for key, state in (("withhold", "withheld"), ("firm", "firm")):
        # The page's own task rests for half a second after it has shown the last change.
        await _timed(
            f"{key}, in the operator's console",
            (),
            page.table,
            page.buttons[key].click,
            lambda state=state: all(each.state == state for each in page.table.records),
        )
        assert len(desk.live_orders(state)) == _ROWS
        await asyncio.sleep(1)
    console.close()


async def _measure(shell):
    from qtpy.QtCore import Qt
    from qtpy.QtTest import QTest

    desk = await _fill(shell)
    table = await _in_the_panel(shell, desk)
    table.show_filter("")
    await _in_the_console(shell, desk)
    cancel = lambda: QTest.keyClick(table, Qt.Key.Key_Delete)  # noqa: E731
    await _timed("cancel", desk.tasks, table, cancel, lambda: not table.records)


if __name__ == "__main__":
    in_desktop(_measure)
