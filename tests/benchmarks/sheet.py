"""The sheet under a flood of quotes. The engine takes no part."""

import asyncio
import gc
import time
from random import Random

from msgspec.structs import replace

from tests.benchmarks.report import show, verdict
from tests.benchmarks.screen import in_desktop, on_a_screen

_RATE, _SECONDS = 20_000, 10
# The released commit's.
_FRAMES, _LONGEST_GAP_MS = 35, 73


def sheet(folder):
    """The sheet under 20,000 updates a second, in each ready layout"""
    on_a_screen(__name__)


def _quote_flow(market, count):
    """Best and second-best quotes of every power contract, each changed in turn."""
    random = Random(1)
    names = [name for name, each in market.contracts.items() if each.segment == "power"]
    quotes = [
        each for name in names for side in (market.bids, market.asks) for each in side(name)[:2]
    ]
    return [replace(random.choice(quotes), quantity=random.randint(1, 99)) for _ in range(count)]


async def _flood(title, desk, view):
    from qtpy.QtCore import QEvent, QObject

    await asyncio.sleep(2)
    flow, frames = _quote_flow(desk.market, _RATE * _SECONDS), []
    # The collector need not scan the prepared input.
    gc.freeze()

    class Counter(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                frames.append(time.perf_counter())
            return False

    view.viewport().installEventFilter(counter := Counter(view))
    sent, began = 0, time.perf_counter()
    while sent < len(flow):
        due = min(int((time.perf_counter() - began) * _RATE), len(flow))
        desk.trader._receive(flow[sent:due])
        sent = due
        await asyncio.sleep(0.005)
    view.viewport().removeEventFilter(counter)
    rate = round(len(frames) / (time.perf_counter() - began))
    gap = max(b - a for a, b in zip(frames, frames[1:])) * 1000
    rows = min(view.model().rowCount(), view.viewport().height() // view.rowHeight(0))
    aim = verdict(f"{_FRAMES} and {_LONGEST_GAP_MS} ms", rate >= _FRAMES and gap <= _LONGEST_GAP_MS)
    show(f"{title}, {rows} rows", f"{rate} frames a second, longest gap {gap:.0f} ms{aim}")


async def _measure(shell):
    from hudex_desktop.client import LocalExchange
    from hudex_desktop.ui.shell.layouts import LAYOUTS
    from hudex_desktop.ui.spreads.page import SpreadsPage
    from hudex_desktop.ui.trading.sheet.tabs import SheetTabs

    await shell.show_exchange("Benchmark", await LocalExchange.create(seed=1))
    shell.window.showNormal()
    shell.window.resize(1900, 1400)
    screen = shell.workspace
    view = screen.part(SheetTabs).segments["power"]
    for row in [each for each in view.sheet.rows if each.period and each.group == "Quarters"][:6]:
        view.sheet.toggle(row)
    for layout in LAYOUTS:
        screen.docking.lay_out(layout)
        await _flood(layout.title.replace("&", ""), screen.desk, view)
    screen.docking.lay_out(LAYOUTS[1])
    screen.part(SheetTabs).setCurrentWidget(screen.part(SpreadsPage))
    await _flood("Trading, with the Spreads sheet", screen.desk, screen.part(SpreadsPage).table)


if __name__ == "__main__":
    in_desktop(_measure)
