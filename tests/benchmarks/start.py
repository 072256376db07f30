"""From the start of the process until a new exchange's market is on the screen."""

import subprocess
import sys
import time

from tests.benchmarks.screen import in_desktop, on_a_screen

_ROUNDS = 7
_EMPTY_WINDOW = """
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


def start(folder):
    """The start, beside an empty PySide6 window's"""
    on_a_screen(__name__)


async def _show_market(shell):
    import asyncio

    from hudex_desktop.ui.trading.sheet.view import Sheet

    paint, painted = Sheet.paintEvent, asyncio.Event()

    def first_paint(sheet, event):
        paint(sheet, event)
        if sheet.sheet.rows and not painted.is_set():
            print("market", flush=True)
            painted.set()

    Sheet.paintEvent = first_paint
    await shell.open_exchange("Benchmark")
    await painted.wait()


def desktop():
    """It imports nothing before the product would."""
    from hudex_desktop.cli.display import require_display

    require_display(need_screen=True)
    from hudex_desktop.ui.shell.window import MainWindow

    paint = MainWindow.paintEvent

    def first_paint(window, event):
        if not window.painted.is_set():
            print("painted", flush=True)
        paint(window, event)

    MainWindow.paintEvent = first_paint
    in_desktop(_show_market)


def _seconds_to_each_line(program):
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as run:
        return [time.perf_counter() - began for _ in run.stdout]


def _measure():
    from statistics import median

    from tests.benchmarks.report import show

    programs = _EMPTY_WINDOW, "from tests.benchmarks.start import desktop; desktop()"
    # The first round writes the bytecode, which an installed copy has.
    runs = [
        [t for each in programs for t in _seconds_to_each_line(each)] for _ in range(_ROUNDS + 1)
    ]
    empty, painted, market = map(median, zip(*runs[1:]))
    for title, seconds, aim in (("first paint", painted, 3), ("the market", market, 6)):
        show(title, f"{seconds:.2f} against {empty:.2f} s", seconds / empty, at_most=aim)


if __name__ == "__main__":
    _measure()
