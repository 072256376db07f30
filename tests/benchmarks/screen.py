"""Measures the desktop's speed and size on Linux. See docs/speed-screen.md.

xvfb-run -s "-screen 0 1920x1440x24" python tests/benchmarks/screen.py [PART ...]

`sizes` and `quarter` run only when they are named.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from hudex_desktop.cli.display import require_display

EMPTY_WINDOW = """
import os
from PySide6.QtWidgets import QApplication, QMainWindow
class Window(QMainWindow):
    def paintEvent(self, event):
        print("painted", flush=True)
        os._exit(0)
application = QApplication([])
window = Window()
window.show()
application.exec()
"""


def mebibytes(key="VmRSS", process="self"):
    lines = Path(f"/proc/{process}/status").read_text().splitlines()
    return next(int(line.split()[1]) / 1024 for line in lines if line.startswith(key))


def in_desktop(work):
    require_display(need_screen=True)
    from hudex_desktop.ui.app import features
    from hudex_desktop.ui.shell.application import run_with_window

    with tempfile.TemporaryDirectory() as folder:
        run_with_window(Path(folder), "en", features, work)


async def starting(shell):
    import asyncio

    from hudex_desktop.ui.trading.sheet.tabs import SheetTabs

    await shell.open_exchange("Benchmark")
    await asyncio.sleep(0.001)
    shell.workspace.part(SheetTabs).segments["power"].viewport().repaint()
    print("market", flush=True)


def child():
    require_display(need_screen=True)
    from hudex_desktop.ui.shell.window import MainWindow

    paint = MainWindow.paintEvent

    def first_paint(window, event):
        if not window.painted.is_set():
            print("painted", flush=True)
        paint(window, event)

    MainWindow.paintEvent = first_paint
    in_desktop(starting)


def lines_with_times(*arguments):
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, text=True) as run:
        return [(line.strip(), time.perf_counter() - began) for line in run.stdout]


def start():
    own = f"import runpy; runpy.run_path({__file__!r})['child']()"
    runs = [(lines_with_times("-c", EMPTY_WINDOW), lines_with_times("-c", own)) for _ in range(5)]
    empty = median(each[0][1] for each, _ in runs)
    painted, market = (median(each[step][1] for _, each in runs) for step in (0, 1))
    print(f"empty window {empty:.2f} s; first paint {painted / empty:.1f} times that;")
    print(f"a new exchange's market on the screen {market / empty:.1f} times")


def size_after_start(folder):
    command = [sys.executable, "-m", "hudex_desktop", "--data-dir", folder]
    with subprocess.Popen(command) as shell:
        time.sleep(6)
        sizes = mebibytes(process=shell.pid), mebibytes("RssAnon", shell.pid)
        shell.terminate()
    return sizes


def memory():
    """The program as a user starts it: for the first time, and then on the same exchange."""
    runs = []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as folder:
            runs.append((size_after_start(folder), size_after_start(folder)))
    for title, sizes in zip(("a first start", "a second start"), zip(*runs)):
        (least, _), (most, own) = min(sizes), max(sizes)
        print(f"{title}: {least:.1f} to {most:.1f} MiB, of which {own:.0f} is not shared files")


def quote_flow(market, count):
    """Best and second-best quotes of every power contract, each changed in turn."""
    from random import Random

    from msgspec.structs import replace

    random = Random(1)
    names = [name for name, each in market.contracts.items() if each.segment == "power"]
    quotes = [
        each for name in names for side in (market.bids, market.asks) for each in side(name)[:2]
    ]
    return [replace(random.choice(quotes), quantity=random.randint(1, 99)) for _ in range(count)]


async def flooding(shell, ladder=False, spreads=False, rate=20_000, seconds=10):
    import asyncio

    from qtpy.QtCore import QEvent, QObject

    from hudex_desktop.client import LocalExchange
    from hudex_desktop.ui.shell.layouts import LAYOUTS
    from hudex_desktop.ui.spreads.page import SpreadsPage
    from hudex_desktop.ui.trading.sheet.tabs import SheetTabs

    await shell.show_exchange("Benchmark", await LocalExchange.create(seed=1))
    shell.window.showNormal()
    shell.window.resize(1900, 1400)
    screen = shell.workspace
    if ladder:
        screen.docking.lay_out(LAYOUTS[1])
    for dock in screen.docking.tabifiedDockWidgets(screen.docking.docks[screen.panel("orders")]):
        dock.close()
    screen.docking.docks[screen.panel("orders")].close()
    sheet = screen.part(SheetTabs).segments["power"]
    for row in [each for each in sheet.sheet.rows if each.period and each.group == "Quarters"][:6]:
        sheet.sheet.toggle(row)
    if spreads:
        screen.part(SheetTabs).setCurrentWidget(screen.part(SpreadsPage))
        sheet = screen.part(SpreadsPage).table
    await asyncio.sleep(2)
    visible = min(sheet.model().rowCount(), sheet.viewport().height() // sheet.rowHeight(0))
    flow, frames = quote_flow(screen.desk.market, rate * seconds), []

    class Counter(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                frames.append(time.perf_counter())
            return False

    sheet.viewport().installEventFilter(Counter(sheet))
    sent, began = 0, time.perf_counter()
    while sent < len(flow):
        due = min(int((time.perf_counter() - began) * rate), len(flow))
        screen.desk.trader._receive(flow[sent:due])
        sent = due
        await asyncio.sleep(0.005)
    took, stall = time.perf_counter() - began, max(b - a for a, b in zip(frames, frames[1:]))
    print(f"{visible} rows, {sent / took:,.0f} updates a second: {len(frames) / took:.0f} frames a")
    print(f"second, longest gap {stall * 1000:.0f} ms")


async def idling(shell, seconds=20):
    import asyncio

    from hudex_desktop.client import SetMood

    await shell.open_exchange("Benchmark")
    await shell.workspace.desk.operator.send(SetMood(mood="calm"))
    await asyncio.sleep(5)
    before = time.process_time()
    await asyncio.sleep(seconds)
    print(f"a calm market takes {(time.process_time() - before) / seconds:.1%} of a core")


async def living(shell, weeks=4):
    from datetime import timedelta

    from hudex_desktop.client import MoveClock

    await shell.open_exchange("Benchmark")
    desk, sizes = shell.workspace.desk, []
    for _ in range(weeks):
        for _ in range(7):
            await desk.operator.send(MoveClock(to=desk.market.clock.now + timedelta(days=1)))
        sizes.append(f"{mebibytes():.0f}")
    print(f"MiB after each of {weeks} simulated weeks: {', '.join(sizes)}")


async def growing(shell):
    """Where the memory of a start goes. The chart's libraries load before the chart needs them."""
    import asyncio
    from importlib import import_module

    from hudex_desktop.ui.widgets.plot import load_pyqtgraph

    print(f"{mebibytes():.0f} MiB with Qt, the program's code and an empty window")
    import_module("numpy")
    print(f"{mebibytes():.0f} with numpy")
    canvas = load_pyqtgraph().PlotWidget
    print(f"{mebibytes():.0f} with pyqtgraph's {canvas.__name__}")
    await shell.open_exchange("Benchmark")
    await asyncio.sleep(3)
    print(f"{mebibytes():.0f} with an exchange, the panels and the chart")


if __name__ == "__main__":
    parts = {
        "flood": flooding,
        "ladder": lambda shell: flooding(shell, ladder=True),
        "spreads": lambda shell: flooding(shell, ladder=True, spreads=True),
        "calm": idling,
        "week": living,
    }
    extras = {"sizes": growing, "quarter": lambda shell: living(shell, 13)}
    if len(sys.argv) != 2:
        for part in sys.argv[1:] or ["start", "memory", *parts]:
            subprocess.run([sys.executable, __file__, part], check=True, env=os.environ)
    elif sys.argv[1] == "start":
        start()
    elif sys.argv[1] == "memory":
        memory()
    else:
        in_desktop({**parts, **extras}[sys.argv[1]])
